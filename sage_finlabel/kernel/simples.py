"""The simple permutations of a class, grown from shorter ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

from sage_finlabel.patterns.basis import Pattern
from sage_finlabel.patterns.symmetry import SYMMETRIES


def alternations(length: int) -> set[Pattern]:
    """Return the simple parallel alternations, such as 246135. Their lengths are even."""
    first = (*range(2, length + 1, 2), *range(1, length, 2))
    return {symmetry.apply(first) for symmetry in SYMMETRIES} if length >= 4 and length % 2 == 0 else set()


def _extensions(simple: Pattern) -> Iterator[Pattern]:
    """One more entry leaves it simple, unless that is in a corner or touches another entry."""
    length = len(simple)
    for place, value in product(range(length + 1), range(1, length + 2)):
        is_corner = place in (0, length) and value in (1, length + 1)
        if not is_corner and all(value - each not in (0, 1) for each in simple[max(0, place - 1) : place + 1]):
            raised = [each + (each >= value) for each in simple]
            yield (*raised[:place], value, *raised[place:])


class Simples:
    """
    Every simple permutation past length 3 contains one that is shorter by one, or else is a parallel alternation
    and contains one that is shorter by two (Schmerl and Trotter).
    """

    def __init__(self, is_member: Callable[[Pattern], bool]) -> None:
        self._is_member = is_member
        self.levels = [list(filter(is_member, level)) for level in ([()], [(1,)], [(1, 2), (2, 1)], [])]

    @property
    def is_complete(self) -> bool:
        """Whether no longer ones exist."""
        return len(self.levels) > 4 and not self.levels[-1] and not self.levels[-2]

    def grow(self) -> Iterator[None]:
        """Add a level, and pause after each permutation tried. If it is left unfinished, nothing has changed."""
        tried, found = set[Pattern](), []
        for batch in [alternations(len(self.levels)), *map(_extensions, self.levels[-1])]:
            for candidate in batch:
                if candidate not in tried:
                    tried.add(candidate)
                    found += [candidate] * self._is_member(candidate)
                    yield
        self.levels.append(sorted(found))
