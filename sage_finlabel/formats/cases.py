"""Rules with parameters as people write them: a case a line. This prints them, and turns them into a system."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sage_finlabel.errors import InvalidInputError
from sage_finlabel.formats.formulas import form_text
from sage_finlabel.formats.latex import escaped
from sage_finlabel.kernel.parametric import (
    INFINITE,
    OUTSIDE,
    Box,
    Branch,
    Label,
    Parametric,
    Shape,
    constant,
    overlap,
    plus,
)
from sage_finlabel.runtime.budget import current

Template = tuple[str | None, ...]  # the parts of a label: names, and ``None`` for each number


class Case(NamedTuple):
    """The rule for the labels of a shape that have the numbers in ``head``. Its other items name the parameters."""

    shape: int
    head: tuple[int | str, ...]
    branches: tuple[Branch, ...]

    @property
    def box(self) -> Box:
        return tuple((each, each) if isinstance(each, int) else (0, INFINITE) for each in self.head)


class Cases(NamedTuple):
    """Where two cases fit a label, the more special one holds."""

    templates: tuple[Template, ...]
    root: Label
    cases: tuple[Case, ...]

    def parts(self, shape: int, numbers: Sequence[object]) -> list[object]:
        """Return a label's names, with these in the places of its numbers."""
        rest = iter(numbers)
        return [next(rest) if name is None else name for name in self.templates[shape]]

    def label_text(self, shape: int, numbers: Sequence[object]) -> str:
        return f"({','.join(map(str, self.parts(shape, numbers)))})"

    def text(self) -> str:
        """Write them so that they read back the same."""
        lines = [
            f"{self.label_text(case.shape, case.head)} ~> {''.join(self._children(case, '...'))}".rstrip()
            for case in self.cases
        ]
        return "\n".join([f"root {self.label_text(self.root[0], self.root[1:])}", *lines])

    def latex(self) -> str:
        safe = self._replace(templates=tuple(tuple(n and escaped(n) for n in each) for each in self.templates))
        rows = [rf"\mbox{{root}} & & {safe.label_text(self.root[0], self.root[1:])}"]
        for case in self.cases:
            children = list(safe._children(case, r"\cdots ", "^{{{}}}".format)) or [r"\emptyset"]
            for start in range(0, len(children), 3):
                head = "& & " if start else rf"{safe.label_text(case.shape, case.head)} & \leadsto & "
                rows.append(head + "".join(children[start : start + 3]))
        return "\\begin{array}{rcl}\n" + " \\\\\n".join(rows) + "\n\\end{array}"

    def system(self) -> Parametric:
        shapes = []
        for shape, template in enumerate(self.templates):
            arity, cases = template.count(None), [case for case in self.cases if case.shape == shape]
            self._refuse_overlaps(cases)
            branches: list[Branch] = []
            left: list[Box] = [((0, INFINITE),) * arity]
            for case in sorted(cases, key=lambda case: sum(isinstance(each, str) for each in case.head)):
                own = [common for box in left if (common := overlap(box, case.box)) is not None]
                branches += [branch._replace(where=box) for box in own for branch in case.branches]
                left = [piece for box in left for piece in _without(box, case.box)]
            branches += [Branch(OUTSIDE, (), (), constant(1, arity), constant(1, arity), box) for box in left]
            shapes.append(Shape(True, constant(0, arity), tuple(branches)))
        return Parametric(tuple(shapes), self.root)

    def _refuse_overlaps(self, cases: list[Case]) -> None:
        boxes = {case.box for case in cases}
        for number, one in enumerate(cases):
            current().check()
            for other in cases[:number]:
                if one.box == other.box or overlap(one.box, other.box) not in {None, *boxes}:
                    first, second = (self.label_text(each.shape, each.head) for each in (other, one))
                    raise InvalidInputError(f"a label that fits both {first} and {second} has two rules")

    def _children(self, case: Case, dots: str, raised: Callable[[str], str] | None = None) -> Iterator[str]:
        names = list(map(str, case.head))
        for branch in case.branches:
            times = form_text(branch.times, names)
            power = (
                "" if times == "1" else raised(times) if raised else f"^{times}" if times.isalnum() else f"^{{{times}}}"
            )
            first, second, last = (
                self.label_text(branch.target, [form_text(form, names) for form in forms]) + power
                for forms in (branch.first, branch.at(1), branch.last())
            )
            steps = plus(branch.length, -1)
            is_plain = 1 in map(abs, branch.step) and math.gcd(*steps) == 1 and min(steps[1:], default=0) >= 0
            yield first + ("" if is_plain else second) + dots + last if any(branch.step) else first


def _without(box: Box, hole: Box) -> Iterator[Box]:
    """Yield disjoint boxes that cover what is left of one."""
    if (inner := overlap(box, hole)) is None:
        yield box
        return
    for axis, ((low, high), (first, last)) in enumerate(zip(box, inner, strict=True)):
        for piece in ((low, first - 1), (last + 1, high)):
            if piece[0] <= piece[1]:
                yield (*inner[:axis], piece, *box[axis + 1 :])
