"""What the command found out about one class, as text and LaTeX."""

from __future__ import annotations

from sage_finlabel.formats.formulas import polynomial_text
from sage_finlabel.formats.inflations import inflation_lines, simples_text
from sage_finlabel.formats.latex import escaped, named_latex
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
    "insertion-encoding": "regular insertion encoding, {labels:,} labels",
    "counting": "exact counting, since no symmetry of the basis has a regular insertion encoding",
}


def report_head(solution: Solution, length: int) -> str:
    """Return the part of the readable report that is known first."""
    lines = [f"basis: {solution.basis.text(_MOST_PATTERNS) or '[]'}"]
    if terms := solution.terms[: length + 1]:
        lines.append(f"terms (lengths 0 to {len(terms) - 1}): {', '.join(map(str, terms))}")
    return "\n".join(lines)


def report_text(solution: Solution, rules: str = "") -> str:
    """Return the rest of it, around a passage on the rules."""
    lines = []
    if solution.inflations:
        lines.append(_inflations(solution.inflations))
    elif solution.scheme and solution.method == "counting":
        lines.append(_scheme(solution.basis, solution.scheme))
    elif solution.method == "counting" and solution.labels:
        lines.append(f"method: {_METHODS['insertion-encoding'].format(labels=solution.labels)}")
    elif solution.method:
        method = _METHODS[solution.method].format(labels=solution.labels)
        lines.append(f"method: {method.removesuffix('s') if solution.labels == 1 else method}")
        if solution.labels and solution.symmetry and any(solution.symmetry) and solution.method != "counting":
            lines[-1] += f", for the {solution.symmetry.name} of the basis"
    if rules:
        lines.append(rules)
    if function := solution.algebraic:
        from sage_finlabel.formats.functions import algebraic_text, equation_text, formula_text, recurrence_text

        lines.append(f"generating function: {algebraic_text(function)}")
        lines += [f"equation: {equation_text(function.equation())} = 0"] if function.degree == 2 else []
        lines += [f"recurrence: {recurrence_text(*solution.recurrence)}"] if solution.recurrence else []
        lines += [f"formula: {formula}"] if (formula := formula_text(function)) else []
    if growth := solution.growth:
        degree, rate = len(growth.polynomial) - 1, f"growth rate: {growth.approximation:.15g}"
        if degree > _LONGEST_POLYNOMIAL:
            rate += f", algebraic of degree {degree}"
        elif degree > 1:
            rate += f", a root of {polynomial_text(growth.polynomial)}"
        elif growth.polynomial[1] > 1:
            rate += f", exactly {-growth.polynomial[0]}/{growth.polynomial[1]}"
        lines.append(rate)
    return "\n".join(lines)


def report_latex(solution: Solution, length: int, rules: str = "") -> str:
    """Return displayed formulas, after those of the rules."""
    name, lines = named_latex("Av", solution.basis), [rules] if rules else []
    if (scheme := solution.scheme) and len(scheme.moves) <= _MOST_SKELETONS:
        image = f"${named_latex('Av', scheme.symmetry.image(solution.basis))}$, the {scheme.symmetry.name} of "
        lines.append(f"An enumeration scheme for {image * any(scheme.symmetry)}${name}$:")
        lines.append(f"\\[\n{scheme_latex(scheme)}\n\\]")
    if solution.algebraic:
        from sage_finlabel.formats.functions import algebraic_text

        function = algebraic_text(solution.algebraic, latex=True)
        lines.append(f"\\[\n\\sum_{{\\pi \\in {name}}} x^{{|\\pi|}} = {function}\n\\]")
    if terms := solution.terms[: length + 1]:
        lines.append(f"The class ${name}$ is counted from length 0 by {', '.join(map(str, terms))}.")
    return "\n".join(lines)


def _scheme(basis: Basis, scheme: Scheme) -> str:
    lines = [f"method: enumeration scheme, {sum(map(bool, scheme.moves)):,} equations"]
    if len(scheme.moves) <= _MOST_SKELETONS:
        lines[0] += f", for the {scheme.symmetry.name} of the basis" * any(scheme.symmetry)
        lines += scheme_text(basis, scheme).splitlines()[1:]
    else:
        lines[0] += ", which Av(...).enumeration_scheme() prints"
    return "\n  ".join(lines)


def _inflations(system: Inflations) -> str:
    lines = [f"method: finitely many simple permutations: {simples_text(system)}"]
    if len(system.equations) <= _MOST_EQUATIONS:
        return "\n  ".join([*lines, *inflation_lines(system)])
    return f"{lines[0]}\n  a system of {len(system.equations):,} equations, which --proof prints"


def triangle_text(statistic: str, rows: list[list[int]]) -> str:
    lines = [f"  {length}: {', '.join(map(str, row or [0]))}" for length, row in enumerate(rows)]
    return "\n".join([f"by {statistic}, for each length from the value 0:", *lines])


def triangle_latex(statistic: str, rows: list[list[int]]) -> str:
    columns = max(1, *map(len, rows))
    head = rf"n \backslash {escaped(statistic)} & {' & '.join(map(str, range(columns)))} \\ \hline"
    lines = [" & ".join(map(str, [length, *(row or [0])])) + r" \\" for length, row in enumerate(rows)]
    return "\n".join([r"\[", rf"\begin{{array}}{{r|{'r' * columns}}}", head, *lines, r"\end{array}", r"\]"])
