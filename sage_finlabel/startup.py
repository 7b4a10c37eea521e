"""Starts whichever Sage is installed: monolithic, or the modular passagemath."""

from __future__ import annotations

import functools
import importlib
import importlib.util
import sys

_MODULAR_PARTS = ("combinat", "modules", "flint")


def is_monolithic() -> bool:
    """Say whether this Sage has ``sage.all``."""
    return importlib.util.find_spec("sage.all") is not None


@functools.cache
def start_sage() -> None:
    """Make Sage's submodules safe to import: many fail when they are the first one loaded."""
    if "sage.all" in sys.modules or is_monolithic():
        importlib.import_module("sage.all")
        return
    for part in _MODULAR_PARTS:
        importlib.import_module(f"sage.all__sagemath_{part}")
