"""Guesses polynomial relations between series from their first terms, modulo primes. Nothing here is trusted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from random import Random
from typing import Any, TypeVar

from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ

from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.threads import require_main
from sage_finlabel.series.algebraic import Algebraic, Fractions
from sage_finlabel.series.bivariate import EQUATIONS, Polynomial, factors, primitive
from sage_finlabel.series.proof import SPARE_BITS, prime
from sage_finlabel.series.rational import POLYNOMIALS

_MOST_PRIMES = 16
_HIGHEST_DEGREE = 16

T = TypeVar("T")


def until_found(attempt: Callable[[int], T | None]) -> T:
    """Try with more and more terms. The attempt spends an effort, whose end stops this."""
    precision = 24
    while not (found := attempt(precision)):
        precision += precision // 2
    return found


def relation(columns: Sequence[Polynomial], precision: int, stride: int = 1) -> list[Polynomial] | None:
    """
    Return polynomials whose combination of some series is zero, with terms to spare.

    A column may interleave ``stride`` series, and then the relation holds for each of them.
    """

    def solve(ring: Any) -> list[Any] | None:
        found = _approximants([ring(column) for column in columns], [], precision, stride)
        return found and [found[0].monic()]

    found = _lifted(solve)
    return found and _unpacked(found[1][0], len(columns))


def equation_of(series: Polynomial, precision: int) -> Algebraic | None:
    """Return an algebraic series of the least degree that has these terms, with some to spare."""
    powers = _powers(series, min(_HIGHEST_DEGREE, precision // 3) + 1, precision)
    for count in range(2, len(powers) + 1):
        if (parts := relation(powers[:count], precision)) and parts[-1]:
            roots = (Algebraic.of(factor, series, precision) for factor, _ in factors(EQUATIONS(parts)))
            if root := next(filter(None, roots), None):
                return root
    return None


def counting_function(terms: list[int]) -> Algebraic | None:
    """Return a function with these terms, whose next ones could be counts too."""
    root = equation_of(POLYNOMIALS(terms), len(terms))
    return root if root and all(n in ZZ and n >= 0 for n in root.series(2 * len(terms))) else None


def looks_rational(terms: list[int]) -> bool:
    return bool(relation([POLYNOMIALS.one(), POLYNOMIALS(terms)], len(terms)))


def fractions_of(values: Sequence[Polynomial], theta: Algebraic, precision: int) -> Fractions | None:
    """Write series as elements of QQ(x)(θ). A random combination of them gives their common denominator."""
    powers, random = _powers(POLYNOMIALS(theta.series(precision)), theta.degree, precision), Random(precision)
    parts = relation([*powers, sum(random.randrange(1, 1 << 12) * value for value in values)], precision)
    if not parts or not parts[-1]:
        return None
    denominator = parts[-1] // parts[-1].content()
    tops = [denominator.multiplication_trunc(value, precision) for value in values]
    found = _lifted(lambda ring: _approximants(list(map(ring, powers)), list(map(ring, tops)), precision, 1))
    if not found:
        return None
    # Powers of θ times its leading coefficient are what the exact arithmetic works with.
    scales = [POLYNOMIALS(list(theta.polynomial[-1])) ** power for power in reversed(range(theta.degree))]
    flat = [
        part * scale for each in found[1] for part, scale in zip(_unpacked(each, theta.degree), scales, strict=True)
    ]
    *flat, denominator = primitive([*flat, -found[0] * denominator * scales[0]])
    numerators = (EQUATIONS(flat[start : start + theta.degree]) for start in range(0, len(flat), theta.degree))
    return Fractions(theta.integral(), tuple(numerators), denominator)


def _powers(series: Polynomial, count: int, precision: int) -> list[Polynomial]:
    repeats = [series] * (count - 1)
    return list(accumulate(repeats, lambda a, b: a.multiplication_trunc(b, precision), initial=POLYNOMIALS.one()))


def _unpacked(packed: Polynomial, count: int) -> list[Polynomial]:
    coefficients = packed.list()
    return [POLYNOMIALS(coefficients[start::count]) for start in range(count)]


def _approximants(columns: list[Any], targets: list[Any], precision: int, stride: int) -> list[Any] | None:
    """
    Beckermann and Labahn's iteration. A row is a residual and its combination of the columns, interleaved.

    Return the combination that cancels each target, or with no targets the first that is zero by itself.
    """
    budget, count, end = current(), len(columns), precision * stride
    one = columns[0].parent().one()
    rows = [[each.truncate(end), one << n if n < count else one - one] for n, each in enumerate([*columns, *targets])]
    degrees, waiting = [0] * count, rows[count:]
    for step in range((precision - 4 - precision // 16) * stride + 1):
        budget.check()
        waiting = [row for row in waiting if row[0]]
        if done := [] if waiting else rows[count:] or [row for row in rows if not row[0]][:1]:
            return [row[1] for row in done]
        if live := [n for n in range(count) if rows[n][0][step]]:
            chosen = min(live, key=degrees.__getitem__)
            residual, combination = rows[chosen]
            unit = -~residual[step]
            residual, combination = residual * unit, combination * unit
            for row in [rows[n] for n in live if n != chosen] + waiting:
                if factor := row[0][step]:
                    row[0] += residual * factor
                    row[1] += combination * factor
            rows[chosen] = [(residual << stride).truncate(end), combination << count]
            degrees[chosen] += 1
    return None


def _lifted(solve: Callable[[Any], list[Any] | None]) -> tuple[Any, list[Polynomial]] | None:
    """Solve modulo more and more primes, until the answers are small integers over a common denominator."""
    require_main("work on an algebraic function")
    known: list[Polynomial] = []
    modulus = ZZ.one()
    for number in range(_MOST_PRIMES):
        ring = Zmod(prime(number))["x"]
        if not (found := solve(ring)):
            return None
        unit = ~ring.base_ring()(modulus)
        pairs = zip(known or [POLYNOMIALS.zero()] * len(found), found, strict=True)
        known = [old + modulus * POLYNOMIALS(((new - ring(old)) * unit).list()) for old, new in pairs]
        modulus *= prime(number)
        if denominator := _denominator(known, modulus):
            half = modulus >> 1
            return denominator, [POLYNOMIALS([(n * denominator + half) % modulus - half for n in p]) for p in known]
    return None


def _denominator(residues: list[Polynomial], modulus: Any) -> Any:
    """Return the small number that makes all the coefficients small, or 0."""
    denominator, small = ZZ.one(), modulus >> (2 * SPARE_BITS)
    for polynomial in residues:
        current().check()
        for residue in polynomial:
            if (residue * denominator + small) % modulus > 2 * small:
                try:
                    fraction = (residue * denominator % modulus).rational_reconstruction(modulus)
                except ArithmeticError:
                    return 0
                denominator *= fraction.denominator()
                if abs(fraction.numerator()) * denominator > small:
                    return 0
    return denominator
