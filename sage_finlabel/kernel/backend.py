"""Chooses the compiled kernel, or its Python reference where that was not built."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING, Any

from sage_finlabel.errors import UnsolvedError

if TYPE_CHECKING or os.environ.get("FINLABEL_KERNEL") == "reference":
    from sage_finlabel.kernel import reference as core
else:
    try:
        from sage_finlabel.kernel import _compiled as core
    except ImportError:
        from sage_finlabel.kernel import reference as core

        warnings.warn(
            "sage_finlabel's compiled kernel is missing, so the much slower Python reference is in use; "
            "reinstall with a C++17 compiler at hand (and with `pip install -e .` to work inside its source folder)",
            RuntimeWarning,
            stacklevel=1,
        )

NAME = "reference" if core.__name__.endswith("reference") else "compiled"


def compiled() -> Any:
    """Return the kernel, for the engines that have no Python twin."""
    if NAME != "compiled":
        raise UnsolvedError("this needs the compiled kernel, which is missing; reinstall with a C++17 compiler at hand")
    return core


__all__ = ["NAME", "compiled", "core"]
