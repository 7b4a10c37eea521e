"""Makes a tree's rules with parameters short: bounded parameters go, and labels with equal subtrees merge."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import permutations, product
from typing import Any, NamedTuple

from sage_finlabel.kernel.parametric import (
    INFINITE,
    Branch,
    Form,
    Label,
    Parametric,
    Shape,
    constant,
    plus,
    value,
    variable,
)
from sage_finlabel.runtime.budget import current

_DEPTH = 4  # to which subtrees are compared, to propose a merge


class Renaming(NamedTuple):
    """A shape, with its parameters as forms in those of another."""

    shape: int
    forms: tuple[Form, ...]


def renamed(label: Label, renamings: dict[int, Renaming]) -> Label:
    shape, forms = renamings[label[0]]
    return (shape, *(value(form, label[1:]) for form in forms))


def substituted(branch: Branch, forms: tuple[Form, ...], arity: int) -> Branch:
    """Return a branch with forms in ``arity`` new parameters in the place of its parent's."""

    def compose(form: Form) -> Form:
        return _composed(form, forms, arity)

    return branch._replace(
        first=tuple(map(compose, branch.first)), length=compose(branch.length), times=compose(branch.times)
    )


def retargeted(branch: Branch, renamings: dict[int, Renaming]) -> Branch:
    """Return a branch with its children renamed, running upwards; or, if they are all the same, as one child."""
    (shape, forms), arity = renamings[branch.target], len(branch.length) - 1
    step = tuple(value(form, branch.step) - form[0] for form in forms)
    run = Branch(
        shape, tuple(_composed(form, branch.first, arity) for form in forms), step, branch.length, branch.times
    )
    if not any(step):
        length, times = sorted((branch.length, branch.times), key=lambda form: any(form[1:]))
        return run._replace(length=constant(1, arity), times=tuple(length[0] * each for each in times))
    return run if step > (0,) * len(step) else run._replace(first=run.last(), step=tuple(-each for each in step))


def _composed(form: Form, forms: tuple[Form, ...], arity: int) -> Form:
    total = constant(form[0], arity)
    for factor, inner in zip(form[1:], forms, strict=True):
        total = plus(total, inner, factor)
    return total


def specialised(system: Parametric) -> tuple[Parametric, Callable[[Label], Label]]:
    """Return the system with a shape for each value of the bounded parameters, and the map of labels to it."""
    bounded = {shape: [high != INFINITE for _, high in box] for shape, box in system.bounds().items()}
    keys: list[tuple[int, tuple[int | None, ...]]] = []

    def number(shape: int, values: Iterable[int]) -> int:
        key = shape, tuple(each if is_fixed else None for each, is_fixed in zip(values, bounded[shape], strict=True))
        keys.extend([key] * (key not in keys))
        return keys.index(key)

    def free(shape: int, items: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(each for each, is_fixed in zip(items, bounded[shape], strict=True) if not is_fixed)

    def convert(label: Label) -> Label:
        return (number(label[0], label[1:]), *free(label[0], label[1:]))

    root, shapes = convert(system.root), []
    for shape, values in keys:
        current().check()
        arity, axes, branches = values.count(None), iter(range(len(values))), []
        forms = tuple(variable(next(axes), arity) if each is None else constant(each, arity) for each in values)
        for run in (substituted(branch, forms, arity) for branch in system.shapes[shape].branches):
            single = run._replace(step=(0,) * len(run.step), length=constant(1, arity))
            pieces = [run] if any(run.length[1:]) else [single._replace(first=run.at(i)) for i in range(run.length[0])]
            for target, first, step, length, times, _ in pieces:
                child = number(target, (form[0] for form in first))
                branches.append(Branch(child, free(target, first), free(target, step), length, times))
        shapes.append(Shape(True, constant(0, arity), tuple(branches)))
    return Parametric(tuple(shapes), root), convert


def merges(system: Parametric) -> dict[int, Renaming]:
    """
    Return a renaming of every shape under which a label's children are those of its new name.

    Subtrees of a small depth propose them, and one is kept only if that identity holds for all the parameters.
    """
    own = {
        n: Renaming(n, tuple(variable(a, each.arity) for a in range(each.arity)))
        for n, each in enumerate(system.shapes)
    }
    renamings = own | dict(_proposals(system))

    def holds(number: int) -> bool:
        shape, (other, forms) = system.shapes[number], renamings[number]
        theirs = [substituted(branch, forms, shape.arity) for branch in system.shapes[other].branches]
        return _are_equal(*([retargeted(branch, renamings) for branch in side] for side in (shape.branches, theirs)))

    while failed := [number for number in own if renamings[number] != own[number] and not holds(number)]:
        current().check()
        renamings |= {number: own[number] for number in failed}
    return renamings


def _proposals(system: Parametric) -> Iterator[tuple[int, Renaming]]:
    @functools.cache
    def children(label: Label) -> list[Label]:
        current().check()
        return list(system.children(label))

    @functools.cache
    def subtree(label: Label, depth: int) -> int:
        return hash(
            tuple(sorted(subtree(child, depth - 1) for child in children(label))) if depth else len(children(label))
        )

    def are_alike(one: Label, other: Label) -> bool:
        return all(subtree(one, depth) == subtree(other, depth) for depth in range(_DEPTH))

    def raised(label: Label, axis: int) -> Label:
        return plus(label, variable(axis, len(label) - 1))

    def candidates(label: Label, other: int) -> Iterator[Renaming]:
        """The label has the least parameters, so those of its new name never fall below 0."""
        arity, width = len(label) - 1, system.shapes[other].arity
        spare = len(children(label)) - len(children((other, *[0] * width)))
        for numbers in (each for each in product(range(spare + 1), repeat=width) if sum(each) == spare):
            for axes in permutations(range(width), arity) if are_alike(label, name := (other, *numbers)) else ():
                if all(are_alike(raised(label, mine), raised(name, theirs)) for mine, theirs in enumerate(axes)):
                    forms = [constant(number, arity) for number in numbers]
                    for mine, theirs in enumerate(axes):
                        forms[theirs] = plus(plus(forms[theirs], variable(mine, arity)), -label[mine + 1])
                    yield Renaming(other, tuple(forms))

    kept: list[int] = []
    for shape, box in sorted(system.bounds().items(), key=lambda item: (-len(item[1]), item[0])):
        least = (shape, *(low for low, _ in box))
        if found := next((each for other in kept for each in candidates(least, other)), None):
            yield shape, found
        else:
            kept.append(shape)


def _are_equal(mine: list[Branch], theirs: list[Branch]) -> bool:
    """
    Compare two rules as sums of z^child, where no run has a negative length.

    A run is (z^first - z^beyond) / (1 - z^step), so all is multiplied by those denominators.
    """
    total: Counter[object] = Counter()
    for sign, branch in [(1, each) for each in mine] + [(-1, each) for each in theirs]:
        terms = [(sign, branch.first)] + [(-sign, branch.at(branch.length))] * any(branch.step)
        for step in {each.step for each in mine + theirs if each.target == branch.target and any(each.step)} - {
            branch.step
        }:
            terms += [(-factor, tuple(map(plus, forms, step))) for factor, forms in terms]
        for (factor, forms), (axis, times) in product(terms, enumerate(branch.times)):
            total[branch.target, forms, axis] += factor * times
    return not any(total.values())
