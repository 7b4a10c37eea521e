"""The function and the terms of a class, each by the cheapest way open to it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any
from weakref import WeakKeyDictionary

from sage.rings.integer import Integer

from sage_finlabel.budget import Limit, current, limited
from sage_finlabel.errors import ResourceLimitError
from sage_finlabel.kernel.enumeration import DIRECT_TERMS, Enumeration
from sage_finlabel.patterns.criteria import length_bound
from sage_finlabel.series.rational import RationalFunction, function_of

known_functions: WeakKeyDictionary[Enumeration, RationalFunction] = WeakKeyDictionary()


def class_function(enumeration: Enumeration) -> RationalFunction:
    """Return the generating function, with its constant term."""
    if enumeration not in known_functions:
        known_functions[enumeration] = function_of(enumeration.solve().encoding.system())
    return known_functions[enumeration]


def class_terms(enumeration: Enumeration, length: int) -> list[int]:
    """Return the terms from length 0."""
    if len(enumeration.terms) <= length and _wants_function(enumeration, length):
        budget, terms = current(), enumeration.terms
        if enumeration not in known_functions:
            enumeration.counts(DIRECT_TERMS)
        for term in islice(class_function(enumeration).terms(), len(terms), length + 1):
            terms.append(term)
            budget.stage = f"counted up to length {len(terms) - 1}"
            budget.check()
    return enumeration.counts(length)


def class_term(enumeration: Enumeration, length: int) -> Any:
    """Return one term as a Sage integer."""
    bound = length_bound(enumeration.basis)
    if bound is not None and length > bound:
        return Integer(0)
    if len(enumeration.terms) <= length and _wants_function(enumeration, length):
        return class_function(enumeration).term(length)
    return Integer(enumeration.counts(length)[length])


def _wants_function(enumeration: Enumeration, length: int) -> bool:
    return enumeration in known_functions or (length > DIRECT_TERMS and bool(enumeration.finite_routes))


@contextmanager
def counting(enumeration: Enumeration, limits: dict[str, Limit]) -> Iterator[None]:
    """Run a block under a budget. If that runs out, the error carries the terms finished."""
    try:
        with limited(**limits):
            yield
    except ResourceLimitError as error:
        error.terms = list(map(Integer, enumeration.terms))
        raise
