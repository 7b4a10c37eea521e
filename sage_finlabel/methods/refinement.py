"""Counts refined by statistics: the choice of orientation, and listing where nothing better applies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from sage_finlabel.errors import InvalidInputError, NoRegularEncodingError, UnsolvedError, quote
from sage_finlabel.kernel.encoding import encoding_of
from sage_finlabel.kernel.modes import SLOT
from sage_finlabel.kernel.weights import Values, Weighted, distribution, first_memory, step, weighted
from sage_finlabel.kernel.words import slot_word
from sage_finlabel.methods.route import Route
from sage_finlabel.methods.solver import Solver
from sage_finlabel.patterns.basis import Pattern
from sage_finlabel.patterns.statistics import FINITE, LARGE, Listed, Statistic
from sage_finlabel.patterns.symmetry import REVERSE, SYMMETRIES
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.limits import MAX_VALUE, as_integer

_ADVICE = "distribution(statistic, n) works for every basis and statistic"


def refined_counts(solver: Solver, statistics: Sequence[Statistic | Listed], length: int) -> dict[Values, int]:
    """Return how many members of a length have each list of values."""
    own = [each for each in statistics if isinstance(each, Statistic)]
    if len(own) < len(statistics):
        return Counter(tuple(_value(each, member) for each in statistics) for member in _members(solver, length))
    route, images = _oriented(solver, own)
    system = route.system_up_to(length)
    return distribution(system.graph, images, length, next(system.terms(length, length)))


def refined_graph(solver: Solver, statistics: Sequence[Statistic | Listed]) -> Weighted:
    """Return the finite graph behind the function in x and the statistics' variables."""
    own = [each for each in statistics if isinstance(each, Statistic) and each.memory == FINITE]
    failure = f"no function with statistics was found for {solver.solution.basis.name('Av')}; {_ADVICE}. The reason:"
    if len(own) < len(statistics):
        raise UnsolvedError(f"{failure} only descents, peaks, records, components and their like need finite memory")
    route, images = _oriented(solver, own)
    if not route.encoding.is_finite:
        raise NoRegularEncodingError(f"{failure} it has no regular insertion encoding in any symmetry")
    return weighted(route.encoding.system().graph, images)


def _oriented(solver: Solver, statistics: list[Statistic]) -> tuple[Route, list[Statistic]]:
    """Prefer small memories, then finitely many states, then the image that the class likes best."""
    liked, choices = solver.listing_route, []
    best, images = liked.encoding.basis, [each.image(liked.symmetry) for each in statistics]
    if all(each.memory != LARGE for each in images):
        return Route(liked.symmetry, encoding_of(best, SLOT)), images
    for symmetry in SYMMETRIES[::2]:
        route = Route(symmetry, encoding_of(symmetry.image(solver.solution.basis), SLOT))
        images = [each.image(symmetry) for each in statistics]
        large = sum(each.memory == LARGE for each in images)
        is_liked = best in (route.encoding.basis, REVERSE.image(route.encoding.basis))
        choices.append(((large, not route.encoding.is_finite, not is_liked), route, images))
    return min(choices, key=lambda choice: choice[0])[1:]


def _members(solver: Solver, length: int) -> Iterator[Pattern]:
    budget, total, (symmetry, encoding) = current(), solver.count(length), solver.listing_route
    for done, member in enumerate(encoding.permutations(length) if total else ()):
        budget.stage = f"listed {done:,} of {total:,} permutations"
        yield symmetry.undo(member)


def _value(statistic: Statistic | Listed, member: Pattern) -> int:
    if isinstance(statistic, Statistic):
        memory, total = first_memory([statistic]), 0
        for value, letter in enumerate(slot_word(member), 1):
            memory, (gain,) = step([statistic], value, len(member), memory, letter)
            total += gain
        return total
    result = statistic(member)
    number = int(result) if isinstance(result, bool) else as_integer(result)
    if number is None or not 0 <= number <= MAX_VALUE:
        raise InvalidInputError(
            f"a statistic must give a natural number up to {MAX_VALUE:,}, but at {list(member)} gave {quote(result)}"
        )
    return number
