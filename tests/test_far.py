"""Long counts: the census, checkpoints, and large bases."""

import json
import random
import subprocess
from itertools import permutations
from math import comb, factorial
from types import SimpleNamespace

import oracle
import pytest
from helpers import COMMAND, FIXTURES, basis_id, engine_counts, finlabel, shared, sweep
from test_survey import wait_until

from sage_finlabel import Av, SuccessionRules
from sage_finlabel.errors import InvalidInputError, ResourceLimitError
from sage_finlabel.kernel.census import Census
from sage_finlabel.kernel.checkpoint import Checkpoint
from sage_finlabel.kernel.encoding import Encoding
from sage_finlabel.kernel.modes import SLOT
from sage_finlabel.kernel.race import finish
from sage_finlabel.methods import counting as counting_module
from sage_finlabel.methods.counting import Counting
from sage_finlabel.methods.listing import Listing
from sage_finlabel.patterns.reader import read_basis
from sage_finlabel.patterns.symmetry import orientations
from sage_finlabel.runtime.budget import limited


def census_of(basis, horizon):
    return Census(Encoding(read_basis(basis), SLOT), horizon)


def census_counts(basis, horizon):
    return [term for _, term in census_of(basis, horizon).terms()]


@pytest.mark.parametrize("seed", range(40))
def test_a_census_counts_as_brute_force_and_the_graph_do(seed):
    basis, horizon = oracle.random_basis(seed, (3, 4, 5, 5, 6, 7), 3), 11 + seed % 3
    terms = census_counts(basis, horizon)
    assert terms[:7] == oracle.counts(basis, 7)[1:]
    assert terms == engine_counts(basis, horizon)[1:]


@pytest.mark.parametrize(
    "basis", [[()], [(1,)], "12", "12, 21", "<1324>, 1-23", [(1, 3, 2), range(11, 0, -1)]], ids=str
)
def test_a_census_of_an_odd_basis(basis):
    assert census_counts(basis, 13) == engine_counts(basis, 13)[1:]


def test_a_census_has_room_for_any_count_up_to_its_farthest_horizon():
    assert Census.reaches(61) and not Census.reaches(62)
    assert census_counts([], 61) == [factorial(n) for n in range(1, 62)]
    assert census_counts(132, 61) == [comb(2 * n, n) // (n + 1) for n in range(1, 62)]
    assert list(Counting(orientations(read_basis([])), []).terms(61, 63)) == [factorial(n) for n in (61, 62, 63)]


def test_states_share_their_outlines():
    assert census_of(1324, 20).cost() < len(finish(Encoding(read_basis(1324), SLOT).explorer(20))) / 2


def test_a_census_obeys_the_limit_on_states():
    with limited(max_states=50_000), pytest.raises(ResourceLimitError, match="50,000 states"):
        census_counts(1324, 22)


def test_the_census_takes_the_image_that_is_cheapest_for_it():
    counting = Counting(orientations(read_basis(42351)), [])
    costs = {route.encoding: Census(route.encoding, 15).cost() for route in counting.routes}
    assert costs[counting._encoding(15)] == min(costs.values()) < costs[counting.route.encoding] / 2


@pytest.mark.parametrize(("allowance", "is_census"), [(10**6, True), (10**10, False)])
def test_shaded_states_get_a_census_only_if_memory_is_short(allowance, is_census, monkeypatch):
    horizons, terms = [], Census.terms
    monkeypatch.setattr(Census, "terms", lambda census: horizons.append(census.horizon) or terms(census))
    counting = Counting(orientations(basis := read_basis("1324, <654321>")), [])
    counting.rungs += [(9, 1000), (11, 5000)]
    monkeypatch.setattr(counting_module, "memory", SimpleNamespace(default_allowance=lambda: allowance))
    assert list(counting.terms(12, 12)) == engine_counts(basis, 12)[12:]
    assert (12 in horizons) == is_census


@pytest.mark.parametrize("basis", [1324, 25314, "<1324>"])
def test_a_census_can_be_saved_and_restored_at_every_level(basis, tmp_path):
    found = []
    for _ in range(13):
        checkpoint, census = Checkpoint(tmp_path / "count", read_basis(basis)), census_of(basis, 13)
        checkpoint.restore(census)
        found.append(next(census.terms()))
        checkpoint.save([], census)
    assert found == list(enumerate(engine_counts(basis, 13)))[1:]


def test_a_checkpoint_that_changes_under_a_count_is_not_trusted(tmp_path):
    path, census = tmp_path / "count", census_of(1324, 12)
    levels, checkpoint = census.terms(), Checkpoint(path, read_basis(1324))
    next(levels), checkpoint.save([], census)
    next(levels), Checkpoint(path, read_basis(1324)).save([], census)
    checkpoint.restore(fresh := census_of(1324, 12))
    assert list(fresh.terms())[-1] == (12, 25431452)
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(InvalidInputError, match="damaged"):
        checkpoint.restore(census_of(1324, 12))


@pytest.mark.parametrize("row", sweep(shared("length5.json"), 17), ids=basis_id)
def test_published_terms(row):
    assert Av(row["basis"]).counts(15) == row["terms"][:16]


def test_a_checkpoint_survives_a_kill(tmp_path):
    path = tmp_path / "count"
    flags = ["1324", "--terms", "25", "--terms-only", "--json", "--checkpoint", path]

    def header():
        return json.loads(path.read_bytes().split(b"\n")[1]) if path.exists() else {}

    with subprocess.Popen([*COMMAND, *flags]) as process:
        wait_until(lambda: (header().get("census") or {}).get("horizon") == 25)
        process.kill()
    whole = path.read_bytes()
    assert len(header()["terms"]) < 26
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
    assert json.loads(finlabel(*flags).stdout)["terms"] == Av(1324).counts(25)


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
