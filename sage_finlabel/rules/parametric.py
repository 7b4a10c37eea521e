"""The source of rules with parameters."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import islice

from sage.rings.integer import Integer

from sage_finlabel.errors import FinLabelError, InvalidInputError, ResourceLimitError, UnsolvedError, quote
from sage_finlabel.formats.cases import Cases
from sage_finlabel.formats.functions import algebraic_text
from sage_finlabel.kernel.parametric import OUTSIDE, Box, Label, value
from sage_finlabel.kernel.unfolding import Unfolding
from sage_finlabel.rules.sources import OpenSource
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.effort import Effort
from sage_finlabel.runtime.limits import MAX_CHILDREN, MAX_PARAMETER, as_integer, enforce
from sage_finlabel.runtime.threads import require_main
from sage_finlabel.series.algebraic import FiniteProof, Proof
from sage_finlabel.series.candidates import prove
from sage_finlabel.series.check import checked_boxes
from sage_finlabel.series.rational import RationalFunction

_FIRST_CHILDREN = 2000  # so many are looked at when the rules are made, which finds most mistakes


class ParametricSource(OpenSource):
    """A label is a number, a name, or a tuple of those."""

    most_children = 30_000

    def __init__(self, cases: Cases) -> None:
        super().__init__()
        self._proof: Proof | None = None
        self.cases, self.parametric, self._text = cases, cases.system(), cases.text()
        self._require_rule(cases.root, "the root")
        queue, room = [cases.root], _FIRST_CHILDREN
        for label in queue:
            if (room := room - self._child_count(label)) < 0 or max(label) > _FIRST_CHILDREN:
                break
            queue += [child for child in dict.fromkeys(self._children(label)) if child not in queue]

    def roots(self) -> Sequence[Hashable]:
        return [self.shown(self.cases.root)]

    def children(self, label: Hashable) -> Sequence[Hashable]:
        if (inner := self._read(label)) is None or not self._has_rule(inner):
            raise InvalidInputError(f"the label {quote(label)} has no rule")
        enforce(self._child_count(inner), MAX_CHILDREN, f"the number of children of {quote(label)}")
        return tuple(map(self.shown, self._children(inner)))

    def has(self, label: Hashable) -> bool:
        inner, boxes = self._read(label), self._bounds
        if inner is None or inner[0] not in boxes:
            return False
        return all(low <= n <= high for n, (low, high) in zip(inner[1:], boxes[inner[0]], strict=True)) and super().has(
            label
        )

    def level_sizes(self, levels: int) -> list[int]:
        last = max(0, levels - 1)
        try:
            return list(islice(Unfolding.whole(self.parametric, last).terms(0, last), levels))
        except ValueError as error:
            if isinstance(error, FinLabelError):  # there is no compiled kernel
                return super().level_sizes(levels)
            for _ in self.rules():  # until it meets the label that is outside the rules, and names it
                pass
            raise

    def proof(self) -> Proof:
        require_main("the search for an algebraic function")
        self._proof = self._proof or self._search()
        return self._proof

    @property
    def rational_function(self) -> RationalFunction:
        if not (function := self.proof().function.rational()):
            shown = algebraic_text(self.proof().function)
            raise UnsolvedError(f"the generating function is not rational; algebraic_function() gives it: {shown}")
        return function

    def _search(self) -> Proof:
        """The bounds may hold more labels than there are, so the rules may be finite though no candidate is found."""
        try:
            if proof := prove(self.parametric, 0, 1, Effort.thorough(current().patience())):
                return proof
        except ValueError as error:  # a label within the bounds has no rule, and listing says so if it is reached
            if isinstance(error, FinLabelError):
                raise
        try:
            return FiniteProof(FiniteProof.of(system := self.system).function.without_constant(), system)
        except ResourceLimitError as error:
            if error.limit not in (None, "max_states"):
                raise
        failure, advice = "no generating function was proved for these rules", "level_sizes(n) works regardless"
        if checked_boxes(self.parametric, self._bounds, 1) is None:
            raise UnsolvedError(
                f"{failure}; {advice}. The reason: the proof needs each parameter to pass, with the factor 1, to at "
                "most one number at each end of a run, and the length or power of a run to grow only in step with it"
            )
        raise current().unsolved(failure, advice)

    @cached_property
    def _bounds(self) -> dict[int, Box]:
        return self.parametric.bounds()

    def shown(self, label: Label) -> Hashable:
        """Return a label as users see it."""
        parts = self.cases.parts(label[0], list(map(Integer, label[1:])))
        return parts[0] if len(parts) == 1 else tuple(parts)

    def _read(self, label: object) -> Label | None:
        parts = label if isinstance(label, tuple) and len(label) > 1 else (label,)
        template = tuple(part if isinstance(part, str) else None for part in parts)
        numbers = [number for part in parts if (number := as_integer(part)) is not None]
        is_known = template in self.cases.templates and len(numbers) == template.count(None)
        return (self.cases.templates.index(template), *numbers) if is_known else None

    def _child_count(self, label: Label) -> int:
        count, numbers = 0, label[1:]
        for branch in self.parametric.shapes[label[0]].branches:
            if any(branch.run(numbers)):
                if (times := value(branch.times, numbers)) < 0:
                    raise InvalidInputError(f"the label {self._name(label)} has a child {times} times")
                count += times * value(branch.length, numbers)
        return count

    def _children(self, label: Label) -> list[Label]:
        children = list(self.parametric.children(label))
        for child in dict.fromkeys(children):
            current().check()
            if not self._has_rule(child):
                self._require_rule(child, f"a child of {self._name(label)}")
        return children

    def _has_rule(self, label: Label) -> bool:
        enforce(max(label), MAX_PARAMETER, "a number in a label")
        branches = self.parametric.shapes[label[0]].branches
        return min(label) >= 0 and not any(each.target == OUTSIDE and any(each.run(label[1:])) for each in branches)

    def _require_rule(self, label: Label, role: str) -> None:
        if not self._has_rule(label):
            reason = ": its numbers must be 0 or more" if min(label) < 0 else ""
            raise InvalidInputError(f"the label {self._name(label)}, {role}, has no rule{reason}")

    def _name(self, label: Label) -> str:
        return self.cases.label_text(label[0], label[1:])

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ParametricSource) and other._text == self._text
