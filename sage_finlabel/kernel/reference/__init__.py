"""The kernel in plain Python: the specification of ``src/``, its test oracle, and the fallback."""

from sage_finlabel.kernel.reference.engine import Engine
from sage_finlabel.kernel.reference.explorer import Explorer
from sage_finlabel.kernel.reference.graph import Graph, minimise
from sage_finlabel.kernel.reference.walks import Vector, accepting_vector, first_terms, modular_recurrence, product

__all__ = [
    "Engine",
    "Explorer",
    "Graph",
    "Vector",
    "accepting_vector",
    "first_terms",
    "minimise",
    "modular_recurrence",
    "product",
]
