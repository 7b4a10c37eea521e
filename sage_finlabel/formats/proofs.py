"""A proof as text: all that a referee needs to check it with another program."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatch

from sage_finlabel.formats.formulas import form_text, polynomial_text, sum_text
from sage_finlabel.formats.functions import algebraic_text, equation_text, series_text
from sage_finlabel.formats.inflations import inflation_lines, simples_text
from sage_finlabel.kernel.parametric import INFINITE, Box, Branch, constant, extremes, plus
from sage_finlabel.runtime.budget import current
from sage_finlabel.series.algebraic import Algebraic, FiniteProof, Proof
from sage_finlabel.series.bivariate import Equation
from sage_finlabel.series.candidates import ParametricProof
from sage_finlabel.series.check import checked_boxes, corner
from sage_finlabel.series.inflations import InflationProof
from sage_finlabel.series.proof import minimal_polynomial


def proof_text(proof: Proof) -> str:
    lines = []
    for line in _lines(proof):
        current().check()
        lines.append(line)
    return "\n".join([*lines, f"In closed form: {algebraic_text(proof.function)}"])


@singledispatch
def _lines(proof: Proof) -> Iterator[str]:
    raise NotImplementedError


@_lines.register
def _finite(proof: FiniteProof) -> Iterator[str]:
    graph = proof.system.quotient
    yield "The system, which has one solution in power series:"
    for node in range(len(graph)):
        targets = graph.targets(node)
        children = sum_text(((targets.count(each), f"W{each}") for each in sorted(set(targets))), "*")
        yield f"  W{node} = {int(graph.accepts(node))} + x*({children})"
    order = len(polynomial := minimal_polynomial(graph)) - 1
    yield "Written as W = v + x*M*W, it has q(M)*v = 0, checked over the integers in every entry, for"
    yield f"  q(x) = {polynomial_text(polynomial[::-1])}"
    yield f"So q is a recurrence for the terms of W0, which begin {', '.join(map(str, proof.system.terms(0, order)))}."
    yield f"The function is W0{'' if proof.function.start[0] == graph.accepts(0) else ' - 1'}."


@_lines.register
def _parametric(proof: ParametricProof) -> Iterator[str]:
    _, system, candidate, plus_constant, shift = proof
    domain, recurrence, initial = candidate
    yield "The system, which has one solution in power series (a condition in square brackets is 1 or 0):"
    for shape, box in domain.items():
        names = [f"k{axis}" for axis in range(1, len(box) + 1)]
        terms = filter(None, (_branch_text(branch, box, names) for branch in system.shapes[shape].branches))
        right = f"{int(system.shapes[shape].accepts)} + x*({' + '.join(terms) or 0})"
        yield f"  {_call(shape, names)} = {right}{' for ' * bool(box)}{_box_text(box, names)}"
    yield from _field(initial.theta)
    yield "The recurrence q, along each unbounded parameter, where t is the shift:"
    yield f"  q = t^{candidate.order} + (the sum of c_j*t^j)/({polynomial_text(recurrence.denominator.list())})"
    yield from (f"  c_{power} = {_element(each)}" for power, each in enumerate(recurrence.numerators))
    yield f"The initial values, with D = {polynomial_text(initial.denominator.list())}:"
    for (shape, *numbers), each in zip(corner(domain, candidate.order), initial.numerators, strict=True):
        yield f"  D*{_call(shape, list(map(str, numbers)))} = {_element(each)}"
    yield "These and q's coefficients are power series. The equations hold exactly, in the field, on the box:"
    for shape, box in (checked_boxes(system, domain, candidate.order) or {}).items():
        yield f"  {_call(shape, [f'{low}..{high}' if low < high else str(low) for low, high in box])}"
    yield f"On the last {2 * candidate.order + 2} values of each unbounded parameter, and beyond them,"
    yield "((t - 1)*q)^2 annihilates both sides. So the equations hold everywhere."
    root = _call(system.root[0], list(map(str, system.root[1:])))
    yield f"The function is {sum_text([(plus_constant, ''), (1, 'x*' * shift + root)], '*')}."


@_lines.register
def _inflations(proof: InflationProof) -> Iterator[str]:
    theta, numerators, denominator = proof.solution
    yield f"The simple permutations: {simples_text(proof.system)}."
    yield "No longer one exists, since two lengths in a row past 2 have none (Schmerl and Trotter)."
    yield "The system, which has one solution in power series with no constant terms:"
    yield from (f"  {line}" for line in inflation_lines(proof.system))
    yield from _field(theta)
    yield f"The solution, with D = {polynomial_text(denominator.list())}:"
    yield from (f"  D*S{number}/x = {_element(each)}" for number, each in enumerate(numerators))
    yield "Each S/x is a power series, and the equations hold exactly in the field."


def _field(theta: Algebraic) -> Iterator[str]:
    if theta.degree == 1:
        yield "The field: QQ(x)."
    else:
        yield f"The field: QQ(x)(y), where y = {series_text(theta)} is the root of"
        yield f"  {equation_text(theta.equation(), 'y')}"


def _element(numerator: Equation) -> str:
    powers = ["", "*y", *(f"*y^{power}" for power in range(2, numerator.degree() + 1))]
    parts = zip(numerator.list(), powers, strict=False)
    return " + ".join(f"({polynomial_text(part.list())}){power}" for part, power in parts if part) or "0"


def _call(shape: int, arguments: list[str]) -> str:
    return f"W{shape}({', '.join(arguments)})" if arguments else f"W{shape}"


def _box_text(box: Box, names: list[str]) -> str:
    return ", ".join(
        f"{name} = {low}" if low == high else f"{name} >= {low}" if high == INFINITE else f"{low} <= {name} <= {high}"
        for name, (low, high) in zip(names, box, strict=True)
    )


def _branch_text(branch: Branch, parents: Box, names: list[str]) -> str:
    """Write a run of children, or nothing if no parent has it."""
    box = branch.among(parents)
    if box is None or extremes(branch.length, box)[1] < 1:
        return ""
    forms = [(*form, step) for form, step in zip(branch.first, branch.step, strict=True)]
    text, one = _call(branch.target, [form_text(form, [*names, "i"]) for form in forms]), constant(1, len(names))
    if branch.length != one or any(branch.step):
        text = f"sum({text}, i=0..{form_text(plus(branch.length, -1), names)})"
    if branch.times != one:
        text = f"({form_text(branch.times, names)})*{text}"
    narrower = [axis for axis, bounds in enumerate(box) if bounds != parents[axis]]
    return f"[{_box_text(tuple(box[n] for n in narrower), [names[n] for n in narrower])}]*{text}" if narrower else text
