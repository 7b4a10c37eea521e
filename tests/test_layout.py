"""Imports follow the layers, and every public name has an example."""

import ast
import inspect
from pathlib import Path

import pytest

import sage_finlabel

PACKAGE = Path(sage_finlabel.__file__).parent
LAYERS = ["patterns", "kernel", "series", "output", "trees", "classes", "cli"]
SOURCES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))
ENTRY_POINTS = {"__init__.py", "__main__.py"}


def imports(path):
    for node in ast.walk(ast.parse((PACKAGE / path).read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("path", [path for path in SOURCES if str(path) not in ENTRY_POINTS], ids=str)
def test_imports_follow_the_layers(path):
    layer = LAYERS.index(path.parts[0]) if len(path.parts) > 1 else -1
    for name in imports(path):
        if name[0] == "sage_finlabel" and len(name) > 1 and name[1] in LAYERS:
            assert LAYERS.index(name[1]) <= layer
        assert name[0] != "sage" or layer >= LAYERS.index("series")


def public_objects():
    from sage_finlabel.cli.survey.summary import Summary
    from sage_finlabel.trees.finlabel import Step
    from sage_finlabel.trees.isomorphism import TreeIsomorphism
    from sage_finlabel.trees.level import Level

    for value in [
        *(getattr(sage_finlabel, name) for name in sage_finlabel.__all__),
        Level,
        Step,
        Summary,
        TreeIsomorphism,
    ]:
        yield value
        for owner in value.__mro__ if inspect.isclass(value) else ():
            if owner.__module__.startswith("sage_finlabel"):
                yield from (
                    getattr(owner, name) for name in vars(owner) if name[0] != "_" and callable(getattr(owner, name))
                )


def test_every_public_name_has_an_example():
    objects = list(public_objects())
    assert len(objects) > 80
    assert [each.__qualname__ for each in objects if "sage: " not in (each.__doc__ or "")] == []
