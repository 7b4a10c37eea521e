"""What the command found out about one class, as text and LaTeX."""

from __future__ import annotations

from sage_finlabel.formats.formulas import polynomial_text
from sage_finlabel.formats.inflations import inflation_lines, simples_text
from sage_finlabel.formats.latex import named_latex
from sage_finlabel.formats.schemes import scheme_latex, scheme_text
from sage_finlabel.kernel.inflations import Inflations
from sage_finlabel.kernel.schemes import Scheme
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.basis import Basis

_MOST_PATTERNS = 100
_LONGEST_POLYNOMIAL = 12
_MOST_SKELETONS, _MOST_EQUATIONS = 8, 20
_METHODS = {
    "generating-tree": "finitely labeled generating tree, {labels:,} labels",
    "insertion-encoding": "regular insertion encoding, {labels:,} states",
    "counting": "exact counting, since no symmetry of the basis has a regular insertion encoding",
}


def report_text(solution: Solution, length: int, rules: str = "") -> str:
    """Return the readable report, around a passage on the rules."""
    lines = [f"basis: {solution.basis.text(_MOST_PATTERNS) or '[]'}"]
    if solution.inflations:
        lines.append(_inflations(solution.inflations))
    elif solution.scheme and solution.method == "counting":
        lines.append(_scheme(solution.basis, solution.scheme))
    elif solution.method:
        method = _METHODS[solution.method].format(labels=solution.labels)
        lines.append(f"method: {method.removesuffix('s') if solution.labels == 1 else method}")
        lines += [f"symmetry: {solution.symmetry.name}"] if solution.symmetry else []
    if rules:
        lines.append(rules)
    if function := solution.algebraic:
        from sage_finlabel.formats.functions import algebraic_text, equation_text, recurrence_text

        lines.append(f"generating function: {algebraic_text(function)}")
        lines += [f"equation: {equation_text(function.equation())} = 0"] if function.degree == 2 else []
        lines += [f"recurrence: {recurrence_text(*solution.recurrence)}"] if solution.recurrence else []
    if growth := solution.growth:
        degree, rate = len(growth.polynomial) - 1, f"growth rate: {growth.approximation:.15g}"
        if degree > _LONGEST_POLYNOMIAL:
            rate += f", algebraic of degree {degree}"
        elif degree > 1:
            rate += f", a root of {polynomial_text(growth.polynomial)}"
        elif growth.polynomial[1] > 1:
            rate += f", exactly {-growth.polynomial[0]}/{growth.polynomial[1]}"
        lines.append(rate)
    if terms := solution.terms[: length + 1]:
        lines.append(f"terms (lengths 0 to {len(terms) - 1}): {', '.join(map(str, terms))}")
    return "\n".join(lines)


def report_latex(solution: Solution, length: int, rules: str = "") -> str:
    """Return displayed formulas, after those of the rules."""
    name, formulas = named_latex("Av", solution.basis), [rules] if rules else []
    if solution.scheme and len(solution.scheme.moves) <= _MOST_SKELETONS:
        formulas.append(scheme_latex(solution.scheme))
    if solution.algebraic:
        from sage_finlabel.formats.functions import algebraic_text

        formulas.append(rf"\sum_{{\pi \in {name}}} x^{{|\pi|}} = {algebraic_text(solution.algebraic, latex=True)}")
    lines = [f"\\[\n{formula}\n\\]" for formula in formulas]
    if terms := solution.terms[: length + 1]:
        lines.append(f"The class ${name}$ is counted from length 0 by {', '.join(map(str, terms))}.")
    return "\n".join(lines)


def _scheme(basis: Basis, scheme: Scheme) -> str:
    lines = [f"method: enumeration scheme, {sum(map(bool, scheme.moves)):,} equations"]
    if len(scheme.moves) <= _MOST_SKELETONS:
        lines += scheme_text(basis, scheme).splitlines()[1:]
    else:
        lines[0] += ", which Av(...).enumeration_scheme() prints"
    return "\n  ".join(lines) + f"\nsymmetry: {scheme.symmetry.name}"


def _inflations(system: Inflations) -> str:
    lines = [f"method: finitely many simple permutations: {simples_text(system)}"]
    if len(system.equations) <= _MOST_EQUATIONS:
        return "\n  ".join([*lines, *inflation_lines(system)])
    return f"{lines[0]}\n  a system of {len(system.equations):,} equations, which --proof prints"
