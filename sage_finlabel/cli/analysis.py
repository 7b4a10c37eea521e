"""Fills in the report on one class, cheapest parts first."""

from __future__ import annotations

import functools
import importlib
import sys

from sage_finlabel import memory
from sage_finlabel.budget import current
from sage_finlabel.errors import ResourceLimitError
from sage_finlabel.kernel.enumeration import DIRECT_TERMS, Enumeration
from sage_finlabel.output.report import Report

_SAGE_ADDRESS_SPACE = 1650 << 20


@functools.cache
def load_sage() -> None:
    """Start Sage, whose cost is no part of any budget."""
    # Short of address space, Sage's start hangs or aborts instead of raising.
    if "sage.rings" not in sys.modules and not memory.fits_ulimit(_SAGE_ADDRESS_SPACE):
        raise ResourceLimitError("Sage needs about 2 GB of address space to start; raise `ulimit -v`")
    with current().uncharged():
        importlib.import_module("sage_finlabel.series.growth")


def analyse(enumeration: Enumeration, length: int, report: Report) -> None:
    """Work under the current budget. Whatever stops it, the report keeps what was finished."""
    try:
        # The kernel needs no Sage, so these terms come even where there is no room to start it.
        enumeration.counts(min(length, DIRECT_TERMS) if enumeration.finite_routes else length)
        route = enumeration.route()
        labels = route.encoding.system().label_count() if route.encoding.is_finite else None
        report.method, report.symmetry, report.labels = route.method, route.symmetry.name, labels
        if route.encoding.is_finite:
            load_sage()
            from sage_finlabel.series.growth import growth_rate
            from sage_finlabel.series.terms import class_function, class_terms

            report.function = function = class_function(enumeration)
            class_terms(enumeration, length)
            _, report.growth_rate, report.growth_polynomial = growth_rate(function)
    finally:
        report.terms = enumeration.terms[: length + 1]
        if not enumeration.finite_routes:
            report.method = "counting"
