"""The method for a small class with a large basis, whose states are slow: list it, a level at a time."""

from __future__ import annotations

from collections.abc import Iterator

from sage_finlabel.methods.method import Method
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.runtime.budget import current

_FEWEST_PATTERNS, _LONGEST = 32, 250


class Listing(Method):
    """
    A site is active if it is so without each one of several entries, and a basis pattern does not result.

    An occurrence has too few entries to use all of those, which are as many as the longest pattern has.
    """

    def __init__(self, basis: Basis) -> None:
        self._basis, self._length = basis, 0
        self._level: dict[bytes, int] = {b"": int((1,) not in basis)}  # each member's active sites, as a mask
        self._next_size = self._level[b""]

    def is_cheap(self, states: int) -> bool:
        """Say whether the next level costs less than so many states, each of which must go through the basis."""
        is_apt = self._basis.is_classical and len(self._basis) >= _FEWEST_PATTERNS and self._length < _LONGEST
        return is_apt and self._basis.longest < _LONGEST and self._next_size <= states * len(self._basis)

    def terms(self, start: int, length: int) -> Iterator[int]:
        if self._length + 1 < start:
            self._descend()
        if self._length + 1 == start:
            yield self._next_size

    def _descend(self) -> None:
        budget, top, level = current(), self._length + 1, dict[bytes, int]()
        forbidden: dict[bytes, int] = {}
        for pattern in (bytes(each) for each in self._basis if len(each) == top + 1):
            parent = pattern.replace(bytes([top + 1]), b"")
            forbidden[parent] = forbidden.get(parent, 0) | 1 << pattern.index(top + 1)
        removed = [
            (value, bytes(each - (each > value) for each in range(256)), bytes([value]))
            for value in range(top, 0, -1)[: self._basis.longest]
        ]
        for parent, sites in self._level.items():
            budget.check()
            for child in (parent[:site] + bytes([top]) + parent[site:] for site in range(top) if sites >> site & 1):
                active = ~forbidden.get(child, 0)
                for value, lowered, entry in removed:
                    theirs, place = self._level[child.translate(lowered, entry)], child.index(value)
                    active &= theirs & (2 << place) - 1 | theirs >> place << place + 1
                level[child] = active
        self._level, self._length, self._next_size = level, top, sum(map(int.bit_count, level.values()))
