"""Algebraic power series, held exactly: a polynomial, and the first terms of one of its roots."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from sage_finlabel.kernel.system import System
from sage_finlabel.runtime.budget import current
from sage_finlabel.series.bivariate import EQUATIONS, Equation, Polynomial, eliminated, evaluated, factors, primitive
from sage_finlabel.series.rational import FUNCTIONS, POLYNOMIALS, RationalFunction, function_of


class Algebraic(NamedTuple):
    """
    The root of P that begins with ``start``. Coefficients run from F^0, and within each from x^0.

    ``start`` ends at x^v, where v is the valuation of dP/dF at the root: by Hensel's lemma that leaves one root.
    With P irreducible and primitive, equal series are equal tuples.
    """

    polynomial: tuple[tuple[int, ...], ...]
    start: tuple[int, ...]

    @staticmethod
    def of(equation: Equation, series: Polynomial, precision: int) -> Algebraic | None:
        """Return the root of a polynomial that these terms begin, if they are enough to tell it from the others."""
        slope = evaluated(equation.derivative(), series, precision).valuation()
        if slope >= precision or evaluated(equation, series, precision + slope):
            return None
        if series.truncate(slope + 1).denominator() != 1:
            raise ArithmeticError("the series of a count has a term that is no integer")
        parts = tuple(tuple(map(int, part.list())) or (0,) for part in primitive(equation.list()))
        return Algebraic(parts, tuple(int(series[n]) for n in range(slope + 1)))

    @staticmethod
    def among(equation: Equation, expand: Callable[[int], Polynomial]) -> Algebraic:
        """Return a series that is known to be a root. Its minimal polynomial is the last factor not ruled out."""
        left, precision = [factor for factor, _ in factors(equation)], 8
        while True:
            current().check()
            series = expand(precision)
            left = [factor for factor in left if not evaluated(factor, series, precision)]
            if not left[1:] and (root := Algebraic.of(left[0], series, precision)):
                return root
            precision *= 2

    @staticmethod
    def of_rational(function: RationalFunction) -> Algebraic:
        sign = 1 if function.denominator[-1] > 0 else -1
        parts = tuple(-sign * n for n in function.numerator), tuple(sign * n for n in function.denominator)
        return Algebraic(parts, function.numerator[:1])

    @property
    def degree(self) -> int:
        return len(self.polynomial) - 1

    def equation(self) -> Equation:
        return EQUATIONS([POLYNOMIALS(list(part)) for part in self.polynomial])

    def rational(self) -> RationalFunction | None:
        if self.degree > 1:
            return None
        top, bottom = self.polynomial
        return RationalFunction(tuple(-bottom[0] * n for n in top), tuple(bottom[0] * n for n in bottom))

    def exists(self) -> bool:
        """Decide Hensel's condition, under which ``start`` begins exactly one root in power series."""
        return Algebraic.of(self.equation(), POLYNOMIALS(list(self.start)), len(self.start)) == self

    def series(self, precision: int) -> Any:
        """Return the first terms, as a polynomial over QQ, by Newton's iteration."""
        equation, slope = self.equation(), len(self.start) - 1
        series, known = FUNCTIONS.ring()(list(self.start)), slope + 1
        while known < precision:
            current().check()
            known = min(2 * known - slope, precision)
            error, derivative = (
                evaluated(p, series, known + slope) >> slope for p in (equation, equation.derivative())
            )
            series -= error.multiplication_trunc(derivative.inverse_series_trunc(known), known)
        return series.truncate(precision)

    def without_constant(self) -> Algebraic:
        shifted = self.equation()(EQUATIONS.gen() + self.start[0])
        found = Algebraic.of(shifted, POLYNOMIALS([0, *self.start[1:]]), len(self.start))
        assert found
        return found

    def integral(self) -> Algebraic:
        """Return its product with the leading coefficient, which is a root of a monic polynomial."""
        *lower, leading = self.equation().list()
        monic = EQUATIONS([*(part * leading ** (self.degree - 1 - n) for n, part in enumerate(lower)), 1])
        precision = len(self.start) + self.degree * leading.valuation()
        found = Algebraic.of(monic, (leading * self.series(precision)).truncate(precision), precision)
        assert found
        return found


ZERO = Algebraic(((0,), (1,)), (0,))  # as θ, it leaves the field QQ(x)


class Fractions(NamedTuple):
    """Elements of QQ(x)(θ), where θ has a monic polynomial: polynomials in θ over one denominator."""

    theta: Algebraic
    numerators: tuple[Equation, ...]
    denominator: Polynomial

    def are_power_series(self) -> bool:
        """Decide whether θ is as it should be, and none of the elements has a pole at 0."""
        if not self.denominator or self.theta.polynomial[-1] != (1,) or not self.theta.exists():
            return False
        pole = self.denominator.valuation()
        series = self.theta.series(pole + 1)
        return not pole or not any(evaluated(each, series, pole) for each in self.numerators)


def algebraic(theta: Algebraic, numerator: Equation, denominator: Polynomial) -> Algebraic:
    """Return a power series in QQ(x)(θ) by its minimal polynomial."""
    pole, bottom = denominator.valuation(), FUNCTIONS.ring()(denominator)

    def expand(precision: int) -> Polynomial:
        top = evaluated(numerator, theta.series(precision + pole), precision + pole) >> pole
        return top.multiplication_trunc((bottom >> pole).inverse_series_trunc(precision), precision)

    return Algebraic.among(eliminated(theta.equation(), numerator, denominator), expand)


class Proof(Protocol):
    """What a check has accepted. Each kind holds its own evidence, which ``formats.proofs`` writes out."""

    @property
    def function(self) -> Algebraic: ...


class FiniteProof(NamedTuple):
    """The evidence for a rational function is its graph."""

    function: Algebraic
    system: System

    @staticmethod
    def of(system: System) -> FiniteProof:
        return FiniteProof(Algebraic.of_rational(function_of(system)), system)
