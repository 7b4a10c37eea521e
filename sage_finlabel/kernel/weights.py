"""The walks of a graph of slots, weighted by statistics."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Sequence
from operator import add
from typing import Any

from sage_finlabel.kernel.backend import core
from sage_finlabel.kernel.letters import KEEPS_LEFT, KEEPS_RIGHT, cell_of
from sage_finlabel.patterns.statistics import FINITE, Entry, Statistic
from sage_finlabel.runtime.budget import current

Values = tuple[int, ...]  # one for each statistic
Memory = tuple[int, tuple[bool, bool], tuple[Any, ...]]  # the slots, the bare ends, and what each statistic knows
Weighted = list[tuple[bool, list[tuple[int, Values]]]]  # for each node, whether it accepts, and its edges


def first_memory(statistics: Sequence[Statistic]) -> Memory:
    return 1, (any(each.needs_ends for each in statistics),) * 2, tuple(each.start for each in statistics)


def step(
    statistics: Sequence[Statistic], value: int, length: int, memory: Memory, letter: int
) -> tuple[Memory, Values]:
    """Return the memory after a letter, and what that adds to each statistic."""
    slots, is_bare, known = memory
    entry = Entry(
        value, length, cell_of(letter), slots, (bool(letter & KEEPS_LEFT), bool(letter & KEEPS_RIGHT)), is_bare
    )
    known, gains = zip(*(each.step(its, entry) for each, its in zip(statistics, known, strict=True)), strict=True)
    return (slots - 1 + sum(entry.keeps), (entry.leaves_bare(0), entry.leaves_bare(1)), known), tuple(map(int, gains))


def distribution(graph: core.Graph, statistics: Sequence[Statistic], length: int, total: int) -> dict[Values, int]:
    """
    Return how many of the ``total`` accepted walks of a length have each list of values.

    The polynomial in the first statistic is held as one integer, its value at a large power of two.
    """
    budget, size = current(), total.bit_length() // 8 + 1
    is_timeless = all(each.memory == FINITE for each in statistics)

    @functools.lru_cache(maxsize=256)
    def outcomes(value: int, memory: Memory) -> list[tuple[Memory, Values]]:
        return [step(statistics, value, length, memory, letter) for letter in range(4 * memory[0])]

    level = {(first_memory(statistics), (0,) * (len(statistics) - 1)): {0: 1}}
    for value in range(1, length + 1):
        following: dict[tuple[Memory, Values], dict[int, int]] = {}
        budget.stage = f"weighing the entry {value} of {length}"
        for (memory, others), weights in level.items():
            moves: list[tuple[dict[int, int] | None, int]] = []
            for after, gains in outcomes(min(value, 2) if is_timeless else value, memory):
                is_in_time = after[0] <= length - value and (after[0] or value == length)
                key = after, tuple(map(add, others, gains[1:])) if others else ()
                moves.append((following.setdefault(key, {}) if is_in_time else None, 8 * size * gains[0]))
            for node, weight in weights.items():
                budget.check()
                for letter, target in zip(graph.letters(node), graph.targets(node), strict=True):
                    sums, shift = moves[letter]
                    if sums is not None:
                        sums[target] = sums.get(target, 0) + (weight << shift)
        level = {key: weights for key, weights in following.items() if weights}
        budget.check_states(sum(map(len, level.values())))
    found: dict[Values, int] = defaultdict(int)
    for (_, others), weights in level.items():
        packed = sum(weight for node, weight in weights.items() if graph.accepts(node))
        digits = packed.to_bytes(packed.bit_length() // 8 + 1, "little")
        for start in range(0, len(digits), size):
            if number := int.from_bytes(digits[start : start + size], "little"):
                found[(start // size, *others)] += number
    return dict(found)


def weighted(graph: core.Graph, statistics: Sequence[Statistic]) -> Weighted:
    """Return the least graph with the same weighted walks, for statistics with finite memory."""
    budget, stepped = current(), functools.cache(functools.partial(step, statistics))
    nodes = [(0, first_memory(statistics))]
    numbers, edges = {nodes[0]: 0}, list[list[tuple[int, Values]]]()
    for node, memory in nodes:
        budget.check()
        budget.check_states(len(nodes))
        edges.append([])
        for letter, target in zip(graph.letters(node), graph.targets(node), strict=True):
            after, gains = stepped(2 if node else 1, 0, memory, letter)
            if numbers.setdefault((target, after), len(nodes)) == len(nodes):
                nodes.append((target, after))
            edges[-1].append((numbers[target, after], gains))
    blocks = [0] * len(nodes)
    while True:
        budget.check()
        rules = [
            (graph.accepts(node), tuple(sorted((blocks[target], gains) for target, gains in own)))
            for (node, _), own in zip(nodes, edges, strict=True)
        ]
        distinct = {rule: number for number, rule in enumerate(dict.fromkeys(rules))}
        if blocks == (blocks := [distinct[rule] for rule in rules]):
            return [(accepts, list(own)) for accepts, own in distinct]
