"""A tree's succession rules with parameters, from its skeletons of active sites."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import islice, permutations

from sage_finlabel.formats.cases import Case, Cases
from sage_finlabel.formats.formulas import capital
from sage_finlabel.kernel.letters import cell_of
from sage_finlabel.kernel.parametric import Branch, Form, constant, plus, variable
from sage_finlabel.kernel.schemes import SkeletonSearch, tree_system
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.symmetry import orientations
from sage_finlabel.rules.parametric import ParametricSource
from sage_finlabel.runtime.budget import current
from sage_finlabel.trees.merging import Renaming, merges, renamed, retargeted, specialised, substituted

_PARAMETERS = "abcdefghmnpijk"


class ParametricTree:
    """The numbers in a label add up to its number of children. The tree must have a root."""

    def __init__(self, basis: Basis) -> None:
        search, patience = SkeletonSearch(basis, are_slots=False), current().patience()
        if not search.advance(patience):
            others = (each for each in orientations(basis)[1:] if SkeletonSearch(each[1], False).advance(patience))
            advice = [f"the symmetric tree {image.name('T')} has them" for _, image in islice(others, 1)]
            failure = f"no rules with parameters were found for {basis.name('T')}"
            raise current().unsolved(failure, [*advice, "level_sizes(n) works for every basis"][0])
        self._sites = tree_system(search.moves)
        system, self._specialise = specialised(self._sites._replace(root=next(self._sites.children((0, 1)))))
        self._merges = merges(system)
        kept = [renamed(system.root, self._merges)[0]]
        rules = {}
        for shape in kept:
            rules[shape] = [retargeted(branch, self._merges) for branch in system.shapes[shape].branches]
            kept += [each for each in dict.fromkeys(branch.target for branch in rules[shape]) if each not in kept]
        arities = [system.shapes[shape].arity for shape in kept]
        shifts = [len(list(system.children((shape, *[0] * arity)))) for shape, arity in zip(kept, arities, strict=True)]
        self._names = {shape: Renaming(n, _shifted(arities[n], shifts[n])) for n, shape in enumerate(kept)}
        cases, names = [], map(capital, range(len(kept)))
        for number, (shape, arity, shift) in enumerate(zip(kept, arities, shifts, strict=True)):
            runs = [retargeted(substituted(each, _shifted(arity, -shift), arity), self._names) for each in rules[shape]]
            cases.append(Case(number, tuple(_PARAMETERS[len(_PARAMETERS) - arity :]), _tidied(runs)))
        templates = [(None,) * n if n and arities.count(n) == 1 else (next(names), *[None] * n) for n in arities]
        root = renamed(renamed(system.root, self._merges), self._names)
        self.source = ParametricSource(Cases(tuple(templates), root, tuple(cases)))

    def label(self, word: Sequence[int]) -> Hashable:
        """Return the label of the node with this word."""
        label = self._sites.root
        for letter in word:
            current().check()
            label = next(islice(self._sites.children(label), cell_of(letter), None))
        return self.source.shown(renamed(renamed(self._specialise(label), self._merges), self._names))


def _shifted(arity: int, shift: int) -> tuple[Form, ...]:
    return tuple(plus(variable(axis, arity), 0 if axis else shift) for axis in range(arity))


def _tidied(runs: list[Branch]) -> tuple[Branch, ...]:
    """Join the runs that carry each other on, and give repeats a power."""
    while found := next(((a, b, both) for a, b in permutations(runs, 2) if (both := a.joined(b))), None):
        current().check()
        runs.remove(found[1])
        runs[runs.index(found[0])] = found[2]
    powers: dict[Branch, Form] = {}
    for run, repeats in Counter(runs).items():
        nothing = constant(0, len(run.times) - 1)
        powers[run._replace(times=nothing)] = plus(powers.get(run._replace(times=nothing), nothing), run.times, repeats)
    ordered = sorted(powers, key=lambda run: (run.target, [(form[1:], form[0]) for form in run.first]))
    return tuple(run._replace(times=powers[run]) for run in ordered)
