"""What the command found out about one class, as text, JSON and LaTeX."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from sage_finlabel.output.formulas import Coefficients, function_text, polynomial_text, recurrence_text
from sage_finlabel.output.latex import named_latex
from sage_finlabel.patterns.basis import Basis, basis_text

_MOST_PATTERNS = 100
_LONGEST_POLYNOMIAL = 12
_METHODS = {
    "generating-tree": "finitely labeled generating tree, {labels:,} labels",
    "insertion-encoding": "regular insertion encoding, {labels:,} states",
    "counting": "exact counting, since no symmetry of the basis has a regular insertion encoding",
}


@dataclass
class Report:
    """The fields are filled in as they are found, so a report that stopped at a limit is still true."""

    basis: Basis
    method: str | None = None
    symmetry: str | None = None
    labels: int | None = None
    function: tuple[Coefficients, Coefficients] | None = None
    growth_rate: float | None = None
    growth_polynomial: Coefficients = ()
    terms: list[int] = field(default_factory=list)
    error: str | None = None

    def to_json(self) -> dict[str, Any]:
        """Return the object of ``--json``."""
        parts = self.function and dict(zip(("numerator", "denominator"), map(list, self.function), strict=True))
        return {
            "basis": [list(pattern) for pattern in self.basis],
            "method": self.method,
            "symmetry": self.symmetry,
            "labels": self.labels,
            "generating_function": parts,
            "growth_rate": self.growth_rate,
            "terms": self.terms,
            "error": self.error,
        }

    def to_text(self, rules: str = "") -> str:
        """Return the readable report, around a passage on the rules."""
        lines = [f"basis: {basis_text(self.basis, _MOST_PATTERNS) or '[]'}"]
        if self.method:
            method = _METHODS[self.method].format(labels=self.labels)
            lines.append(f"method: {method.removesuffix('s') if self.labels == 1 else method}")
        if self.symmetry:
            lines.append(f"symmetry: {self.symmetry}")
        if rules:
            lines.append(rules)
        if self.function:
            lines.append(f"generating function: {function_text(*self.function)}")
            lines.append(f"recurrence: {recurrence_text(*self.function)}")
        if self.growth_rate is not None:
            degree, rate = len(self.growth_polynomial) - 1, f"growth rate: {self.growth_rate:.15g}"
            if degree > _LONGEST_POLYNOMIAL:
                rate += f", algebraic of degree {degree}"
            elif degree > 1:
                rate += f", a root of {polynomial_text(self.growth_polynomial)}"
            lines.append(rate)
        if self.terms:
            lines.append(f"terms (lengths 0 to {len(self.terms) - 1}): {self._terms()}")
        return "\n".join(lines)

    def to_latex(self, rules: str = "") -> str:
        """Return displayed formulas, after those of the rules."""
        name, formulas = named_latex("Av", self.basis), [rules] if rules else []
        if self.function:
            formulas.append(rf"\sum_{{\pi \in {name}}} x^{{|\pi|}} = {function_text(*self.function, latex=True)}")
        terms = [f"The class ${name}$ is counted from length 0 by {self._terms()}."] if self.terms else []
        return "\n".join([*(f"\\[\n{formula}\n\\]" for formula in formulas), *terms])

    def _terms(self) -> str:
        return ", ".join(map(str, self.terms))
