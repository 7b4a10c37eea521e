"""Rational generating functions with integer coefficients."""

from __future__ import annotations

import functools
from collections import deque
from collections.abc import Iterator
from itertools import chain, repeat
from operator import mul
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_finlabel.kernel.system import System
from sage_finlabel.runtime.budget import current
from sage_finlabel.series.proof import minimal_polynomial

POLYNOMIALS = ZZ["x"]
FUNCTIONS = QQ["x"].fraction_field()
_SMALL = 47
_WORKING_COPIES = 64  # of the largest coefficient, while FLINT multiplies two polynomials


class RationalFunction(NamedTuple):
    """A fraction in lowest terms. Coefficients run from x^0, and the denominator starts with 1."""

    numerator: tuple[int, ...]
    denominator: tuple[int, ...]

    def to_sage(self, constant_term: bool = True, name: str = "x") -> Any:
        """Return the function in ``QQ[name].fraction_field()``, with or without its constant term."""
        field = QQ[name].fraction_field()
        numerator, denominator = (field.ring()(list(part)) for part in self)
        return field(numerator if constant_term else numerator - numerator[0] * denominator, denominator)

    def terms(self) -> Iterator[int]:
        """Yield the coefficients of its series."""
        factors = self.denominator[1:]
        recent: deque[int] = deque(maxlen=len(factors))
        for coefficient in chain(self.numerator, repeat(0)):
            term = coefficient - sum(map(mul, factors, recent))
            recent.appendleft(term)
            yield term

    def term(self, index: int) -> Any:
        """Return one coefficient of its series, by Bostan and Mori's halving of the index."""
        budget, order = current(), len(self.denominator)
        numerator, denominator = (POLYNOMIALS(list(part)) for part in self)
        while index:
            # Past the bound for roots of unity, coefficients double in size with each step that is left.
            # FLINT aborts when memory runs out, so the last step is paid for in advance.
            excess = max(coefficient.nbits() for coefficient in denominator.list()) - order
            budget.reserve(max(0, excess) * index * _WORKING_COPIES // 8)
            budget.check()
            # Multiply through by the denominator at -x, and keep the half that the index reads.
            (top_even, top_odd), (even, odd) = _halves(numerator, index), _halves(denominator, index)
            numerator = top_odd * even - top_even * odd if index % 2 else top_even * even - (top_odd * odd).shift(1)
            denominator = even**2 - (odd**2).shift(1)
            index //= 2
        return numerator[0]


def _halves(polynomial: Any, degree: int) -> tuple[Any, Any]:
    """Return the even and the odd part of a polynomial cut at a degree, as polynomials in x^2."""
    coefficients = polynomial.list()[: degree + 1]
    return POLYNOMIALS(coefficients[::2]), POLYNOMIALS(coefficients[1::2])


def function_of(system: System) -> RationalFunction:
    """Return the proved generating function of a system's accepted walks."""
    return _shared_function(_Small(system)) if system.size <= _SMALL else _function(system)


class _Small(tuple[int, ...]):
    """A system as its first terms: twice as many as it has nodes decide its function. A survey meets few of those."""

    system: System

    def __new__(cls, system: System) -> _Small:
        self = super().__new__(cls, system.terms(0, 2 * (system.size | 7)))
        self.system = system
        return self


@functools.lru_cache(maxsize=1 << 15)
def _shared_function(small: _Small) -> RationalFunction:
    return _function(vars(small).pop("system"))


def _function(system: System) -> RationalFunction:
    coefficients = minimal_polynomial(system.quotient)
    order = len(coefficients) - 1
    # Read from x^0, they are a denominator whose product with the series ends below x^order.
    denominator = POLYNOMIALS(coefficients)
    numerator = (denominator * POLYNOMIALS(list(system.terms(0, order)))).truncate(order)
    common = numerator.gcd(denominator)
    common *= common[0]
    return RationalFunction(
        tuple(map(int, (numerator // common).list())) or (0,), tuple(map(int, (denominator // common).list()))
    )
