"""Routes: a class seen through the encoding of one of its images. The words of a route order a level."""

from __future__ import annotations

from typing import NamedTuple

from sage_finlabel.kernel.encoding import Encoding
from sage_finlabel.kernel.race import GraphSearch, Race, finish
from sage_finlabel.kernel.system import System
from sage_finlabel.patterns.symmetry import Symmetry
from sage_finlabel.runtime.limits import MAX_HORIZON, enforce


class Route(NamedTuple):
    symmetry: Symmetry
    encoding: Encoding

    def system_up_to(self, length: int) -> System:
        """Return a system that is right for the words of at most ``length`` letters, by the cheaper way."""
        encoding = self.encoding
        if encoding.solved or (encoding.is_finite and length > MAX_HORIZON):
            return encoding.system()
        enforce(length, MAX_HORIZON, f"without finitely many states, the length {length:,}")
        bounded = GraphSearch(encoding.explorer(length))
        rival = encoding.is_finite and Race([lambda: GraphSearch(encoding.explorer()), lambda: bounded]).run()
        if rival and rival is not bounded:
            return encoding.system(rival.explorer.take_graph())
        return System(finish(bounded.explorer), minimise=False)
