"""Long counts: the census, checkpoints, and large bases."""

import json
import random
import subprocess
from itertools import permutations

import oracle
import pytest
from helpers import COMMAND, FIXTURES, basis_id, engine_counts, finlabel, shared, sweep
from test_survey import wait_until

from sage_finlabel import Av, SuccessionRules
from sage_finlabel.kernel.encoding import Encoding
from sage_finlabel.kernel.modes import SLOT
from sage_finlabel.methods.listing import Listing
from sage_finlabel.methods.solver import Solver
from sage_finlabel.patterns.reader import read_basis
from sage_finlabel.runtime.budget import Budget, limited


@pytest.mark.parametrize(
    "basis", [*(oracle.random_basis(seed, (3, 4, 5, 6), 3) for seed in range(12)), "<1324>, 1-23"], ids=str
)
def test_a_census_counts_as_the_graph_does(basis):
    census = Encoding(read_basis(basis), SLOT).census(12)
    assert [census.advance(10**9, Budget()) for _ in range(12)] == engine_counts(basis, 12)[1:]


def test_a_census_stops_before_a_count_overflows():
    census, terms = Encoding(read_basis([]), SLOT).census(60), [1]
    while (term := census.advance(10**9, Budget())) is not None:
        terms.append(term)
    assert 20 < len(terms) < 60 and terms == Av([]).counts(len(terms) - 1)


def test_little_memory_brings_the_census(monkeypatch):
    used, census = [], Encoding.census
    monkeypatch.setattr(Encoding, "census", lambda *arguments: used.append(arguments) or census(*arguments))
    with limited(max_memory="30M"):
        assert Solver(read_basis(1324)).count(22) == Av(1324).count(22)
    assert used


@pytest.mark.parametrize("row", sweep(shared("length5.json"), 17), ids=basis_id)
def test_published_terms(row):
    assert Av(row["basis"]).counts(15) == row["terms"][:16]


def test_a_checkpoint_survives_a_kill(tmp_path):
    path = tmp_path / "count"
    flags = ["1324", "--terms", "23", "--terms-only", "--json", "--checkpoint", path]

    def header():
        return json.loads(path.read_bytes().split(b"\n")[1]) if path.exists() else {}

    with subprocess.Popen([*COMMAND, *flags]) as process:
        wait_until(lambda: (header().get("census") or {}).get("horizon") == 23)
        process.kill()
    whole = path.read_bytes()
    assert len(header()["terms"]) < 24
    for damaged in (
        whole[:-1],
        whole[: len(whole) // 2],
        whole[:500] + bytes([whole[500] ^ 1]) + whole[501:],
        b"notes",
    ):
        path.write_bytes(damaged)
        assert (finlabel(*flags).returncode, path.read_bytes()) == (2, damaged)
    path.write_bytes(whole)
    assert "another basis" in finlabel("1342", *flags[1:]).stderr
    assert json.loads(finlabel(*flags).stdout)["terms"] == Av(1324).counts(23)


def test_a_checkpoint_of_version_1_opens(tmp_path):
    (tmp_path / "count").write_bytes((FIXTURES / "checkpoint-v1.bin").read_bytes())
    output = finlabel(25314, "--checkpoint", tmp_path / "count", "--terms-only", "--timeout", 5).stdout
    assert output.endswith("18478134, 165857600\n")


@pytest.mark.parametrize("seed", range(10))
def test_listing_a_class_with_a_large_basis(seed):
    rng = random.Random(seed)
    patterns = [*rng.sample(list(permutations(range(1, 6))), 40), *(oracle.random_pattern(rng, n) for n in (4, 6, 7))]
    listing, basis = Listing(read_basis(patterns)), read_basis(patterns)
    assert [term for n in range(1, 10) for term in listing.terms(n, n)] == engine_counts(basis, 9)[1:]
    assert Av(patterns).counts(14) == engine_counts(basis, 14)


def test_the_last_level_needs_only_the_numbers_of_children():
    def rule(k):
        return range(k, (k + 1) ** 2 + 1)

    fourth = [c for a in rule(1) for b in rule(a) for c in rule(b)]
    assert SuccessionRules(rule, 1).level_sizes(5, max_memory="100M")[3:] == [
        len(fourth),
        sum(len(rule(k)) for k in fourth),
    ]
