"""Progress on standard error, for people who are watching."""

from __future__ import annotations

import sys
from typing import Any


def is_watched() -> bool:
    """Say whether standard error is a terminal or a notebook."""
    return sys.stderr is not None and (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))


def bar(**options: Any) -> Any:
    """Return a tqdm bar that wipes itself when closed, and is silent unless someone is watching."""
    from tqdm import tqdm

    return tqdm(file=sys.stderr, leave=False, disable=not is_watched(), **options)
