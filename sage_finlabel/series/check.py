"""
The trusted checks of a candidate solution. The argument is in ``docs/engine.rst``.

The equations ``W(label) = [it accepts] + x * (the sum of W over its children)`` have one solution in power series.
So has a system of inflations, among those with no constant terms.
"""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import product
from typing import NamedTuple

from sage_finlabel.kernel.inflations import Inflations
from sage_finlabel.kernel.parametric import INFINITE, Box, Branch, Label, Parametric, extremes, value
from sage_finlabel.runtime.budget import current
from sage_finlabel.series.algebraic import Fractions
from sage_finlabel.series.bivariate import EQUATIONS, Equation
from sage_finlabel.series.rational import POLYNOMIALS


class Candidate(NamedTuple):
    """A series for each label in ``domain``: given near its corners, and by q along every unbounded axis."""

    domain: dict[int, Box]
    recurrence: Fractions  # the coefficients of q from t^0, without its leading 1
    initial: Fractions  # in the order of ``corner``

    @property
    def order(self) -> int:
        return len(self.recurrence.numerators)


def corner(domain: dict[int, Box], side: int) -> list[Label]:
    """Return the labels that are less than ``side`` steps along each unbounded axis."""
    return [
        (shape, *numbers)
        for shape, box in domain.items()
        for numbers in product(*(range(low, low + side if high == INFINITE else high + 1) for low, high in box))
    ]


def checked_boxes(system: Parametric, domain: dict[int, Box], order: int) -> dict[int, Box] | None:
    """Return the boxes on which the equations imply all the others, or ``None`` if a rule allows no such bound."""
    boxes = {}
    for shape, box in domain.items():
        offsets = [_offsets(branch, box, domain) for branch in system.shapes[shape].branches]
        if shape < 0 or None in offsets:
            return None
        starts = [max([low, *(each[axis] for each in offsets if each)]) for axis, (low, _) in enumerate(box)]
        # From its start on, each equation is annihilated by ((t - 1) q)^2, whose order is 2 * order + 2.
        ends = [
            start + 2 * order + 1 if high == INFINITE else high for start, (_, high) in zip(starts, box, strict=True)
        ]
        boxes[shape] = tuple((low, end) for (low, _), end in zip(box, ends, strict=True))
    return boxes


def _offsets(branch: Branch, parents: Box, domain: dict[int, Box]) -> list[int] | None:
    """Return where a branch becomes regular on each axis: from there on it is absent, or only grows in step."""
    if (box := branch.among(parents)) is None:
        return []
    free = [high == INFINITE for _, high in domain.get(branch.target, ())]
    offsets = []
    for axis, (low, high) in enumerate(box):
        if high < INFINITE:
            offsets.append(high + 1)
            continue
        longer, oftener = branch.length[axis + 1], branch.times[axis + 1]
        if longer not in (0, 1) or oftener < 0 or (longer and oftener):
            return None
        for end in (branch.first, branch.last()) if branch.target in domain else ():
            moves = [(form[axis + 1], is_free) for form, is_free in zip(end, free, strict=True) if form[axis + 1]]
            if moves not in ([], [(1, True)]):
                return None
        growing = [form for form in (branch.length, branch.times) if form[axis + 1]]
        offsets.append(low + max([0, *(1 - extremes(form, box)[0] for form in growing)]))
    return offsets


class Values:
    """The candidate at each label, as a numerator over ``D * E^steps``, with D and E its two denominators."""

    def __init__(self, candidate: Candidate) -> None:
        self._domain, self._order = candidate.domain, candidate.order
        self._modulus = candidate.initial.theta.equation()
        _, numerators, scale = candidate.recurrence
        self._factors = [-each * scale ** (self._order - 1 - power) for power, each in enumerate(numerators)]
        pairs = zip(corner(self._domain, self._order), candidate.initial.numerators, strict=True)
        self._known = {label: each * scale ** self.steps(label) for label, each in pairs}

    def __contains__(self, label: Label) -> bool:
        box = self._domain.get(label[0])
        return box is not None and all(low <= n <= high for n, (low, high) in zip(label[1:], box, strict=True))

    def steps(self, label: Label) -> int:
        return sum(
            n - low for n, (low, high) in zip(label[1:], self._domain[label[0]], strict=True) if high == INFINITE
        )

    def __getitem__(self, label: Label) -> Equation:
        if label not in self._known:
            axes = enumerate(self._domain[label[0]], 1)
            axis, low = next((n, low) for n, (low, high) in axes if high == INFINITE and label[n] >= low + self._order)
            line = [(*label[:axis], n, *label[axis + 1 :]) for n in range(low, label[axis] + 1)]
            for place in range(self._order, len(line)):
                if line[place] not in self._known:
                    current().check()
                    pairs = zip(self._factors, line[place - self._order : place], strict=True)
                    total = sum((factor * self[each] for factor, each in pairs if factor), EQUATIONS.zero())
                    self._known[line[place]] = total % self._modulus
        return self._known[label]


def holds(system: Parametric, candidate: Candidate) -> bool:
    """Decide exactly whether the candidate is the solution, on a domain that holds the root."""
    domain, recurrence, initial = candidate
    boxes, values = checked_boxes(system, domain, candidate.order), Values(candidate)
    if boxes is None or system.root not in values or recurrence.theta != initial.theta:
        return False
    if not (recurrence.are_power_series() and initial.are_power_series()):
        return False
    x = POLYNOMIALS.gen()
    for label in corner(boxes, 0):
        current().check()
        shape, sums = system.shapes[label[0]], defaultdict[int, Equation](EQUATIONS.zero)
        for branch in shape.branches:
            times = value(branch.times, label[1:])
            for child in branch.run(label[1:]) if times else ():
                if times < 0 or child not in values:
                    return False
                sums[values.steps(child)] += values[child] if times == 1 else values[child] * times
        # The difference of the two sides, brought to one denominator by Horner's rule.
        own, difference = values.steps(label), EQUATIONS(initial.denominator * int(shape.accepts))
        for steps in range(max([own, *sums]) + 1):
            difference = difference * recurrence.denominator if steps and difference else difference
            difference += sums[steps] * x if steps in sums else 0
            difference -= values[label] if steps == own else 0
        if difference:
            return False
    return True


def solves(system: Inflations, solution: Fractions) -> bool:
    """Decide exactly whether x times these fractions are the series of a system."""
    theta, values, bottom = solution
    if len(values) != len(system.equations) or not solution.are_power_series():
        return False
    for own, terms in zip(values, system.equations, strict=True):
        # Over x and times the square of the denominator: by the number of factors, a term is 1, A, or x * A * B.
        sums = [EQUATIONS.zero(), -own, EQUATIONS.zero()]
        for factors, _ in terms:
            current().check()
            sums[len(factors)] += math.prod(values[each] for each in factors)
        if ((sums[0] * bottom + sums[1]) * bottom + sums[2] * POLYNOMIALS.gen()) % theta.equation():
            return False
    return True
