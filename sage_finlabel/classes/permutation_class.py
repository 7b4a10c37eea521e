"""The class of the permutations that avoid a basis."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.categories.sets_with_grading import SetsWithGrading
from sage.rings.integer import Integer

from sage_finlabel.budget import Limit, limited
from sage_finlabel.classes.insertion_encoding import InsertionEncoding
from sage_finlabel.kernel.enumeration import Route
from sage_finlabel.limits import MAX_INDEX, natural
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.reader import PatternLike
from sage_finlabel.patterns.symmetry import SYMMETRIES
from sage_finlabel.series.growth import growth_rate
from sage_finlabel.series.rational import RationalFunction
from sage_finlabel.series.terms import class_function, class_term, counting, known_functions
from sage_finlabel.stored import reduction
from sage_finlabel.trees.avoiders import Avoiders
from sage_finlabel.trees.generation_tree import GenerationTree
from sage_finlabel.trees.level import Level


class Method(NamedTuple):
    """How a class is enumerated, and on which of its symmetric images."""

    name: str
    symmetry: str


class PermutationClass(Avoiders):
    r"""
    The permutations that avoid a basis, the empty one included, graded by length. ``Av`` is its short name.

    It picks the symmetry and the method itself, and always answers about the basis that it was given.

    EXAMPLES::

        sage: C = Av("231, 321"); C
        Av(231, 321)
        sage: [3, 1, 2, 4] in C, [3, 1, 2, 4] in Av(312, 321)
        (True, False)
    """

    _symbol, _shortest = "Av", 0

    def __init__(self, basis: Basis) -> None:
        super().__init__(basis, SetsWithGrading())

    def symmetries(self) -> list[PermutationClass]:
        r"""
        Return the distinct images of the class under the eight symmetries, itself first.

        EXAMPLES::

            sage: Av("132").symmetries()
            [Av(132), Av(231), Av(312), Av(213)]
        """
        return list(map(PermutationClass, dict.fromkeys(symmetry.image(self._basis) for symmetry in SYMMETRIES)))

    def method(self, **limits: Limit) -> Method:
        r"""
        Return the method (``generating-tree``, ``insertion-encoding`` or ``counting``) and the symmetry used.

        The choice rests on state counts, so it is the same on every machine.

        EXAMPLES::

            sage: Av("132, 3241").method()
            Method(name='generating-tree', symmetry='identity')
            sage: Av("1324").method().name
            'counting'
        """
        with limited(**limits):
            route = self._enumeration.route()
        return Method(route.method, route.symmetry.name)

    def count(self, length: int, **limits: Limit) -> Integer:
        r"""
        Return the number of permutations of one length. With a rational function the length may be huge.

        EXAMPLES::

            sage: Av("1324").count(15)
            8604450011
            sage: Av("132, 3241").count(10**5).ndigits()
            41797
        """
        length = natural(length, most=MAX_INDEX)
        with counting(self._enumeration, limits):
            return class_term(self._enumeration, length)

    def counts(self, length: int, **limits: Limit) -> list[Integer]:
        r"""
        Return the numbers of permutations of lengths 0 to ``length``. It works for every basis.

        EXAMPLES::

            sage: Av("1324").counts(10)
            [1, 1, 2, 6, 23, 103, 513, 2762, 15793, 94776, 591950]
        """
        return self._counts(length, limits)

    def graded_component(self, length: int) -> Level:
        r"""
        Return the permutations of one length, as a finite enumerated set.

        EXAMPLES::

            sage: sorted(Av("231, 321").graded_component(3))
            [[1, 2, 3], [1, 3, 2], [2, 1, 3], [3, 1, 2]]
        """
        return Level(self, natural(length))

    subset = graded_component

    def grading(self, permutation: PatternLike) -> Integer:
        r"""
        Return the length of a member.

        EXAMPLES::

            sage: Av("231").grading([3, 1, 2])
            3
        """
        return Integer(len(self._member(permutation)))

    def generating_function(self, **limits: Limit) -> Any:
        r"""
        Return the proved generating function, with its constant term.

        Some symmetry of the basis must have a regular insertion encoding.

        EXAMPLES::

            sage: Av("132, 3241").generating_function()
            (-2*x + 1)/(x^2 - 3*x + 1)
        """
        return self._function(limits).to_sage()

    def sequence(self, **limits: Limit) -> Any:
        r"""
        Return the counting sequence, with its recurrence, as Sage's ``CFiniteSequence``.

        EXAMPLES::

            sage: a = Av("132, 3241").sequence()
            sage: a[0:7], a.coefficients()
            ([1, 1, 2, 5, 13, 34, 89], [3, -1])
        """
        from sage.rings.cfinite_sequence import CFiniteSequence

        return CFiniteSequence(self.generating_function(**limits))

    def growth_rate(self, **limits: Limit) -> Any:
        r"""
        Return the limit superior of the n-th root of the n-th term, exactly, in ``AA``.

        EXAMPLES::

            sage: rate = Av("132, 3241").growth_rate()
            sage: rate, rate.minpoly()
            (2.618033988749895?, x^2 - 3*x + 1)
        """
        with limited(**limits):
            return growth_rate(self._function({})).exact

    def generation_tree(self) -> GenerationTree:
        r"""
        Return the generating tree of the same basis.

        EXAMPLES::

            sage: Av("132, 3241").generation_tree()
            Generating tree T(132, 3241)
        """
        return GenerationTree(self._basis)

    def insertion_encoding(self) -> InsertionEncoding:
        r"""
        Return the insertion encoding of the same basis.

        EXAMPLES::

            sage: Av("132, 3241").insertion_encoding()
            Insertion encoding of Av(132, 3241)
        """
        return InsertionEncoding(self._basis)

    def __reduce__(self) -> tuple[Any, ...]:
        """Save the terms and the function too, as they may have taken hours."""
        function = known_functions.get(self._enumeration)
        return reduction("PermutationClass", self._basis, list(self._enumeration.terms), function and tuple(function))

    @staticmethod
    def _restore(basis: Basis, terms: list[int], function: Any) -> PermutationClass:
        restored = PermutationClass(basis)
        restored._enumeration.terms += terms[len(restored._enumeration.terms) :]
        if function:
            known_functions.setdefault(restored._enumeration, RationalFunction(*function))
        return restored

    def _repr_(self) -> str:
        return self._name()

    def _function(self, limits: dict[str, Limit]) -> RationalFunction:
        with limited(**limits):
            return class_function(self._enumeration)

    def _listing_route(self) -> Route:
        return self._enumeration.listing_route


Av = PermutationClass
