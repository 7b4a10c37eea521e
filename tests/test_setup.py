"""``setup.py`` asks for passagemath only where that cannot overwrite another Sage."""

import json
import shutil
import subprocess
import venv

import pytest
from helpers import ROOT

BUILD = """
import json, runpy, sys, types
sys.modules["pybind11"] = types.SimpleNamespace(get_include=str)
sys.modules["setuptools"] = types.SimpleNamespace(
    Extension=lambda *_, **__: None, setup=lambda **given: print(json.dumps(given["install_requires"])))
runpy.run_path("setup.py")
"""


def requires_passagemath(environment, source):
    source.mkdir(exist_ok=True)
    shutil.copy(ROOT / "setup.py", source)
    result = subprocess.run([environment / "bin" / "python", "-c", BUILD], cwd=source, capture_output=True, check=True)
    return "passagemath-combinat>=10.6" in json.loads(result.stdout)


@pytest.fixture
def environment(tmp_path):
    venv.create(tmp_path / "venv", symlinks=True)
    return tmp_path / "venv"


def test_an_editable_monolithic_sage_is_noticed(environment, tmp_path):
    assert requires_passagemath(environment, tmp_path / "clone")
    (tmp_path / "src" / "sage").mkdir(parents=True)
    (tmp_path / "src" / "sage" / "all.py").touch()
    (next(environment.glob("lib/*/site-packages")) / "sage.pth").write_text(str(tmp_path / "src"))
    assert not requires_passagemath(environment, tmp_path / "clone")


def test_a_wheel_that_pip_may_cache_never_requires_passagemath(environment, tmp_path):
    (tmp_path / "sdist").mkdir()
    (tmp_path / "sdist" / "PKG-INFO").touch()
    assert not requires_passagemath(environment, tmp_path / "sdist")
    assert not requires_passagemath(environment, tmp_path / "pip-req-build-a1")
