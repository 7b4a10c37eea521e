"""What the command found out about one class, as text and LaTeX."""

from __future__ import annotations

from sage_finlabel.formats.formulas import function_text, polynomial_text, recurrence_text
from sage_finlabel.formats.latex import named_latex
from sage_finlabel.formats.schemes import scheme_latex, scheme_text
from sage_finlabel.kernel.schemes import Scheme
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.basis import Basis

_MOST_PATTERNS = 100
_LONGEST_POLYNOMIAL = 12
_MOST_SKELETONS = 8
_METHODS = {
    "generating-tree": "finitely labeled generating tree, {labels:,} labels",
    "insertion-encoding": "regular insertion encoding, {labels:,} states",
    "counting": "exact counting, since no symmetry of the basis has a regular insertion encoding",
}


def report_text(solution: Solution, length: int, rules: str = "") -> str:
    """Return the readable report, around a passage on the rules."""
    lines = [f"basis: {solution.basis.text(_MOST_PATTERNS) or '[]'}"]
    if solution.scheme and solution.method == "counting":
        lines.append(_scheme(solution.basis, solution.scheme))
    elif solution.method:
        method = _METHODS[solution.method].format(labels=solution.labels)
        lines.append(f"method: {method.removesuffix('s') if solution.labels == 1 else method}")
        lines += [f"symmetry: {solution.symmetry.name}"] if solution.symmetry else []
    if rules:
        lines.append(rules)
    if solution.function:
        lines.append(f"generating function: {function_text(*solution.function)}")
        lines.append(f"recurrence: {recurrence_text(*solution.function)}")
    if growth := solution.growth:
        degree, rate = len(growth.polynomial) - 1, f"growth rate: {growth.approximation:.15g}"
        if degree > _LONGEST_POLYNOMIAL:
            rate += f", algebraic of degree {degree}"
        elif degree > 1:
            rate += f", a root of {polynomial_text(growth.polynomial)}"
        lines.append(rate)
    if terms := solution.terms[: length + 1]:
        lines.append(f"terms (lengths 0 to {len(terms) - 1}): {', '.join(map(str, terms))}")
    return "\n".join(lines)


def report_latex(solution: Solution, length: int, rules: str = "") -> str:
    """Return displayed formulas, after those of the rules."""
    name, formulas = named_latex("Av", solution.basis), [rules] if rules else []
    if solution.scheme and len(solution.scheme.moves) <= _MOST_SKELETONS:
        formulas.append(scheme_latex(solution.scheme))
    if solution.function:
        formulas.append(rf"\sum_{{\pi \in {name}}} x^{{|\pi|}} = {function_text(*solution.function, latex=True)}")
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
