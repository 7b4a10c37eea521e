"""The engine's modes and letters. The compiled kernel uses the same numbers."""

from __future__ import annotations

TREE, SLOT, COUNT = range(3)

# A letter is 4 * cell + kind. The kind says which halves of the split cell stay open.
KEEPS_RIGHT, KEEPS_LEFT, MIDDLE = 1, 2, 3
KIND_NAMES = "flrm"

UNBOUNDED = 1 << 30  # a horizon that is never reached
