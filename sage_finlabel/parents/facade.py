"""What all the parents of the package share."""

from __future__ import annotations

import builtins
from collections.abc import Iterable, Iterator
from typing import Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.categories.infinite_enumerated_sets import InfiniteEnumeratedSets
from sage.categories.sets_cat import EmptySetError
from sage.combinat.permutation import Permutation, Permutations
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from sage_finlabel.errors import InvalidInputError
from sage_finlabel.runtime.budget import Limit, limited

PERMUTATIONS = Permutations()
_SMALLEST_ELEMENT = 200  # bytes


def to_permutation(entries: Iterable[int]) -> Permutation:
    """Return Sage's permutation with this one-line notation."""
    # Permutation(...) would first look for permutation groups, which takes ten times as long.
    return PERMUTATIONS.element_class(PERMUTATIONS, [Integer(entry) for entry in entries])


def enumerated_sets(is_finite: bool) -> Any:
    """Return the category of finite, or of infinite, enumerated sets."""
    return FiniteEnumeratedSets() if is_finite else InfiniteEnumeratedSets()


def until_empty(levels: Iterable[Iterator[Any]]) -> Iterator[Any]:
    """Yield the elements of a tree's levels. An empty level has only empty ones below it."""
    for level in levels:
        if (first := next(level, None)) is None:
            return
        yield first
        yield from level


class Facade(UniqueRepresentation, Parent):
    """A parent whose elements are ordinary objects. ``_element_constructor_`` reads one, or says why it cannot."""

    def __call__(self, value: Any) -> Any:
        # Sage's conversion would insist on an Element, which a label or a word is not.
        return self._element_constructor_(value)

    def __contains__(self, value: Any) -> bool:
        try:
            self(value)
        except InvalidInputError:
            return False
        return True

    def is_parent_of(self, element: Any) -> bool:
        r"""
        Say whether this is one of the elements.

        EXAMPLES::

            sage: SuccessionRules({"a": ["a"]}, "a").is_parent_of("a")
            True
        """
        return element in self

    def list(self, **limits: Limit) -> builtins.list[Any]:
        r"""
        Return all the elements, or refuse at once if they would not fit in memory.

        EXAMPLES::

            sage: Av("12, 321").list()
            [[], [1], [2, 1]]
        """
        with limited(**limits) as budget:
            size = self.cardinality()
            if size == infinity:
                raise NotImplementedError("cannot list an infinite set")
            budget.reserve(int(size) * _SMALLEST_ELEMENT)
            return list(iter(self))

    def _an_element_(self) -> Any:
        for element in self:
            return element
        raise EmptySetError

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {self._latex_()}$" if hasattr(self, "_latex_") else None
