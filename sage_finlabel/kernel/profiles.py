"""
Builds the system of a class with finitely many simple permutations (Brignall, Huczynska and Vatter).

A permutation's *profile* is the set of the intervals of basis patterns that it contains, as a bit mask.
That of an inflation follows from its blocks', which are read from left to right.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage_finlabel.kernel.inflations import Inflations, Term
from sage_finlabel.patterns.basis import Basis, Pattern, standardise
from sage_finlabel.runtime.budget import current

SUM, SKEW = (1, 2), (2, 1)
_FORBIDDEN = -1  # stands for a basis pattern, where the others have their bit

# The ways in which patterns may still occur: each has the bit that every block to come must have, or 0.
Needs = frozenset[tuple[int, tuple[int, ...]]]


def _is_interval(values: Sequence[int]) -> bool:
    return max(values) - min(values) < len(values)


def _occurrences(pattern: Pattern, simple: Pattern, bits: dict[Pattern, int]) -> Iterator[tuple[int, ...]]:
    """Yield the ways to cut a pattern into intervals and lay them in the blocks of an inflation."""
    stack: list[tuple[int, tuple[int, ...], tuple[tuple[int, int], ...]]] = [(0, (), ())]
    while stack:
        current().check()
        start, needs, placed = stack.pop()
        if start == len(pattern):
            yield needs + (0,) * (len(simple) - len(needs))
        elif len(needs) < len(simple):
            block, value = simple[len(needs)], pattern[start]
            stack.append((start, (*needs, 0), placed))
            if all((value < other) == (block < its) for other, its in placed):
                for end in range(start + 1, len(pattern) + 1):
                    if _is_interval(piece := pattern[start:end]) and (part := standardise(piece)) in bits:
                        stack.append((end, (*needs, bits[part]), (*placed, (value, block))))


def _after(before: Needs, profile: int) -> Needs | None:
    """Return what still matters after a block with this profile, or ``None`` if a basis pattern is certain."""
    needs = [(bit, way[1:]) for bit, way in before if not way[0] & ~profile]
    certain = {bit for bit, rest in needs if not any(rest)}
    return (
        None
        if _FORBIDDEN in certain
        else frozenset(each for each in needs if each[0] not in certain or not any(each[1]))
    )


class Builder:
    """A series is named by a tuple: ``("made", kind, profile)``, ``("any", all but this kind, profile)``, or blocks."""

    def __init__(self, basis: Basis, simples: Sequence[Pattern]) -> None:
        self._basis, self._simples = basis, tuple(simples)
        pieces = (each[a:b] for each in basis for b in range(len(each) + 1) for a in range(b - 1))
        parts = sorted({standardise(piece) for piece in pieces if _is_interval(piece)} - set(basis))
        self._bits = {(1,): 0} | {part: 1 << number for number, part in enumerate(parts)}
        self._terms: dict[tuple[Any, ...], list[tuple[tuple[Any, ...], Pattern]]] = {}
        self._profiles: dict[Pattern, list[int]] = {(): [], SUM: [], SKEW: []}

    def build(self) -> Iterator[int]:
        """Find all the series, and pause now and then with the amount of work just done."""
        self._made((1,), 0, ())
        targets = [*((each, _FORBIDDEN) for each in self._basis), *(each for each in self._bits.items() if each[1])]
        states: list[tuple[Pattern, int, Needs]] = []
        for simple in self._simples:
            ways = set()
            for pattern, bit in targets:
                ways |= {(bit, way) for way in _occurrences(pattern, simple, self._bits)}
                yield len(simple) * len(pattern) ** 2
            states.append((simple, 0, frozenset(ways)))
        done = dict.fromkeys(states, 0)  # how many profiles each has been followed by
        while waiting := [state for state in states if done[state] < len(self._blocks(state)[1])]:
            for state in waiting:
                (simple, place, needs), (excluded, profiles) = state, self._blocks(state)
                for profile in profiles[done[state] :]:
                    done[state] += 1
                    yield len(needs) + 8
                    if (rest := _after(needs, profile)) is None:
                        continue
                    factors = (*[state] * bool(place), ("any", excluded, profile))
                    if place + 1 == len(simple):
                        self._made(simple, sum(bit for bit, _ in rest), factors)
                    else:
                        following = simple, place + 1, rest
                        self._terms.setdefault(following, []).append((factors, ()))
                        states += [] if following in done else [following]
                        done.setdefault(following, 0)

    def system(self) -> Inflations:
        """Number the series that the class needs: the products first, then sums of those."""
        whole: tuple[Any, ...] = ("all",)
        self._terms[whole] = [((("any", (), profile),), ()) for profile in self._profiles[()]]
        needed, seen = [whole], {whole}
        for name in needed:
            fresh = dict.fromkeys(each for factors, _ in self._terms[name] for each in factors if each not in seen)
            needed += fresh
            seen.update(fresh)
        numbers = {name: number for number, name in enumerate(sorted(needed, key=_stage))}
        terms = (
            [Term(tuple(numbers[each] for each in factors), simple) for factors, simple in self._terms[name]]
            for name in numbers
        )
        return Inflations(self._simples, tuple(map(tuple, terms)))

    def _blocks(self, state: tuple[Pattern, int, Needs]) -> tuple[Pattern, list[int]]:
        """The first block of a sum is no sum, and likewise for a skew sum, so that a permutation is built once."""
        excluded = state[0] if len(state[0]) == 2 and not state[1] else ()
        return excluded, self._profiles[excluded]

    def _made(self, simple: Pattern, profile: int, factors: tuple[Any, ...]) -> None:
        name = "made", simple if len(simple) == 2 else (), profile
        if name not in self._terms:
            for excluded, profiles in self._profiles.items():
                if excluded != simple:
                    profiles += [] if ("any", excluded, profile) in self._terms else [profile]
                    self._terms.setdefault(("any", excluded, profile), []).append(((name,), ()))
        self._terms.setdefault(name, []).append((factors, simple))


def _stage(name: tuple[Any, ...]) -> int:
    return {"made": 0, "any": 1, "all": 3}.get(name[0], 2)
