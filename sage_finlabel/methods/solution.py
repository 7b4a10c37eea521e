"""What is known of one class: the one result behind the command's report, a pickle and a survey's row."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from sage_finlabel.kernel.inflations import Inflations
from sage_finlabel.kernel.schemes import Scheme
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.symmetry import Symmetry

if TYPE_CHECKING:
    from sage_finlabel.series.algebraic import Algebraic
    from sage_finlabel.series.growth import GrowthRate
    from sage_finlabel.series.rational import RationalFunction


@dataclass
class Solution:
    """A field is set only once it is complete, so a solution that stopped at a limit is still true."""

    basis: Basis
    method: str | None = None
    symmetry: Symmetry | None = None
    labels: int | None = None
    scheme: Scheme | None = None
    inflations: Inflations | None = None
    algebraic: Algebraic | None = None
    recurrence: tuple[list[Any], int] | None = None  # only for a report
    growth: GrowthRate | None = None
    terms: list[int] = field(default_factory=list)

    @property
    def function(self) -> RationalFunction | None:
        return self.algebraic.rational() if self.algebraic else None

    def to_json(self, length: int | None = None, error: str | None = None) -> dict[str, Any]:
        """Return the object of ``--json``."""
        return {
            "basis": self.basis.to_json(),
            "method": self.method,
            "symmetry": self.symmetry and self.symmetry.name,
            "labels": self.labels,
            "generating_function": self.function and {k: list(v) for k, v in self.function._asdict().items()},
            "growth_rate": self.growth and self.growth.approximation,
            "terms": self.terms[: None if length is None else length + 1],
            "error": error,
            "scheme": self.scheme and self.scheme.to_json(),
            "algebraic_function": self.algebraic and {"minimal_polynomial": list(map(list, self.algebraic.polynomial))},
        }

    def saved(self) -> dict[str, Any]:
        """Return that object, with the first terms that tell the function from the other roots of its polynomial."""
        return self.to_json() | {"start": self.algebraic and list(self.algebraic.start)}

    def restore(self, saved: dict[str, Any]) -> None:
        """Take from an earlier ``saved`` the parts that may have taken hours."""
        from sage_finlabel.series.algebraic import Algebraic
        from sage_finlabel.series.rational import RationalFunction

        self.terms += saved["terms"][len(self.terms) :]
        if saved.get("scheme"):
            self.scheme = self.scheme or Scheme.from_json(saved["scheme"])
        if parts := saved["generating_function"]:
            function = RationalFunction(tuple(parts["numerator"]), tuple(parts["denominator"]))
            self.algebraic = Algebraic.of_rational(function)
        elif parts := saved.get("algebraic_function"):
            self.algebraic = Algebraic(tuple(map(tuple, parts["minimal_polynomial"])), tuple(saved["start"]))
