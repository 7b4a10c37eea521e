"""
A user's program, written against the public names of release 0.1.0 and nothing else.

Run as a script under that release (commit f4f7a0f), it wrote ``fixtures/release-v1.json`` and
``fixtures/results-v1.pickle``. Those are never written again.
"""

import inspect
import itertools
import json
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

import sage_finlabel
from sage_finlabel import Av, GenerationTree, InsertionEncoding, SuccessionRules, WordTree, survey

ERRORS = ["FinLabelError", "InvalidBasisError", "InvalidInputError", "NoRegularEncodingError"]
ERRORS += ["NotFinitelyLabeledError", "ResourceLimitError"]
REPORT_KEYS = ["basis", "method", "symmetry", "labels", "generating_function", "growth_rate", "terms"]
REGULAR = ["132 3241", "132 312", "1243 3241", "1324 4321", "1342 4321", "123 4321", "15234 43521", "2341 4321 3412"]
SLOW_RACES = ["123456 54321", "123465 54321", "12345678 87654321"]  # their levels are ordered before a race is over
IRREGULAR = ["132", "123", "231", "1234", "1324", "1342", "2413 3142", "1234 1243", "321 2143", "1243 2314", "25314"]


def seen(value):
    """What a program can tell of a result: its text and its type."""
    return [repr(value), type(value).__name__.removesuffix("_with_category")]


def caught(call):
    """The released and built-in errors that catch a refusal."""
    kinds = [getattr(sage_finlabel, name) for name in ERRORS] + [ValueError, RuntimeError, TypeError]
    try:
        call()
    except Exception as error:
        return [kind.__name__ for kind in kinds if isinstance(error, kind)]
    return None


