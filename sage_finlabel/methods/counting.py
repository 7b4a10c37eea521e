"""The method for every basis: count through the states within a horizon, on a ladder of horizons."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

from sage_finlabel.kernel.encoding import encoding_of
from sage_finlabel.kernel.modes import SLOT
from sage_finlabel.kernel.race import finish
from sage_finlabel.kernel.system import System
from sage_finlabel.methods.method import Method
from sage_finlabel.methods.route import Route
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.symmetry import Orientation
from sage_finlabel.runtime.limits import MAX_HORIZON

FIRST_STEP = 3
_SHORT = 10  # up to this length the orientation hardly matters
_TRIAL_STATES, _TRIAL_HORIZON = 200, 19  # orientations are compared until one of these is passed
_RUNG_GROWTH = 8  # each rung of the ladder aims at this many times the states of the last


class Counting(Method):
    """It needs no search. It gives terms a rung at a time, so that the lower ones stay if the budget runs out."""

    def __init__(self, images: list[Orientation]) -> None:
        self._images = images
        self.rungs: list[tuple[int, int]] = []  # horizons, and the states that they took

    @cached_property
    def routes(self) -> list[Route]:
        return [Route(symmetry, encoding_of(image, SLOT)) for symmetry, image in self._images]

    @cached_property
    def route(self) -> Route:
        """The orientation with the fewest states at a small horizon. Saved ranks depend on this choice."""
        routes, horizon = self.routes, 7
        while len(routes) > 1:
            sizes = [len(finish(route.encoding.explorer(horizon))) for route in routes]
            if min(sizes) > _TRIAL_STATES or horizon >= _TRIAL_HORIZON:
                return routes[sizes.index(min(sizes))]
            routes = [route for route, size in zip(routes, sizes, strict=True) if size <= 2 * min(sizes)]
            horizon += 3
        return routes[0]

    def terms(self, start: int, length: int) -> Iterator[int]:
        horizon = min(self._next_horizon(max(0, start - 1), length), MAX_HORIZON)
        graph = finish((self.routes[0] if horizon <= _SHORT else self.route).encoding.explorer(horizon))
        yield from System(graph, minimise=False).terms(start, horizon)
        self.rungs.append((horizon, len(graph)))

    def describe(self, solution: Solution) -> None:
        solution.method = "counting"
        solution.symmetry = self.route.symmetry

    def _next_horizon(self, known: int, length: int) -> int:
        """Choose the next rung from the sizes so far. The lower rungs add a fraction to the cost."""
        if len(self.rungs) < 2:
            return min(length, known + FIRST_STEP)
        (low, few), (high, many) = self.rungs[-2:]
        growth = math.log(max(many / few, 1.01)) / (high - low)
        step = max(1, min(high, round(math.log(_RUNG_GROWTH) / growth)))
        if length - known > 3 * step:
            return known + step
        # The top rungs are spaced down from the last, so that no large one stands just below it.
        return length - step * max(0, round((length - known) / step) - 1)
