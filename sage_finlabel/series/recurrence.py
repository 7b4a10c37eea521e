"""The recurrence of an algebraic function's terms, from a linear differential equation that it satisfies."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import count, islice
from typing import Any

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ

from sage_finlabel.errors import UnsolvedError
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.limits import MAX_STEPS, enforce
from sage_finlabel.runtime.threads import require_main
from sage_finlabel.series.algebraic import Algebraic
from sage_finlabel.series.bivariate import EQUATIONS, Equation, Polynomial, primitive
from sage_finlabel.series.rational import FUNCTIONS, POLYNOMIALS

INDICES = ZZ["n"]


def derivatives(function: Algebraic) -> Iterator[tuple[Equation, Polynomial]]:
    """Yield F, F', ... as fractions in θ, which is F times the leading coefficient of its polynomial."""
    ring = FUNCTIONS["F"]
    modulus = ring([FUNCTIONS(part) for part in function.integral().equation().list()])

    def by_x(element: Any) -> Any:
        return ring([part.derivative() for part in element.list()])

    slope = -by_x(modulus) * modulus.derivative().inverse_mod(modulus) % modulus
    element = ring.gen() / FUNCTIONS(function.equation().leading_coefficient()) % modulus
    while True:
        current().check()
        *numerator, denominator = _cleared([*element.list(), FUNCTIONS.one()])
        yield EQUATIONS(numerator), denominator
        element = (by_x(element) + element.derivative() * slope) % modulus


def _cleared(fractions: list[Any]) -> list[Polynomial]:
    """Return integer polynomials in the same ratios."""
    common = lcm([each.denominator() for each in fractions])
    parts = [each.numerator() * (common // each.denominator()) for each in fractions]
    scale = lcm([part.denominator() for part in parts])
    return primitive([POLYNOMIALS(part * scale) for part in parts])


def _differential_equation(function: Algebraic) -> list[Polynomial]:
    """Return r, c0, c1, ... with ``r + c0 F + c1 F' + ... = 0``: the field has a finite dimension."""
    if function.degree == 1:
        return function.equation().list()
    rows = [[FUNCTIONS(int(not power)) for power in range(function.degree)]]
    for numerator, denominator in derivatives(function):
        rows.append([FUNCTIONS(numerator[power]) / FUNCTIONS(denominator) for power in range(function.degree)])
        echelon = matrix(FUNCTIONS, rows).transpose().echelon_form()
        if echelon.rank() < len(rows):
            break
    return _cleared([*(-echelon[row, -1] for row in range(len(rows) - 1)), FUNCTIONS.one()])


def recurrence_of(function: Algebraic) -> tuple[list[Any], int]:
    """Return p0, p1, ... in ZZ[n], and from which n on ``p0 a(n) + p1 a(n-1) + ... = 0`` with p0 not 0."""
    require_main("the recurrence of an algebraic function")
    rest, *parts = _differential_equation(function)
    # In x^i times the j-th derivative, the coefficient of x^(n + least) comes from a(n - lag).
    terms = [(i - j, j, c) for j, part in enumerate(parts) for i, c in enumerate(part) if c]
    least = min(terms)[0]
    factors = [INDICES.zero()] * (max(terms)[0] - least + 1)
    for shift, order, coefficient in terms:
        factors[shift - least] += coefficient * prod(INDICES.gen() - shift + least - step for step in range(order))
    zeros = [root + 1 for root in factors[0].roots(ZZ, multiplicities=False)]
    start = max(len(factors) - 1, rest.degree() + 1 - least, *zeros)
    return primitive(factors[::-1])[::-1], int(start)


def terms_of(function: Algebraic) -> Iterator[Any]:
    """Yield the coefficients of its series."""
    rational = function.rational()
    return rational.terms() if rational else _stepped(function)


def term_of(function: Algebraic, index: int) -> Any:
    """Return one coefficient of its series."""
    if rational := function.rational():
        return rational.term(index)
    enforce(index, MAX_STEPS, f"without a rational function, the length {index:,}")
    return next(islice(_stepped(function), index, None))


def _stepped(function: Algebraic) -> Iterator[Any]:
    (leading, *factors), start = recurrence_of(function)
    first = function.series(start).padded_list(start)
    budget, recent = current(), deque[Any](maxlen=len(factors))
    for n in map(ZZ, count()):
        budget.check()
        if n < start:
            total, divisor = first[n].numerator(), first[n].denominator()
        else:
            total, divisor = sum(-p(n) * term for p, term in zip(factors, recent, strict=True)), leading(n)
        term, remainder = ZZ(total).quo_rem(divisor)
        if remainder:
            raise UnsolvedError(f"the guess is wrong: its term at length {n} is no integer")
        recent.appendleft(term)
        yield term
