"""How much memory this process uses, and how much more it can have."""

from __future__ import annotations

import functools
import os
import resource
from pathlib import Path

import psutil

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_SPARE_ADDRESS_SPACE = 48 << 20  # left for unwinding, and for printing what was finished


_process = functools.lru_cache(maxsize=1)(psutil.Process)


def in_use() -> int:
    """Return the resident size of this process, in bytes."""
    return int(_process(os.getpid()).memory_info().rss)


def default_allowance() -> int:
    """Return three quarters of what the machine, or the container, has free."""
    free = int(psutil.virtual_memory().available)
    for name in _CGROUP_LIMITS:
        try:
            free = min(free, int(Path(name).read_text()) - in_use())
        except (OSError, ValueError):  # no such control group, or no limit in it
            continue
    return free * 3 // 4


def fits_ulimit(extra: int) -> bool:
    """Say whether ``extra`` more bytes stay clear of ``ulimit -v``."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return True
    return bool(_process(os.getpid()).memory_info().vms + extra + _SPARE_ADDRESS_SPACE <= limit)
