"""
The radius of convergence of an algebraic series with nonnegative integer terms, exactly.

By Pringsheim's theorem it is the first singularity on the positive axis. The argument is in ``docs/engine.rst``.
"""

from __future__ import annotations

import functools
from itertools import count, islice
from typing import Any

from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField

from sage_finlabel.errors import UnsolvedError
from sage_finlabel.runtime.budget import current
from sage_finlabel.series.algebraic import Algebraic
from sage_finlabel.series.bivariate import Equation, Polynomial, eliminated, from_pari, to_pari
from sage_finlabel.series.growth import GrowthRate, growth_rate
from sage_finlabel.series.recurrence import derivatives

_NOT_COUNTS = "the guess has no growth rate: its terms do not stay natural numbers"


@functools.lru_cache(maxsize=1 << 12)
def growth_of(function: Algebraic) -> GrowthRate:
    """Return the inverse of the radius."""
    if rational := function.rational():
        return growth_rate(rational.denominator)
    critical = from_pari(to_pari(function.integral().equation()).poldisc())[0] * function.equation()[function.degree]
    factors = [(factor, power) for factor, power in critical.factor() if factor.degree()]
    places = sorted((root, *each) for each in factors for root in _real_roots(each[0]) if 0 < root <= 1)
    for number, (place, factor, power) in enumerate(places):
        previous = places[number - 1][0] if number else AA(0)
        if number + 1 == len(places) or _is_singular(function, previous, place, factor, power):
            return GrowthRate.of(~place, factor.reverse() * factor[0].sign())
    raise UnsolvedError(_NOT_COUNTS)


def _real_roots(polynomial: Any) -> list[Any]:
    current().check()
    return sorted(polynomial.roots(AA, multiplicities=False))


def _at(equation: Equation, point: Any) -> Any:
    return QQ["F"]([part(point) for part in equation.list()])


def _is_singular(function: Algebraic, previous: Any, place: Any, factor: Polynomial, power: int) -> bool:
    """The series converges below ``place``. It is singular there if and only if a high derivative is unbounded."""
    top, bottom = next(islice(derivatives(function), power // 2 + 1, None))
    equation = eliminated(function.integral().equation(), top, bottom)
    limits = {n: abs(part(place)) for n, part in enumerate(equation.list()) if not part.gcd(factor).degree()}
    if max(limits) == equation.degree():
        return False
    # Every finite limit is below Cauchy's bound, and near the place no branch crosses that level.
    bound = (sum(limits.values()) / limits[max(limits)]).interval(RealIntervalField(53)).upper().ceil() + 1
    point = _between(max([previous, *(root for root in _real_roots(equation(bound)) if root < place)]), place)
    value = _real_roots(_at(function.equation(), point))[_branch(function, previous, place)]
    return _at(top, point)(value * function.equation()[function.degree](point)) / bottom(point) > bound


def _between(low: Any, high: Any, eighths: int = 4) -> Any:
    """Return a simple fraction about so many eighths of the way."""
    for bits in count(32, 32):
        field = RealIntervalField(bits)
        start, end = low.interval(field).upper().exact_rational(), high.interval(field).lower().exact_rational()
        if start < end:
            break
    return RealIntervalField(2 * bits)(
        *(start + (end - start) * (4 * eighths + n) / 32 for n in (-1, 1))
    ).simplest_rational()


def _branch(function: Algebraic, previous: Any, place: Any) -> int:
    """Return which of the real roots the function is, between two neighbouring critical points."""
    near, far = _between(previous, place, 1), _between(previous, place, 7)
    roots, most = (_real_roots(_at(function.equation(), point)) for point in (near, far))
    precision, left = 16, list(range(len(roots) if most else 0))
    while left[1:]:
        # The terms are nonnegative, so their sum at the far point bounds the tail at the near one.
        low = function.series(precision)(near)
        high = low + (most[-1].floor() + 1) * (near / far) ** precision
        precision, left = 2 * precision, [n for n in left if low <= roots[n] <= high]
    if not left:
        raise UnsolvedError(_NOT_COUNTS)
    return left[0]
