"""The search for the solution of a system of inflations. Only its check is trusted."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import NamedTuple

from sage_finlabel.kernel.inflations import Inflations
from sage_finlabel.runtime.effort import Effort, ExhaustedError
from sage_finlabel.series.algebraic import ZERO, Algebraic, Fractions, algebraic
from sage_finlabel.series.check import solves
from sage_finlabel.series.guessing import equation_of, fractions_of, until_found
from sage_finlabel.series.rational import POLYNOMIALS


class InflationProof(NamedTuple):
    """The solution holds each series of the system over x."""

    function: Algebraic
    system: Inflations
    solution: Fractions


def prove(system: Inflations, effort: Effort) -> InflationProof | None:
    """Return the proof of the function, which is 1 plus the last series. It exists, but may take too much effort."""
    with suppress(ExhaustedError):
        solution = until_found(partial(_solution, system, [[0] for _ in system.equations], effort.reserve))
        theta, numerators, denominator = solution
        top = numerators[-1] * POLYNOMIALS.gen() + denominator
        return InflationProof(algebraic(theta, top, denominator), system, solution)
    return None


def _solution(system: Inflations, table: list[list[int]], effort: Effort, precision: int) -> Fractions | None:
    terms = sum(map(len, system.equations))
    effort.spend(precision * (1500 + 10 * len(table) + terms * (1 + precision // 20 + precision**2 // 10_000)))
    while len(table[0]) <= precision:
        system.extend(table)
    values = [POLYNOMIALS(row[1:]) for row in table]
    # The field is nearly always that of the function, and otherwise that of a combination of all the series.
    for generator in (values[-1], sum(number * each for number, each in enumerate(values, 1))):
        if not (theta := equation_of(generator, precision)):
            break
        found = fractions_of(values, theta if theta.degree > 1 else ZERO, precision)
        if found and solves(system, found):
            return found
    return None
