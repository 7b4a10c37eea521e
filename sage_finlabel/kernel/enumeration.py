"""One class: choosing the symmetry and the mode, and counting by whichever way is cheaper."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple
from weakref import WeakValueDictionary

from sage_finlabel.budget import current
from sage_finlabel.kernel.backend import core
from sage_finlabel.kernel.encoding import Encoding, encoding_of
from sage_finlabel.kernel.modes import SLOT, TREE
from sage_finlabel.kernel.race import Race, finish
from sage_finlabel.kernel.system import System
from sage_finlabel.limits import MAX_HORIZON, enforce
from sage_finlabel.patterns.basis import Basis, Pattern
from sage_finlabel.patterns.refusals import require_regular_encoding
from sage_finlabel.patterns.symmetry import Symmetry, orientations

DIRECT_TERMS = 100  # past this length, terms come quicker from a rational function than from its system

_FIRST_STEP = 3
_SHORT = 10  # up to this length the orientation hardly matters
_TRIAL_STATES, _TRIAL_HORIZON = 200, 19  # orientations are compared until one of these is passed
_RUNG_GROWTH = 8  # each rung of the ladder aims at this many times the states of the last
_ORDER_PATIENCE = 2048


class Route(NamedTuple):
    """A way to work on a class: through the encoding of one of its symmetric images."""

    symmetry: Symmetry
    encoding: Encoding

    @property
    def method(self) -> str:
        """The name of the method, as users see it."""
        if not self.encoding.is_finite:
            return "counting"
        return "generating-tree" if self.encoding.mode == TREE else "insertion-encoding"


class Enumeration:
    """What is known of a class. Each attribute is set only once it is complete, so an interruption spoils nothing."""

    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        self.terms: list[int] = []
        self.winner: Route | None = None
        self._orientations = orientations(basis)

    @cached_property
    def _slot_routes(self) -> list[Route]:
        return [Route(symmetry, encoding_of(image, SLOT)) for symmetry, image in self._orientations]

    @cached_property
    def finite_routes(self) -> list[Route]:
        """The routes with finitely many states, trees first. There are none if no rational function is in reach."""
        trees = [Route(symmetry, encoding_of(image, TREE)) for symmetry, image in self._orientations]
        return [route for route in trees + self._slot_routes if route.encoding.is_finite]

    def contains(self, permutation: Pattern) -> bool:
        """Say whether a permutation avoids the basis. A regular encoding keeps the slots few, however long it is."""
        symmetry, encoding = next((each for each in self._slot_routes if each.encoding.is_finite), self._slot_routes[0])
        return encoding.trace(symmetry.apply(permutation)) is not None

    def solve(self) -> Route:
        """Return the finite route that wins the race, its system built."""
        if not self.finite_routes:
            require_regular_encoding(self.basis)
        winner = self._run(self._race(), 1 << 62)
        assert winner is not None
        return winner

    def route(self) -> Route:
        """Return the route by which the class is enumerated."""
        return self.solve() if self.finite_routes else self._counting_route

    @cached_property
    def listing_route(self) -> Route:
        """The route that orders the levels. It depends on the basis alone, and is found quickly."""
        if not self.finite_routes:
            return self._counting_route
        race = self._race()
        result = race.run(_ORDER_PATIENCE)
        return self._crown(*result) if result else self.finite_routes[race.leader()]

    def counts(self, length: int) -> list[int]:
        """
        Return the terms from length 0.

        It climbs a ladder of horizons, so that ``terms`` keeps the lower rungs if the budget runs out.
        Between rungs the finite routes race on, with about as many states as the last rung took.
        """
        if not self.finite_routes:
            enforce(length, MAX_HORIZON, f"without a regular insertion encoding, the length {length:,}")
        budget, race, patience = current(), self._race(), 64
        rungs: list[tuple[int, int]] = []
        while len(self.terms) <= length:
            if self.terms:
                budget.stage = f"counted up to length {len(self.terms) - 1}"
            # The first rungs come before any race, as they are nearly free.
            may_race = self.winner or (self.finite_routes and len(self.terms) > 2 * _FIRST_STEP)
            if may_race and (winner := self._run(race, min(patience, budget.max_states or patience))):
                self._record(winner.encoding.system(), length)
                continue
            horizon = min(_next_horizon(rungs, len(self.terms), length), MAX_HORIZON)
            route = self._slot_routes[0] if horizon <= _SHORT else self._counting_route
            graph = finish(route.encoding.explorer(horizon))
            self._record(System(graph, minimise=False), horizon)
            rungs.append((horizon, len(graph)))
            patience = max(2 * patience, len(graph))
        return self.terms[: length + 1]

    def _record(self, system: System, length: int) -> None:
        budget = current()
        for steps, vector in enumerate(system.vectors(length)):
            if steps == len(self.terms):
                self.terms.append(vector[0])
                budget.stage = f"counted up to length {steps}"

    def _race(self) -> Race:
        return Race([route.encoding.explorer for route in self.finite_routes])

    def _run(self, race: Race, patience: int) -> Route | None:
        if self.winner is None and (result := race.run(patience)):
            self._crown(*result)
        return self.winner

    def _crown(self, number: int, graph: core.Graph) -> Route:
        route = self.finite_routes[number]
        route.encoding.system(graph)
        self.winner = route
        return route

    @cached_property
    def _counting_route(self) -> Route:
        """The orientation with the fewest states at a small horizon."""
        routes, horizon = self._slot_routes, 7
        while len(routes) > 1:
            sizes = [len(finish(route.encoding.explorer(horizon))) for route in routes]
            if min(sizes) > _TRIAL_STATES or horizon >= _TRIAL_HORIZON:
                return routes[sizes.index(min(sizes))]
            routes = [route for route, size in zip(routes, sizes, strict=True) if size <= 2 * min(sizes)]
            horizon += 3
        return routes[0]


def _next_horizon(rungs: list[tuple[int, int]], known: int, length: int) -> int:
    """Choose the next rung from the horizons and sizes so far. The lower rungs add a fraction to the cost."""
    if len(rungs) < 2:
        return min(length, max(0, known - 1) + _FIRST_STEP)
    (low, few), (high, many) = rungs[-2:]
    growth = math.log(max(many / few, 1.01)) / (high - low)
    step = max(1, min(high, round(math.log(_RUNG_GROWTH) / growth)))
    if length - high > 3 * step:
        return high + step
    # The top rungs are spaced down from the last, so that no large one stands just below it.
    return length - step * max(0, round((length - high) / step) - 1)


_in_use: WeakValueDictionary[Basis, Enumeration] = WeakValueDictionary()


def enumeration_of(basis: Basis) -> Enumeration:
    """Return the one enumeration of a class."""
    return _in_use.get(basis) or _in_use.setdefault(basis, Enumeration(basis))
