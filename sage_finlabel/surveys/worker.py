"""
The process that enumerates bases: a line of JSON in, a line of JSON out.

It is a process of its own so that a crash costs one basis, and because Sage must run on a main thread.
"""

from __future__ import annotations

import json
import os
import sys
import threading
import time
from typing import Any

from sage_finlabel.errors import ResourceLimitError
from sage_finlabel.formats.tables import Row
from sage_finlabel.methods.solver import Solver, load_algebra
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.runtime.budget import limited


def enumerate_basis(basis: list[list[int]], terms: int, limits: dict[str, Any]) -> tuple[Row, str | None]:
    """Return the object of ``--json`` for a minimal basis, and the limit that stopped it."""
    solver = Solver(Basis.from_json(basis))
    try:
        with limited(**limits):
            solver.complete(terms)
    except ResourceLimitError as error:
        return solver.solution.to_json(terms, str(error)), error.limit
    return solver.solution.to_json(terms), None


def _exit_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def serve() -> None:
    """Answer requests until the input ends or the parent process does."""
    threading.Thread(target=_exit_with_parent, args=(os.getppid(),), daemon=True).start()
    with open(os.dup(1), "w", buffering=1) as answers:
        os.dup2(2, 1)  # whatever a library prints must not pass for an answer
        load_algebra()
        answers.write("ready\n")
        for line in sys.stdin:
            answers.write(json.dumps(enumerate_basis(*json.loads(line))) + "\n")


if __name__ == "__main__":
    serve()
