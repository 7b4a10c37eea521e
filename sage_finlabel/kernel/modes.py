"""The engine's modes. The compiled kernel uses the same numbers."""

TREE, SLOT, COUNT = range(3)
UNBOUNDED = 1 << 30  # a horizon that is never reached
