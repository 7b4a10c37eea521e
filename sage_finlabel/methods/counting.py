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
from sage_finlabel.methods.trials import Trials
from sage_finlabel.patterns.symmetry import Orientation
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.limits import MAX_HORIZON

FIRST_STEP = 3
_SHORT = 10  # up to this length the orientation hardly matters
_TRIAL_STATES, _TRIAL_HORIZON = 200, 19  # orientations are compared until one of these is passed
_WORTH_SAVING = 5000  # states in a level
_RUNG_GROWTH = 10  # each rung of the ladder aims at this many times the states of the last


class Counting(Method):
    """It needs no search. It gives terms a rung at a time, so that the lower ones stay if the budget runs out."""

    def __init__(self, images: list[Orientation], terms: list[int]) -> None:
        self._images, self._terms = images, terms
        self._is_classical = images[0][1].is_classical
        self.checkpoint: Checkpoint | None = None
        self._seconds = 0.0  # of the last rung; only for the estimate that is shown
        self.rungs: list[tuple[int, int]] = []  # horizons, and the states that they took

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
        if self.checkpoint and 0 < start <= (saved := self.checkpoint.horizon() or 0) <= length:
            horizon = saved
        began = time.monotonic()
        current().stage += self._estimate(horizon)
        if encoding := self._census_image(horizon):
            size = yield from self._census(Census(encoding, horizon), start)
        else:
            route = self.routes[0] if horizon <= _SHORT else self.route
            size = len(graph := finish(route.encoding.explorer(horizon)))
            yield from System(graph, minimise=False).terms(start, horizon)
        self.rungs.append((horizon, size))
        self._seconds = time.monotonic() - began

    @cached_property
    def _trials(self) -> Trials:
        return Trials([route.encoding for route in (self.routes if self._is_classical else [self.route])])

    def _census_image(self, horizon: int) -> Encoding | None:
        """States with shading share no outlines and fill most of a graph, so their census is only for a checkpoint."""
        is_apt = horizon > _SHORT and Census.reaches(horizon) and (self._is_classical or self.checkpoint)
        return self._trials.winner(horizon) if is_apt else None

    def _census(self, census: Census, start: int) -> Generator[int, None, int]:
        """Yield the terms as each level ends, and return the number of states met."""
        if self.checkpoint:
            self.checkpoint.restore(census)
        for length, term in census.terms():
            if length >= start:
                yield term
            if self.checkpoint and census.level.found() > _WORTH_SAVING:
                self.checkpoint.save(self._terms, census)
        return sum(census.finish().states)

    def _growth(self) -> float:
        """Return the logarithm of the factor by which the states grow with each term."""
        (low, few), (high, many) = [(0, 1), (1, 2), *self.rungs][-2:]
        return math.log(max(many / max(1, few), 1.01)) / max(1, high - low)

    def _estimate(self, horizon: int) -> str:
        seconds = self._seconds * math.exp(self._growth() * (horizon - self.rungs[-1][0])) if self.rungs else 0
        if seconds < 2:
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


def _slowest_growing(routes: list[Route]) -> Route:
    """With shading, the image with the fewest states at first may be the one in which they grow exponentially."""
    sizes = dict.fromkeys(routes, 1)
    for horizon in range(7, _TRIAL_HORIZON + 1, 3):
        before, sizes = sizes, {route: len(finish(route.encoding.explorer(horizon))) for route in sizes}
        if (least := min(sizes.values())) > 4 * _TRIAL_STATES:
            break
        sizes = {route: size for route, size in sizes.items() if size <= 3 * least}
    return min(sizes, key=lambda route: sizes[route] ** 4 // before[route] ** 3)
