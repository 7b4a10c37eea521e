"""Running the command, and reading expected values."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from sage_finlabel.series.rational import FUNCTIONS

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
COMMAND = [sys.executable, "-m", "sage_finlabel"]
x = FUNCTIONS.gen()


def finlabel(*arguments, **options):
    """Run the command in a process of its own. It must never show a traceback."""
    result = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options)
    assert "Traceback" not in result.stderr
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
