"""Budgets: the states, memory and time that one call may spend."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NoReturn

from sage_finlabel.errors import ResourceLimitError
from sage_finlabel.runtime import memory, progress
from sage_finlabel.runtime.limits import MAX_THREADS, byte_count, natural, seconds

Limit = Any  # the value of ``max_states``, ``max_memory``, ``timeout`` or ``threads``; ``None`` is the default

_CHECK_PERIOD = 0.015
_QUIET_SECONDS = 2
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_DEFAULT_THREADS = min(8, CORES)


class Budget:
    """The limits of one call. Every long loop calls ``check``, and so does the compiled kernel."""

    def __init__(
        self, max_states: Limit = None, max_memory: Limit = None, timeout: Limit = None, threads: Limit = None
    ) -> None:
        self.max_states = None if max_states is None else natural(max_states, "max_states", least=1, most=None)
        self.max_memory = None if max_memory is None else byte_count(max_memory)
        self.timeout = math.inf if timeout is None else seconds(timeout)
        self.threads = _DEFAULT_THREADS if threads is None else natural(threads, "threads", least=1, most=MAX_THREADS)
        self.stage = ""  # how far the work has got, in words
        self.count_states: Callable[[], int] | None = None
        self._start = time.monotonic()
        self._next_check = self._start + min(_CHECK_PERIOD, self.timeout)
        # Most calls end before their first check, so the default allowance is measured only then.
        self._baseline = None if max_memory is None else memory.in_use()
        self._bar: Any = None

    def check(self) -> None:
        """Raise if time or memory has run out, and show progress."""
        now = time.monotonic()
        if now < self._next_check:
            return
        self._next_check = now + _CHECK_PERIOD
        if now - self._start > self.timeout:
            self._stop(f"the time limit of {self.timeout:g} s", "timeout")
        self.reserve(0)
        if now - self._start > _QUIET_SECONDS and progress.is_watched():
            if self._bar is None:
                self._bar = progress.bar(bar_format="finlabel: {desc}", miniters=0)
            self._bar.set_description_str(f"{self.reached()}, {now - self._start:.0f} s", refresh=False)
            self._bar.update(0)

    def reserve(self, size: int) -> None:
        """Raise unless ``size`` more bytes can be had."""
        in_use = memory.in_use()
        if self._baseline is None:
            self._baseline = in_use
        if self.max_memory is None:
            self.max_memory = memory.default_allowance()
        if in_use - self._baseline + size > self.max_memory:
            self._stop(f"the memory limit of {self.max_memory / 2**20:,.4g} MiB", "max_memory")
        if not memory.fits_ulimit(size):
            raise MemoryError

    def check_states(self, count: int) -> None:
        """Raise if one search has found more states than it may."""
        if self.max_states is not None and count > self.max_states:
            self._stop(f"the limit of {self.max_states:,} states", "max_states")

    def reached(self) -> str:
        """Say how far the work has got."""
        states = f"{self.count_states():,} states found" if self.count_states else ""
        return ", ".join(filter(None, (self.stage, states))) or "no result yet"

    @contextmanager
    def uncharged(self) -> Iterator[None]:
        """Leave a fixed cost, such as starting Sage, out of the account."""
        start, in_use = time.monotonic(), memory.in_use()
        yield
        self._start += time.monotonic() - start
        if self._baseline is not None:
            self._baseline += memory.in_use() - in_use

    def close(self) -> None:
        """Wipe the progress line, and let go of the last search."""
        self.count_states = None
        if self._bar is not None:
            self._bar.close()

    def _stop(self, limit: str, keyword: str) -> NoReturn:
        flag = keyword.replace("_", "-")
        raise ResourceLimitError(
            f"stopped at {limit} ({self.reached()}); raise it with {keyword}= or --{flag}", keyword
        )


_active: ContextVar[Budget | None] = ContextVar("budget", default=None)


def current() -> Budget:
    """Return the budget of the call in progress, or a default one."""
    return _active.get() or Budget()


@contextmanager
def limited(**limits: Limit) -> Iterator[Budget]:
    """Run a block under a budget. Inside another such block, and with no limits of its own, it shares that one."""
    outer = _active.get()
    budget = outer if outer and not limits else Budget(**limits)
    token = _active.set(budget)
    try:
        yield budget
    except MemoryError:
        raise ResourceLimitError(
            f"ran out of memory ({budget.reached()}); raise `ulimit -v` if it is set, or use a larger machine"
        ) from None
    except OverflowError as error:
        raise ResourceLimitError(f"{error} ({budget.reached()})") from None
    finally:
        _active.reset(token)
        if budget is not outer:
            budget.close()
