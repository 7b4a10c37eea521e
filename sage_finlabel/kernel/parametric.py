"""Rules whose labels carry integers: the one kind of system behind schemes, parametric trees and typed rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import mul
from typing import NamedTuple

from sage_finlabel.runtime.budget import current

INFINITE = 1 << 62
OUTSIDE = -1  # the target of a branch that stands for labels with no rule
_WIDEST = 12  # a parameter with more values than this is taken to be unbounded

Form = tuple[int, ...]  # a constant, then a coefficient for each parameter
Label = tuple[int, ...]  # the number of a shape, then its parameters, which are natural numbers
Box = tuple[tuple[int, int], ...]  # the least and the greatest value of each parameter


def value(form: Form, parameters: Sequence[int]) -> int:
    return form[0] + sum(map(mul, form[1:], parameters))


def constant(number: int, arity: int) -> Form:
    return (number, *[0] * arity)


def variable(axis: int, arity: int) -> Form:
    return (0,) * (axis + 1) + (1,) + (0,) * (arity - axis - 1)


def plus(form: Form, other: Form | int, times: int = 1) -> Form:
    """Return ``form + times * other``."""
    if isinstance(other, int):
        return (form[0] + times * other, *form[1:])
    return tuple([mine + times * theirs for mine, theirs in zip(form, other, strict=True)])


def overlap(one: Box, other: Box) -> Box | None:
    box = tuple((max(a[0], b[0]), min(a[1], b[1])) for a, b in zip(one, other, strict=True))
    return box if all(low <= high for low, high in box) else None


class Branch(NamedTuple):
    """A run of children of one shape: ``first + i * step`` for 0 <= i < ``length``, each ``times`` times."""

    target: int
    first: tuple[Form, ...]
    step: tuple[int, ...]
    length: Form
    times: Form
    where: Box = ()  # the parents that have it; all of them if this is empty

    def at(self, place: Form | int) -> tuple[Form, ...]:
        """Return the parameters of the child at a place in the run."""
        return tuple(plus(form, place, step) for form, step in zip(self.first, self.step, strict=True))

    def last(self) -> tuple[Form, ...]:
        return self.at(plus(self.length, -1))

    def among(self, parents: Box) -> Box | None:
        """Return those of some parents that have it, or ``None``."""
        return overlap(parents, self.where or parents)

    def run(self, parameters: Sequence[int]) -> Iterator[Label]:
        """Yield its children for a parent, each once."""
        if all(low <= each <= high for each, (low, high) in zip(parameters, self.where, strict=False)):
            first = [value(form, parameters) for form in self.first]
            for place in range(value(self.length, parameters)):
                yield (self.target, *(each + place * step for each, step in zip(first, self.step, strict=True)))

    def joined(self, following: Branch) -> Branch | None:
        """Return the one run that is this and then another, if one of them is a run and the other carries it on."""
        step = self.step if any(self.step) else following.step
        fits = all(each.step == step if any(each.step) else each.length == constant(1, len(each.length) - 1)
                   for each in (self, following))  # fmt: skip
        whole = self._replace(step=step, length=plus(self.length, following.length))
        is_alike = (self.target, self.times) == (following.target, following.times)
        return whole if is_alike and any(step) and fits and whole.at(self.length) == following.first else None


class Shape(NamedTuple):
    """The labels with one number of parameters and one rule. ``need`` is at most the steps to an accepting label."""

    accepts: bool
    need: Form
    branches: tuple[Branch, ...]

    @property
    def arity(self) -> int:
        return len(self.need) - 1


class Parametric(NamedTuple):
    """A root, and the shapes of the labels. Its series counts the walks from the root to an accepting label."""

    shapes: tuple[Shape, ...]
    root: Label

    def children(self, label: Label) -> Iterator[Label]:
        for branch in self.shapes[label[0]].branches:
            times = value(branch.times, label[1:])
            yield from (child for child in (branch.run(label[1:]) if times > 0 else ()) for _ in range(times))

    def bounds(self, widest: int = _WIDEST) -> dict[int, Box]:
        """Return, for each shape that the root may lead to, a box that holds all such labels."""
        boxes = {self.root[0]: tuple((each, each) for each in self.root[1:])}
        waiting, changes = [self.root[0]], Counter[int]()
        while waiting:
            current().check()
            shape = waiting.pop(0)
            for branch in self.shapes[shape].branches if shape != OUTSIDE else ():
                if (found := _image(branch, boxes[shape])) is None:
                    continue
                old, is_slow = boxes.get(branch.target, found), changes[branch.target] > 10 * _WIDEST
                hull = [(min(a[0], b[0]), max(a[1], b[1])) for a, b in zip(old, found, strict=True)]
                new = tuple((0 if is_slow else low, high if high - low <= widest else INFINITE) for low, high in hull)
                if boxes.get(branch.target) != new:
                    boxes[branch.target] = new
                    changes[branch.target] += 1
                    waiting += [branch.target] * (branch.target not in waiting)
        return boxes

    def dimension(self) -> int:
        """Estimate the most unbounded parameters in one label, on which the cost of everything depends."""
        return max(sum(high == INFINITE for _, high in box) for box in self.bounds(widest=2).values())


def extremes(form: Form, box: Sequence[tuple[int, int]]) -> tuple[int, int]:
    """Return the least and the greatest value of a form in a box."""
    ends = [sorted((factor * low, factor * high)) for factor, (low, high) in zip(form[1:], box, strict=True)]
    return form[0] + sum(end[0] for end in ends), form[0] + sum(end[1] for end in ends)


def _image(branch: Branch, parents: Box) -> Box | None:
    """Return a box around a branch's children, or ``None`` if these parents have none."""
    if (having := branch.among(parents)) is None:
        return None
    box = list(having)
    for form in (branch.length, branch.times):
        for axis, factor in enumerate(form[1:]):
            if factor > 0 and sum(map(bool, form[1:])) == 1:
                box[axis] = max(box[axis][0], -((form[0] - 1) // factor)), box[axis][1]
    if any(low > high for low, high in box) or extremes(branch.length, box)[1] < 1:
        return None
    ends = [(*extremes(a, box), *extremes(b, box)) for a, b in zip(branch.first, branch.last(), strict=True)]
    return tuple((min(max(0, min(each)), INFINITE >> 1), max(0, *each)) for each in ends)
