"""The method for every basis: count through the states within a horizon, on a ladder of horizons."""

from __future__ import annotations

import math
import time
from collections.abc import Generator, Iterator
from functools import cached_property

from sage_finlabel.kernel.census import Census
from sage_finlabel.kernel.checkpoint import Checkpoint
from sage_finlabel.kernel.encoding import Encoding, encoding_of
from sage_finlabel.kernel.modes import SLOT
from sage_finlabel.kernel.race import finish
from sage_finlabel.kernel.system import System
from sage_finlabel.methods.method import Method
from sage_finlabel.methods.route import Route
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.symmetry import Orientation
from sage_finlabel.runtime import memory
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.limits import MAX_HORIZON

FIRST_STEP = 3
_SHORT = 10  # up to this length the orientation hardly matters
_TRIAL_STATES, _TRIAL_HORIZON = 200, 19  # orientations are compared until one of these is passed
_LARGE, _EXPONENTIAL = 5000, math.log(1.35)  # so many states; and their growth with each term
_BYTES_PER_STATE = 600  # in a graph, with room for a bad guess
_RUNG_GROWTH = 10  # each rung of the ladder aims at this many times the states of the last


class Counting(Method):
    """It needs no search. It gives terms a rung at a time, so that the lower ones stay if the budget runs out."""

    def __init__(self, images: list[Orientation], terms: list[int]) -> None:
        self._images, self._terms = images, terms
        self._is_classical = images[0][1].is_classical
        self.checkpoint: Checkpoint | None = None
        self._seconds = 0.0  # of the last rung; only for the estimate that is shown
        self.rungs: list[tuple[int, float]] = []  # horizons, and what they cost in states

    @cached_property
    def routes(self) -> list[Route]:
        return [Route(symmetry, encoding_of(image, SLOT)) for symmetry, image in self._images]

    @cached_property
    def route(self) -> Route:
        """The orientation with the fewest states at a small horizon. Saved ranks depend on this choice."""
        routes, horizon = self.routes, 7
        if routes[1:] and not self._is_classical:
            return _slowest_growing(routes)
        while len(routes) > 1:
            sizes = [len(finish(route.encoding.explorer(horizon))) for route in routes]
            if min(sizes) > _TRIAL_STATES or horizon >= _TRIAL_HORIZON:
                return routes[sizes.index(min(sizes))]
            routes = [route for route, size in zip(routes, sizes, strict=True) if size <= 2 * min(sizes)]
            horizon += 3
        return routes[0]

    def terms(self, start: int, length: int) -> Iterator[int]:
        horizon = min(self._next_horizon(max(0, start - 1), length), MAX_HORIZON)
        is_resumed = self.checkpoint and 0 < start <= (saved := self.checkpoint.horizon() or 0) <= length
        horizon = saved if is_resumed else horizon
        began = time.monotonic()
        current().stage += self._estimate(horizon)
        if Census.reaches(horizon) and (is_resumed or self._wants_census(horizon)):
            cost = yield from self._census(Census(self._encoding(horizon), horizon), start)
        else:
            cost = len(graph := finish(self._encoding(horizon).explorer(horizon)))
            yield from System(graph, minimise=False).terms(start, horizon)
        self.rungs.append((horizon, cost))
        self._seconds = time.monotonic() - began

    def _encoding(self, horizon: int) -> Encoding:
        """Choose the image to count. The best one for a census need not have the fewest states."""
        if horizon <= _SHORT or not self.routes[1:]:
            return self.routes[0].encoding
        if not (self._is_classical and Census.reaches(horizon)):
            return self.route.encoding
        return min((route.encoding for route in self.routes), key=lambda each: _expected_cost(each, horizon))

    def _wants_census(self, horizon: int) -> bool:
        """States with shading share no steps. Their census is slower than a graph, but smaller, and can be saved."""
        if self._is_classical:
            return True
        if not self.rungs:  # the earlier terms came from a file, so a graph might be huge
            return bool(self.checkpoint) and horizon > _TRIAL_HORIZON
        if self.rungs[-1][1] < _LARGE or self._growth() < _EXPONENTIAL:
            return False
        allowed = current().max_memory or memory.default_allowance()
        return bool(self.checkpoint) or self.rungs[-1][1] * self._factor(horizon) * _BYTES_PER_STATE > allowed

    def _census(self, census: Census, start: int) -> Generator[int, None, float]:
        """Yield the terms as each level ends, and return the cost."""
        if self.checkpoint:
            self.checkpoint.restore(census)
        for length, term in census.terms():
            if length >= start:
                yield term
            if self.checkpoint and census.level.found() > _LARGE:
                self.checkpoint.save(self._terms, census)
        return census.cost()

    def _growth(self) -> float:
        """Return the logarithm of the factor by which the states grow with each term."""
        (low, few), (high, many) = [(0, 1), (1, 2), *self.rungs][-2:]
        return math.log(max(many / max(1, few), 1.01)) / max(1, high - low)

    def _factor(self, horizon: int) -> float:
        """Guess how many times the work of the last rung this one is."""
        return math.exp(self._growth() * (horizon - self.rungs[-1][0]))

    def _estimate(self, horizon: int) -> str:
        if not self.rungs or (seconds := self._seconds * self._factor(horizon)) < 2:
            return ""
        duration = f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:,.0f} min"
        return f"; {horizon} in ~{duration}"  # short, so that the line of progress fits in 80 columns

    def describe(self, solution: Solution) -> None:
        solution.method = "counting"
        solution.symmetry = self.route.symmetry

    def _next_horizon(self, known: int, length: int) -> int:
        """Choose the next rung from the sizes so far. The lower rungs add a fraction to the cost."""
        if len(self.rungs) < 2:
            return min(length, known + FIRST_STEP)
        step = max(1, min(self.rungs[-1][0], round(math.log(_RUNG_GROWTH) / self._growth())))
        if length - known > 3 * step:
            return known + step
        # The top rungs are spaced down from the last, so that no large one stands just below it.
        return length - step * max(0, round((length - known) / step) - 1)


def _expected_cost(encoding: Encoding, horizon: int) -> float:
    """Guess the logarithm of the cost of a census, from two small ones."""
    trial = horizon // 2 + 3
    low, high = (math.log(Census(encoding, each).cost()) for each in (trial - 2, trial))
    return high + (high - low) * (horizon - trial) / 2


def _slowest_growing(routes: list[Route]) -> Route:
    """With shading, the image with the fewest states at first may be the one in which they grow exponentially."""
    sizes = dict.fromkeys(routes, 1)
    for horizon in range(7, _TRIAL_HORIZON + 1, 3):
        before, sizes = sizes, {route: len(finish(route.encoding.explorer(horizon))) for route in sizes}
        if (least := min(sizes.values())) > 4 * _TRIAL_STATES:
            break
        sizes = {route: size for route, size in sizes.items() if size <= 3 * least}
    return min(sizes, key=lambda route: sizes[route] ** 4 // before[route] ** 3)
