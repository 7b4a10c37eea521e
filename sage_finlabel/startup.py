"""Starts whichever Sage is installed: monolithic, or the modular passagemath."""

from __future__ import annotations

import functools
import importlib
import importlib.util
from types import ModuleType


@functools.cache
def start_sage() -> ModuleType:
    """Make Sage's submodules safe to import, as many fail when loaded first, and return its global names."""
    return importlib.import_module("sage.all" if is_monolithic() else "sage.all__sagemath_combinat")


def is_monolithic() -> bool:
    """Say whether this Sage has ``sage.all``."""
    return importlib.util.find_spec("sage.all") is not None
