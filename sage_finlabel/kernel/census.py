"""Counting a level at a time, with no graph."""

from __future__ import annotations

from collections.abc import Iterator

from sage_finlabel.kernel.backend import NAME, compiled
from sage_finlabel.kernel.encoding import Encoding
from sage_finlabel.kernel.race import NO_LIMIT
from sage_finlabel.runtime.budget import current

_WORK_PER_STATE = 256


class Census:
    """The count of one image up to a horizon. ``level`` is the kernel's part, which a checkpoint saves."""

    def __init__(self, encoding: Encoding, horizon: int) -> None:
        self.basis, self.horizon = encoding.basis, horizon
        self.level = compiled().Census(encoding.bounded_engine, horizon)

    @staticmethod
    def reaches(horizon: int) -> bool:
        """Say whether there can be a census to this length."""
        return NAME == "compiled" and horizon <= compiled().Census.MAX_HORIZON

    def terms(self) -> Iterator[tuple[int, int]]:
        """Yield each further length with its term, under the current budget."""
        budget, level = current(), self.level
        budget.count_states = level.found
        while level.depth < self.horizon:
            term = level.advance(budget.max_states or NO_LIMIT, budget)
            budget.check_states(level.found())
            yield level.depth, int.from_bytes(term, "little")
        budget.count_states = None

    def cost(self) -> float:
        """Finish it, and return its work, as the number of states of a graph that would take as long."""
        for _ in self.terms():
            pass
        return 1 + self.level.work() / _WORK_PER_STATE
