"""Small censuses, which tell whether a large one is worth while, and in which image."""

from __future__ import annotations

import math

from sage_finlabel.kernel.census import Census
from sage_finlabel.kernel.encoding import Encoding

_FIRST, _STEP = 5, 2
_OUTCLASSED = 3  # times the least work
_MOST_REPEATS = 3  # a census expands a state on each level where it lies, and a graph expands it once


class Trials:
    """The images still in the running, each with the cost of its last two trials."""

    def __init__(self, encodings: list[Encoding]) -> None:
        self._horizon = _FIRST
        self._telling = 2 * encodings[0].basis.longest  # before this, few obstructions are in reach
        self._costs = {each: (cost := Census(each, _FIRST).finish(), cost) for each in encodings}

    def winner(self, horizon: int) -> Encoding | None:
        """Return the image whose census to that length should cost least, or ``None`` if a graph is much quicker."""
        while True:
            best = min(self._costs, key=lambda each: self._expected(each, horizon))
            cost = self._costs[best][1]
            if self._horizon >= self._telling and cost.outlines > _MOST_REPEATS * max(cost.states):
                return None
            if self._horizon + _STEP > horizon // 2 + 3:
                return best
            self._lengthen()

    def _expected(self, encoding: Encoding, horizon: int) -> float:
        """Guess the logarithm of the work."""
        old, new = (math.log(1 + cost.work) for cost in self._costs[encoding])
        return new + (new - old) * (horizon - self._horizon) / _STEP

    def _lengthen(self) -> None:
        horizon = self._horizon + _STEP
        costs = {each: (new, Census(each, horizon).finish()) for each, (_, new) in self._costs.items()}
        most = _OUTCLASSED * min(new.work for _, new in costs.values())
        self._horizon, self._costs = horizon, {each: pair for each, pair in costs.items() if pair[1].work <= most}
