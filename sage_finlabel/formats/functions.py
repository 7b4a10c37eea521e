"""Algebraic functions and their recurrences as a paper would print them, as Sage input or as LaTeX."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from sage_finlabel.formats.formulas import polynomial_text, sum_text
from sage_finlabel.runtime.threads import is_main
from sage_finlabel.series.algebraic import Algebraic
from sage_finlabel.series.bivariate import EQUATIONS, Equation, Polynomial, evaluated, primitive
from sage_finlabel.series.rational import POLYNOMIALS

_FIRST_TERMS = 8
_MOST_FACTORED = 300  # past this degree a product would help nobody, and would be slow to find


class Radical(NamedTuple):
    """``(plain + factor * sqrt(radicand)) / denominator``, where the root is positive at 0."""

    plain: Polynomial
    factor: Polynomial
    radicand: Polynomial
    denominator: Polynomial


def radical_of(function: Algebraic) -> Radical:
    """Solve an equation of degree 1 or 2."""
    if rational := function.rational():
        return Radical(POLYNOMIALS(list(rational[0])), POLYNOMIALS(0), POLYNOMIALS(1), POLYNOMIALS(list(rational[1])))
    equation = function.equation()
    c, b, a = equation.list()
    square = b**2 - 4 * a * c
    factor = (square.content() // square.content().squarefree_part()).isqrt() * POLYNOMIALS.one()
    for part, power in (square // square.content()).squarefree_decomposition():
        factor *= part ** (power // 2)
    # At the function, the derivative 2aF + b is the square root that is meant.
    slope = evaluated(equation.derivative(), POLYNOMIALS(list(function.start)), len(function.start))
    plain, signed, denominator = primitive([-b, factor * _sign(factor) * _sign(slope), 2 * a])
    sign = _sign(denominator)
    return Radical(plain * sign, signed * sign, square // factor**2, denominator * sign)


def _sign(polynomial: Polynomial) -> Any:
    return polynomial[polynomial.valuation()].sign()


def _factors(polynomial: Polynomial, latex: bool) -> tuple[int, list[str]]:
    """Return an integer and the other factors, each with its lowest term positive."""
    is_factored = polynomial.degree() <= _MOST_FACTORED and is_main()
    found = polynomial.factor() if is_factored else [(polynomial, 1)]
    pairs = [(part * _sign(POLYNOMIALS(part)) * POLYNOMIALS.one(), power) for part, power in found]
    texts = []
    for part, power in sorted(pairs, key=lambda pair: (pair[0].degree(), list(map(abs, pair[0])), pair[0].list())):
        if part.degree():
            text = polynomial_text(part.list(), latex)
            texts.append(_power(f"({text})" if " " in text else text, power, latex))
            polynomial //= part**power
    return int(polynomial), texts


def _power(base: str, exponent: int, latex: bool) -> str:
    return base if exponent == 1 else f"{base}^{{{exponent}}}" if latex else f"{base}^{exponent}"


def _term(polynomial: Polynomial, name: str, latex: bool) -> tuple[int, str]:
    number, texts = _factors(polynomial, latex) if polynomial else (0, [])
    return number, ("" if latex else "*").join([*texts, *[name] * bool(name)])


def equation_text(equation: Equation, name: str = "F", latex: bool = False) -> str:
    """Write a polynomial in x and another variable, by decreasing powers of that."""
    terms = [_term(part, _power(name, n, latex) if n else "", latex) for n, part in enumerate(equation.list())]
    return sum_text(terms[::-1], "" if latex else "*")


def series_text(function: Algebraic, latex: bool = False) -> str:
    """Write enough terms to tell the function from the other roots."""
    precision = max(_FIRST_TERMS, len(function.start))
    return f"{polynomial_text(function.series(precision).list(), latex)} + O({_power('x', precision, latex)})"


def algebraic_text(function: Algebraic, latex: bool = False) -> str:
    """Write a fraction with at most one square root; past that, the first terms and the equation."""
    if function.degree > 2:
        where = r", \quad \mbox{where } " if latex else ", where "
        return f"F = {series_text(function, latex)}{where}{equation_text(function.equation(), latex=latex)} = 0"
    plain, factor, radicand, denominator = radical_of(function)
    times, root = "" if latex else "*", polynomial_text(radicand.list(), latex)
    terms = [(n, _power("x", power, latex) if power else "") for power, n in enumerate(plain)]
    top = sum_text([*terms, _term(factor, rf"\sqrt{{{root}}}" if latex else f"sqrt({root})", latex)], times)
    if denominator == 1:
        return top
    number, parts = _factors(denominator, latex)
    parts = [str(number)] * (number != 1) + parts
    if latex:
        bottom = parts[0][1:-1] if not parts[1:] and parts[0].endswith(")") else "".join(parts)
        return rf"\frac{{{top}}}{{{bottom}}}"
    top = f"({top})" if len(plain.coefficients()) + bool(factor) > 1 else top
    return f"{top}/({'*'.join(parts)})" if parts[1:] else f"{top}/{parts[0]}"


def formula_text(function: Algebraic) -> str | None:
    """Write the polynomial that the terms are in the end, and from where, if there is one other than 0."""
    rational = function.rational()
    order = len(rational.denominator) - 1 if rational else 0
    if not rational or not order or POLYNOMIALS(list(rational.denominator)) != POLYNOMIALS([1, -1]) ** order:
        return None
    start = max(0, len(rational.numerator) - order)
    formula = QQ["n"].lagrange_polynomial(list(enumerate(islice(rational.terms(), start, start + order), start)))
    scale = formula.denominator()
    text = sum_text([(c * scale, _power("n", k, False) if k else "") for k, c in enumerate(formula)][::-1], "*")
    return f"a(n) = {text if scale == 1 else f'({text})/{scale}'} for n >= {start}"


def described(polynomial: list[list[int]], terms: list[int], latex: bool) -> str:
    """Write the root of a polynomial that has these terms, or the equation if they are too few to choose one."""
    equation = EQUATIONS(list(map(POLYNOMIALS, polynomial)))
    root = Algebraic.of(equation, POLYNOMIALS(terms), len(terms))
    return algebraic_text(root, latex) if root else f"{equation_text(equation, latex=latex)} = 0"


def recurrence_text(factors: Sequence[Any], start: int, latex: bool = False) -> str:
    """Write ``p0 a(n) + p1 a(n-1) + ... = 0`` with a(n) on the left, and from where it holds."""
    times, terms = "" if latex else "*", []
    for lag, factor in enumerate(factors):
        name, sign = f"a(n-{lag})" if lag else "a(n)", -1 if lag else 1
        if factor.degree() > 0:
            turn = factor.leading_coefficient().sign()
            powers = [(n * turn, _power("n", power, latex) if power else "") for power, n in enumerate(factor)]
            text = sum_text(powers[::-1], times)
            terms.append((sign * turn, f"({text}){times}{name}" if " " in text else f"{text}{times}{name}"))
        else:
            terms.append((sign * factor[0], name))
    condition = rf" \quad (n \geq {start})" if latex else f" for n >= {start}"
    return f"{sum_text(terms[:1], times)} = {sum_text(terms[1:], times)}{condition}"
