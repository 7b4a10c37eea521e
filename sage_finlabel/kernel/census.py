"""Counting a level at a time, with no graph."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sage_finlabel.kernel.backend import NAME, compiled
from sage_finlabel.kernel.encoding import Encoding
from sage_finlabel.kernel.race import NO_LIMIT
from sage_finlabel.runtime.budget import current


class Cost(NamedTuple):
    """The work of a census in the kernel's units, the outlines that it expanded, and the states on each level."""

    work: int
    outlines: int
    states: list[int]


class Census:
    """The count of one image up to a horizon. ``level`` is the kernel's part, which a checkpoint saves."""

    def __init__(self, encoding: Encoding, horizon: int) -> None:
        self.basis, self.horizon = encoding.basis, horizon
        self.level = compiled().Census(encoding.bounded_engine, horizon)
        self._states = [1]

    @staticmethod
    def reaches(horizon: int) -> bool:
        """Say whether there can be a census to this length."""
        return NAME == "compiled" and horizon <= compiled().Census.MAX_HORIZON

    def terms(self) -> Iterator[tuple[int, int]]:
        """Yield each further length with its term, under the current budget."""
        budget, level = current(), self.level
        budget.count_states = level.found
        while level.depth < self.horizon:
            term = level.advance(min(budget.max_states or NO_LIMIT, NO_LIMIT), budget)
            budget.check_states(level.found())
            self._states.append(level.found())
            yield level.depth, int.from_bytes(term, "little")
        budget.count_states = None

    def finish(self) -> Cost:
        """Go on to the horizon, and return the cost of the whole."""
        for _ in self.terms():
            pass
        return Cost(self.level.work(), self.level.outlines(), self._states)
