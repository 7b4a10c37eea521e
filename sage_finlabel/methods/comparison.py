"""Whether two classes have the same counts."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count

from sage_finlabel.errors import UnsolvedError
from sage_finlabel.methods.solver import Solver
from sage_finlabel.patterns.symmetry import SYMMETRIES

_STEP = 4  # most classes differ early, where terms are cheap


@dataclass(frozen=True, repr=False)
class WilfEquivalence:
    r"""
    The verdict on two classes. It prints with its reason, and is true or false unless it is open.

    ``status`` is ``"proved"``, ``"refuted"`` or ``"open"``. ``length`` is where the counts first differ, or how far
    they agree; it is ``None`` for a proof.

    EXAMPLES::

        sage: verdict = Av("1234").wilf_equivalence("1324")
        sage: verdict.status, verdict.length, bool(verdict)
        ('refuted', 7, False)
    """

    status: str
    length: int | None
    reason: str

    def __repr__(self) -> str:
        return f"{self.status}: {self.reason}"

    def __bool__(self) -> bool:
        if self.status == "open":
            raise UnsolvedError(f"the question is {self}")
        return self.status == "proved"


def compare(one: Solver, other: Solver, length: int) -> WilfEquivalence:
    """Try symmetry, then the terms up to a length, then the functions."""
    names = [each.solution.basis.name("Av") for each in (one, other)]
    for symmetry in SYMMETRIES:
        if symmetry.image(one.solution.basis) == other.solution.basis:
            relation = f"the {symmetry.name} of" if any(symmetry) else "the same class as"
            return WilfEquivalence("proved", None, f"{names[1]} is {relation} {names[0]}, a symmetry")
    last = -1
    for reach in count(2 * _STEP, _STEP):
        last = length if last < length < reach else reach
        for place, (mine, theirs) in enumerate(zip(one.counts(last), other.counts(last), strict=True)):
            if mine != theirs:
                reason = f"at length {place}, {names[0]} has {mine} permutations and {names[1]} has {theirs}"
                return WilfEquivalence("refuted", place, reason)
        if last < length:
            continue
        # Functions that differ have terms that do, so then the loop goes on until it meets them.
        for name, solver in zip(names, (one, other), strict=True):
            if not solver.has_function():
                reason = f"they agree up to length {last}, but no generating function was proved for {name}"
                return WilfEquivalence("open", last, reason)
        if one.algebraic() == other.algebraic():
            break
    return WilfEquivalence("proved", None, f"{names[0]} and {names[1]} have equal generating functions")
