"""What a generating tree and a class share: the permutations that avoid a basis, length by length."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

from sage.combinat.permutation import Permutation
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.structure.parent import Parent

from sage_finlabel.budget import Limit, limited
from sage_finlabel.errors import InvalidInputError, quote
from sage_finlabel.kernel.enumeration import Route, enumeration_of
from sage_finlabel.limits import natural
from sage_finlabel.output.latex import named_latex
from sage_finlabel.patterns.basis import Basis, Pattern, named
from sage_finlabel.patterns.criteria import length_bound
from sage_finlabel.patterns.reader import BasisLike, PatternLike, read_basis, read_permutation
from sage_finlabel.series.terms import class_terms, counting
from sage_finlabel.trees.facade import PERMUTATIONS, Facade, enumerated_sets, to_permutation, until_empty


class Avoiders(Facade):
    """The permutations of length at least ``_shortest`` that avoid a basis."""

    _symbol: str
    _shortest: int

    @staticmethod
    def __classcall__(cls: type, *basis: BasisLike) -> Any:
        return Facade.__classcall__(cls, read_basis(*basis))

    def __init__(self, basis: Basis, *categories: Any) -> None:
        self._basis = basis
        self._enumeration = enumeration_of(basis)
        self._length_bound = length_bound(basis)
        category = enumerated_sets(self._length_bound is not None)
        Parent.__init__(self, facade=PERMUTATIONS, category=(category, *categories))

    def basis(self) -> tuple[Permutation, ...]:
        r"""
        Return the minimal basis, sorted by length and then lexicographically.

        EXAMPLES::

            sage: Av("3241, 132, 1432").basis()
            ([1, 3, 2], [3, 2, 4, 1])
        """
        return tuple(map(to_permutation, self._basis))

    def is_finite(self) -> bool:
        r"""
        Say whether there are finitely many permutations.

        EXAMPLES::

            sage: Av("123, 4321").is_finite(), Av("123").is_finite()
            (True, False)
        """
        return self._length_bound is not None

    def cardinality(self, **limits: Limit) -> Any:
        r"""
        Return the number of permutations. A class has the empty one, and a tree does not.

        EXAMPLES::

            sage: Av("123, 4321").cardinality(), GenerationTree("123, 4321").cardinality()
            (72, 71)
            sage: Av("123").cardinality()
            +Infinity
        """
        if self._length_bound is None:
            return infinity
        return Integer(sum(self._counts(self._length_bound, limits)))

    def __iter__(self) -> Iterator[Permutation]:
        return until_empty(map(self._members, itertools.count(self._shortest)))

    def _latex_(self) -> str:
        return named_latex(self._symbol, self._basis)

    def _name(self) -> str:
        return named(self._symbol, self._basis)

    def _element_constructor_(self, value: PatternLike) -> Permutation:
        return to_permutation(self._member(value))

    def _member(self, value: PatternLike) -> Pattern:
        permutation = read_permutation(value)
        with limited():
            if len(permutation) < self._shortest or not self._enumeration.contains(permutation):
                raise InvalidInputError(f"{quote(list(permutation))} is not in {self._name()}")
        return permutation

    def _counts(self, length: int, limits: dict[str, Limit]) -> list[Integer]:
        length = natural(length)
        with counting(self._enumeration, limits):
            return list(map(Integer, class_terms(self._enumeration, length)[self._shortest :]))

    def _listing_route(self) -> Route:
        """Return the route whose words order each level."""
        raise NotImplementedError

    def _members(self, length: int) -> Iterator[Permutation]:
        if length >= self._shortest and (self._length_bound is None or length <= self._length_bound):
            with limited():
                symmetry, encoding = self._listing_route()
            for permutation in encoding.permutations(length):
                yield to_permutation(symmetry.undo(permutation))
