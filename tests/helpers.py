"""Running the command, and reading expected values."""

import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from sage_finlabel.kernel.encoding import Encoding
from sage_finlabel.kernel.modes import SLOT
from sage_finlabel.kernel.race import finish
from sage_finlabel.kernel.system import System
from sage_finlabel.patterns.reader import read_basis
from sage_finlabel.series.rational import FUNCTIONS

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
COMMAND = [sys.executable, "-m", "sage_finlabel"]
x = FUNCTIONS.gen()


def finlabel(*arguments, **options):
    """Run the command in a process of its own. It must never show a traceback."""
    result = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options)
    assert "Traceback" not in result.stderr
    result.stderr = re.sub(r"finlabel: the terms are done.*\n", "", result.stderr)  # which comes on a slow machine
    return result


def python(program, **options):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=300, **options)


def function(text):
    from sage.misc.parser import Parser

    return FUNCTIONS(Parser(make_int=FUNCTIONS.base_ring(), make_var={"x": x}).parse(text.replace("**", "^")))


def series(fraction, length):
    """The first coefficients, by Sage's own power series."""
    top, bottom = fraction.numerator(), fraction.denominator()
    expansion = top * bottom.inverse_series_trunc(length + 1)
    return [expansion[n] for n in range(length + 1)]


def shared(name):
    """Test cases from the data that may lie beside the repository, or one skipped case."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason=f"../shared/data/{name} is absent"))]
    return json.loads(path.read_text())


def sweep(cases, every):
    """All the cases as a slow sweep, but for a few that always run."""
    return [
        case if number % every == 0 or hasattr(case, "marks") else pytest.param(case, marks=pytest.mark.slow)
        for number, case in enumerate(cases)
    ]


def basis_id(case):
    return case["basis"][:40] if isinstance(case, dict) else None


def engine_counts(basis, length):
    """The terms by the counting engine alone, with no scheme, function or symmetry."""
    graph = finish(Encoding(read_basis(basis), SLOT).explorer(length))
    return list(System(graph, minimise=False).terms(0, length))


def chi_squared(draw, members, draws):
    """The statistic of some draws, over its number of degrees of freedom."""
    tally = Counter(tuple(draw()) for _ in range(draws))
    assert set(tally) == set(members)
    return (
        sum((seen - draws / len(members)) ** 2 for seen in tally.values()) * len(members) / draws / (len(members) - 1)
    )
