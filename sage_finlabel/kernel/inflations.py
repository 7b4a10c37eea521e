"""A system of sums and products that builds a class by inflating its simple permutations: counting and sampling."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from sage_finlabel.patterns.basis import Pattern
from sage_finlabel.runtime.budget import current


class Term(NamedTuple):
    """The product of up to two series, or with none x. The last block of an inflation brings its simple permutation."""

    factors: tuple[int, ...]
    simple: Pattern = ()


class Inflations(NamedTuple):
    """Each series is the sum of its terms. A term of one factor names an earlier series. The last counts the class."""

    simples: tuple[Pattern, ...]
    equations: tuple[tuple[Term, ...], ...]

    def extend(self, table: list[list[int]]) -> None:
        """Add the next coefficient of each series to a table that has those from x^0."""
        budget, length, column = current(), len(table[0]), list[int]()
        for terms in self.equations:
            total = 0
            for factors, _ in terms:
                budget.check()
                if len(factors) == 2:
                    total += sum(map(mul, table[factors[0]][1:], table[factors[1]][:0:-1]))
                else:
                    total += column[factors[0]] if factors else length == 1
            column.append(total)
        for row, total in zip(table, column, strict=True):
            row.append(total)

    def draw(self, table: list[list[int]], length: int, below: Callable[[int], int]) -> Pattern:
        """Return a uniform member of a level that is not empty."""
        order, stack = [], [(len(table) - 1, length)]
        while stack:
            current().check()
            series, size = stack.pop()
            rank = below(table[series][size])
            for term, sizes, weight in self._choices(table, series, size):
                if (rank := rank - weight) < 0:
                    order += [(term.simple, size)] * bool(term.simple)
                    stack += reversed(list(zip(term.factors, sizes, strict=True)))
                    break
        return _inflated(order)

    def _choices(self, table: list[list[int]], series: int, size: int) -> Iterator[tuple[Term, tuple[int, ...], int]]:
        """Uneven splits are the likeliest, so they come first."""
        for term in self.equations[series]:
            if len(term.factors) < 2:
                yield term, (size,) * len(term.factors), table[term.factors[0]][size] if term.factors else size == 1
        for step in range(1, size):
            left = (step + 1) // 2 if step % 2 else size - step // 2
            for term in self.equations[series]:
                if len(term.factors) == 2:
                    yield term, (left, size - left), table[term.factors[0]][left] * table[term.factors[1]][size - left]


def _inflated(nodes: list[tuple[Pattern, int]]) -> Pattern:
    """Return the permutation of a tree in preorder, each of whose nodes has a simple permutation and a size."""
    sizes: list[int] = []
    offsets = []  # for each node, how far above its own least value each block begins
    for simple, size in reversed(nodes):
        blocks = [sizes.pop() for _ in simple] if size > 1 else []
        starts = [0, *accumulate(block for _, block in sorted(zip(simple, blocks, strict=False)))]
        offsets.append([starts[value - 1] for value in simple] if blocks else [])
        sizes.append(size)
    entries, floors = [], [1]
    for blocks in reversed(offsets):
        floor = floors.pop()
        floors += [floor + each for each in reversed(blocks)]
        entries += [] if blocks else [floor]
    return tuple(entries)
