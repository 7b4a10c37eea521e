"""The search for a candidate that the check accepts. It may guess as it likes: nothing here is trusted."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count
from random import Random
from typing import NamedTuple

from sage_finlabel.kernel.parametric import INFINITE, Box, Label, Parametric, value
from sage_finlabel.kernel.unfolding import Unfolding
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.effort import Effort, ExhaustedError
from sage_finlabel.series.algebraic import ZERO, Algebraic, Fractions, algebraic
from sage_finlabel.series.bivariate import EQUATIONS, Equation, Polynomial, factors
from sage_finlabel.series.check import Candidate, Values, checked_boxes, corner, holds
from sage_finlabel.series.guessing import equation_of, fractions_of, relation, until_found
from sage_finlabel.series.rational import POLYNOMIALS


class ParametricProof(NamedTuple):
    """A candidate that has passed the check. The function is ``constant + x^shift * W(root)``."""

    function: Algebraic
    system: Parametric
    candidate: Candidate
    constant: int
    shift: int


def prove(system: Parametric, constant: int, shift: int, effort: Effort) -> ParametricProof | None:
    """Return the proof of a function, unless the effort runs out first."""
    if not (candidate := _proved_candidate(system, effort)):
        return None
    values = Values(candidate)
    bottom = candidate.initial.denominator * candidate.recurrence.denominator ** values.steps(system.root)
    top = values[system.root] * POLYNOMIALS.gen() ** shift + constant * bottom
    return ParametricProof(algebraic(candidate.initial.theta, top, bottom), system, candidate, constant, shift)


def _proved_candidate(system: Parametric, effort: Effort) -> Candidate | None:
    domain = system.bounds()
    if checked_boxes(system, domain, 1) is None:
        return None
    with suppress(ExhaustedError):
        for order, precision in ((2 + 2 * rung, 20 + 8 * rung + rung**2) for rung in count()):
            current().stage = f"looking for a recurrence of order up to {order}"
            if annihilator := _annihilator(system, domain, order, precision, effort):
                current().stage = f"proving a recurrence of order {annihilator.degree()}"
                candidate = _candidate(system, domain, annihilator, effort.reserve)
                if candidate and holds(system, candidate):
                    return candidate
    return None


def _series(system: Parametric, labels: Sequence[Label], precision: int, effort: Effort) -> list[Polynomial]:
    """Return the series of some labels, each over the power of x that it is known to begin with."""
    needs = [_need(system, label) for label in labels]
    horizon = max(needs) + precision - 1
    effort.spend(len(labels) * precision)
    unfolding, each = Unfolding(system, horizon, labels), 2 + horizon * (40 + horizon) // 6000
    unfolding.fits(effort.left // each)
    effort.spend(unfolding.size * each)
    rows: list[list[int]] = [[] for _ in labels]
    for steps, vector in enumerate(unfolding.vectors(horizon)):
        for node, need in enumerate(needs):
            if need <= steps < need + precision:
                rows[node].append(vector[node])
    return list(map(POLYNOMIALS, rows))


def _need(system: Parametric, label: Label) -> int:
    return value(system.shapes[label[0]].need, label[1:])


def _lines(domain: dict[int, Box], reach: int, length: int) -> Iterator[list[Label]]:
    """Yield the labels along each unbounded axis, from places near a corner."""
    for label in corner(domain, reach + 1):
        box = enumerate(domain[label[0]], 1)
        steps = {axis: label[axis] - low for axis, (low, high) in box if high == INFINITE}
        for axis in steps if sum(steps.values()) <= reach else ():
            if not steps[axis]:
                yield [(*label[:axis], label[axis] + n, *label[axis + 1 :]) for n in range(length)]


def _annihilator(system: Parametric, domain: dict[int, Box], order: int, precision: int, effort: Effort) -> Equation:
    """Return the least Q(x, t) that annihilates a random combination of lines, or ``None``."""
    reach, random = 1 + order // 4, Random(order)
    effort.spend(_size(domain, reach + 1) * order)
    lines = list(_lines(domain, reach, 2 * order + 1))
    if not lines:
        return EQUATIONS.gen()
    labels = list(dict.fromkeys(label for line in lines for label in line))
    series = dict(zip(labels, _series(system, labels, precision, effort), strict=True))
    weights = [random.randrange(1, 1 << 30) for _ in lines]
    mixed = [
        sum(series[label] * w for label, w in zip(across, weights, strict=True)) for across in zip(*lines, strict=True)
    ]
    terms = [POLYNOMIALS(each).padded_list(precision) for each in mixed]
    hankel = [zip(*terms[shift : shift + order + 1], strict=True) for shift in range(order + 1)]
    columns = [POLYNOMIALS([term for row in column for term in row]) for column in hankel]
    found = None
    for size in range(order + 1, 1, -1):
        effort.spend(12 * size * (order + 1) * precision)
        if not (parts := relation(columns[:size], precision, order + 1)):
            break
        found = EQUATIONS(parts)
    return found


def _size(domain: dict[int, Box], side: int) -> int:
    return sum(math.prod(side if high == INFINITE else high - low + 1 for low, high in box) for box in domain.values())


def _candidate(system: Parametric, domain: dict[int, Box], annihilator: Equation, effort: Effort) -> Candidate | None:
    found = factors(annihilator)
    if any(abs(next(part[0] for part in reversed(factor.list()) if part[0])) != 1 for factor, _ in found):
        return None
    theta, recurrence = until_found(lambda precision: _recurrence(found, precision, effort))
    order = len(recurrence.numerators)
    boxes = checked_boxes(system, domain, order)
    assert boxes
    jumps = (form[0] for shape in domain for branch in system.shapes[shape].branches for form in branch.first)
    effort.spend(max([*system.root, *map(abs, jumps)]) ** 3 // 1000)  # the check walks to each child, step by step
    growth = theta.degree * recurrence.denominator.degree() * order
    effort.spend(_size(boxes, 0) * (order + 2) * theta.degree * (30 + growth**2 // 1300))
    labels = corner(domain, order)

    def initial_values(precision: int) -> Fractions | None:
        effort.spend(len(labels) * precision * 4)
        return fractions_of(_series(system, labels, precision, effort), theta, precision)

    initial = until_found(initial_values)
    # The powers of x that were taken out go back in.
    x, slope = POLYNOMIALS.gen(), max(max(system.shapes[shape].need[1:], default=0) for shape in domain)
    shifted = [each * x ** (slope * (order - power)) for power, each in enumerate(recurrence.numerators)]
    values = [each * x ** _need(system, label) for label, each in zip(labels, initial.numerators, strict=True)]
    return Candidate(domain, recurrence._replace(numerators=tuple(shifted)), initial._replace(numerators=tuple(values)))


def _recurrence(
    found: list[tuple[Equation, int]], precision: int, effort: Effort
) -> tuple[Algebraic, Fractions] | None:
    """Return θ, and in its field the factor q of Q whose roots have no pole: no others occur in power series."""
    effort.spend(precision**2 * 5 * len(found))
    whole, generators = EQUATIONS.one(), list[Polynomial]()
    for factor, power in found:
        part = _integral_part(factor, precision)
        generators += part.list()[:-1] if part.degree() < factor.degree() else []
        whole *= part**power
    values = [each.truncate(precision) for each in whole.list()[:-1]]
    generators += [sum(n * each for n, each in enumerate(generators, 1))] if generators[1:] else []
    thetas = sorted(filter(None, (equation_of(each, precision) for each in generators)), key=lambda t: len(str(t)))
    for theta in thetas if generators else [ZERO]:
        if values and (recurrence := fractions_of(values, theta, precision)):
            return theta, recurrence
    return None


def _integral_part(factor: Equation, precision: int) -> Equation:
    """Split a polynomial into a monic one and a unit, one power of x at a time (Weierstrass preparation)."""
    slices = [POLYNOMIALS([part[n] for part in factor.list()]) for n in range(precision)]
    sign = slices[0].leading_coefficient()
    monic, unit = [slices[0] * sign], [POLYNOMIALS(sign)]
    for n in range(1, precision):
        current().check()
        quotient, remainder = (slices[n] - sum(monic[j] * unit[n - j] for j in range(1, n))).quo_rem(monic[0])
        unit.append(quotient)
        monic.append(remainder * sign)
    return EQUATIONS([POLYNOMIALS([each[power] for each in monic]) for power in range(monic[0].degree() + 1)])
