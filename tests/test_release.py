"""A program written against the first release gives the same results, and what it saved still loads."""

import json
import pickle
from pathlib import Path

import pytest
import released_program

FIXTURES = Path(__file__).parent / "fixtures"
EXPECTED = json.loads((FIXTURES / "release-v1.json").read_text())


@pytest.mark.parametrize("part", released_program.PARTS, ids=lambda part: part.__name__)
def test_results(part):
    assert json.loads(json.dumps(part())) == EXPECTED[part.__name__]


def test_parameters_are_only_added_at_the_end():
    now = released_program.signatures()
    assert {name: now[name][: len(old)] for name, old in EXPECTED["signatures"].items()} == EXPECTED["signatures"]


def test_pickles_that_name_inner_modules():
    results, summary = pickle.loads((FIXTURES / "results-v1.pickle").read_bytes())
    expected = released_program.saved_results()
    assert (results, list(map(type, results)), repr(results)) == (expected, list(map(type, expected)), repr(expected))
    assert (summary.bases, summary.sequences, callable(summary.proved_equal)) == (2, {2: 1}, True)
