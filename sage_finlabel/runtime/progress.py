"""Progress on standard error, for people who are watching."""

from __future__ import annotations

import shutil
import sys
from typing import Any


def is_watched() -> bool:
    """Say whether standard error is a terminal or a notebook."""
    return sys.stderr is not None and (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))


def bar(**options: Any) -> Any:
    """Return a tqdm bar that wipes itself when closed, and is silent unless someone is watching."""
    from tqdm import tqdm

    # A terminal that reports no size would make tqdm hide the bar.
    columns, rows = shutil.get_terminal_size()
    size = {"ncols": (columns or 80) - 1, "nrows": rows or 24}
    return tqdm(file=sys.stderr, leave=False, disable=not is_watched(), **size, **options)