def order(level):
    size = level.cardinality()
    ranks = [size * part // 7 for part in range(7)] + [size - 1] if size else []
    members = [level.unrank(rank) for rank in ranks]
    return seen([size, members, [level.rank(member) for member in members], list(itertools.islice(level, 4))])


def levels():
    found = {}
    for basis in REGULAR + IRREGULAR:
        for cls in Av(basis).symmetries():
            found[repr(cls)] = [order(cls.graded_component(n)) for n in (0, 5, 11)]
        found[f"T({basis})"] = order(GenerationTree(basis).level(8))
    for basis in ["132 3241", "1324 4321", "132", "123", "1234", "321 2143"]:
        found[f"{basis} at 30"] = order(Av(basis).graded_component(30))
    return found | {basis: order(Av(basis).graded_component(10)) for basis in SLOW_RACES}


def classes():
    found = {}
    for basis in REGULAR + IRREGULAR + ["[]", "1", "[[]]"]:
        cls = Av(basis)
        results = [cls, cls.basis(), cls.method(), cls.counts(12), cls.count(11), cls.is_finite(), cls.cardinality()]
        if basis in REGULAR:
            results += [cls.generating_function(), cls.growth_rate(), cls.count(150), cls.sequence()[0:9]]
        found[basis] = [seen(each) for each in [*results, cls.counts(2)[2], [2, 3, 1] in cls]]
    return found


def trees():
    tree, encoding = GenerationTree("132 3241"), InsertionEncoding("1324 4321")
    rules, words = tree.succession_rules(), WordTree("132 3241", 4, "13")
    typed = SuccessionRules("root (a)\n(a) -> (a)(k)\n(k) -> (k+1)(2)\n(k+1) ->\n(2) -> (a)")
    results = [
        *(tree, tree.root(), tree.children("213"), tree.parent_node("213"), tree.active_sites("213")),
        *(tree.level_sizes(6), tree.removable_entries("213", side="left"), tree.reducible_entries("12")),
        *(tree.label("4213"), tree.label("4213", "finlabel"), tree.transfer_matrix(), tree.generating_function()),
        *(tree.succession_rules("finlabel"), tree.finlabel_steps(), tree.isomorphism("123 3214")([3, 4, 1, 2])),
        *(rules, rules.root(), rules.children("21"), rules.cardinality(), rules.to_json(), rules.minimize()),
        *(typed, typed.level_sizes(7), typed.generating_function(), typed.is_isomorphic(rules), list(typed)),
        SuccessionRules(lambda k: range(2, k + 2), 2).level_sizes(7),
        *(words.level(1), words.level_sizes(4), words.partial(3, "65137"), words.iota_plus(3, "6517")),
        *(encoding.encode("2413"), encoding.decode("m1 l1 f2 f1"), encoding.automaton(), encoding.is_regular()),
        encoding.generating_function(),
    ]
    return [seen(each) for each in results]


def refusals():
    return [
        caught(lambda: Av("122")),
        caught(lambda: Av("132").count(-1)),
        caught(lambda: Av("132").generating_function()),
        caught(lambda: Av("1324").sequence()),
        caught(lambda: Av("1324").growth_rate()),
        caught(lambda: GenerationTree("123").succession_rules()),
        caught(lambda: GenerationTree("123").generating_function()),
        caught(lambda: InsertionEncoding("321").automaton()),
        caught(lambda: Av("4231").counts(40, max_states=1000)),
        caught(lambda: Av("132 3241").graded_component(3).unrank(5)),
        caught(lambda: SuccessionRules({1: [2]}, 1)),
        "TypeError" in caught(lambda: Av("132").counts(3, speed=1)),
    ]


def finlabel(*arguments):
    result = subprocess.run([sys.executable, "-m", "sage_finlabel", *arguments], capture_output=True, text=True)
    return result.returncode, result.stdout


def released_part(line):
    report = json.loads(line)
    return [report[key] for key in REPORT_KEYS] + [report["error"] is None]


def command():
    found = {}
    for line in ["132 3241", "132 312 --terms 120", "1324 4321", "1324", "1342 --terms 3", "1", "[]"]:
        status, output = finlabel(*line.split(), "--json")
        found[line] = [status, released_part(output)]
    for line in ["122", "132 --fast", "--file absent", "1324 --terms 40 --max-states 500", "--version"]:
        found[line] = finlabel(*line.split())[0]
    return found


def surveys():
    with tempfile.TemporaryDirectory() as folder:
        summary = survey(["132 3241", "123 3214", "1324", "4231", "122"], Path(folder) / "db", terms=9, jobs=1)
        status, output = finlabel("export", str(Path(folder) / "db"))
        results = [summary.bases, summary.methods, summary.errors, summary.sequences]
        results += [list(summary.proved_equal()), list(summary.agreeing())]
    return [list(map(seen, results)), status, list(map(released_part, output.splitlines()))]


def signatures():
    """The parameters of each public function, but for the limits."""
    found = {"survey": survey}
    for cls in (Av, GenerationTree, InsertionEncoding, SuccessionRules, WordTree, type(Av(12).graded_component(1))):
        for owner in cls.__mro__[::-1]:
            if owner.__module__.startswith("sage_finlabel"):
                names = [name for name in vars(owner) if name[0] != "_" and inspect.isfunction(getattr(cls, name))]
                found |= {f"{cls.__name__}.{name}": getattr(cls, name) for name in names}
    return {name: [p for p in inspect.signature(each).parameters if p != "limits"] for name, each in found.items()}


def saved_results():
    """Results whose pickles name modules inside the package."""
    return [Av("132 3241").method(), Av("1342").method(), GenerationTree("132 3241").finlabel_steps()]


PARTS = [levels, classes, trees, refusals, command, surveys]

if __name__ == "__main__":
    fixtures = Path(__file__).parent / "fixtures"
    with open(fixtures / "release-v1.json", "x") as file:
        json.dump({part.__name__: part() for part in [*PARTS, signatures]}, file, indent=0)
    with open(fixtures / "results-v1.pickle", "xb") as file:
        summary = survey(["132 3241", "123 3214"], "results.sqlite", jobs=1)
        summary._db = Path("results.sqlite")  # so that the fixture names no folder
        pickle.dump([saved_results(), summary], file)
