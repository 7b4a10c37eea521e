"""Builds the optional compiled kernel, and asks for passagemath only where it cannot overwrite another Sage."""

import os
import subprocess
import sys
from pathlib import Path

from pybind11 import get_include
from setuptools import Extension, setup

HAS_NO_OTHER_SAGE = """
import importlib.metadata, importlib.util, os, sys
names = [(each.metadata["Name"] or "").lower() for each in importlib.metadata.distributions()]
found = importlib.util.find_spec("sage") or os.environ.get("SAGE_ROOT") or any(n.startswith("sagemath") for n in names)
sys.exit(bool(found) and not any(name.startswith("passagemath") for name in names))
"""


def may_bring_sage() -> bool:
    """Say whether this build is for one known environment, which has no monolithic Sage."""
    # pip caches what it builds from an sdist or from its own checkout of a URL, and reuses that in any environment.
    source = Path(__file__).resolve().parent
    if (source / "PKG-INFO").exists() or any(
        part.startswith(("pip-req-build-", "pip-install-")) for part in source.parts
    ):
        return False
    # Without pip's build isolation, Python itself follows .pth files and the finders of editable installs.
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONNOUSERSITE")}
    return subprocess.run([sys.executable, "-c", HAS_NO_OTHER_SAGE], env=environment, cwd=os.sep).returncode == 0


sage = [f"passagemath-{part}>=10.6" for part in ("combinat", "modules", "flint", "repl", "pari", "graphs")]
is_safe = may_bring_sage()
plot = ["passagemath-plot>=10.6"] if is_safe else []
dask = ["distributed"]

setup(
    install_requires=["psutil", "tqdm", *(sage if is_safe else [])],
    extras_require={
        "passagemath": sage,
        "plot": plot,
        "full": ["passagemath-standard>=10.6"],
        "dask": dask,
        "bench": ["permuta", "tilings"],
        "test": ["pytest", "pytest-xdist>=3.2", "sphinx", "permuta", *plot, *dask],
    },
    ext_modules=[
        Extension(
            "sage_finlabel.kernel._compiled",
            sources=["sage_finlabel/kernel/src/module.cpp"],
            depends=sorted(map(str, Path("sage_finlabel/kernel/src").glob("*.hpp"))),
            include_dirs=[get_include()],
            extra_compile_args=["-std=c++17", "-O3", "-g0", "-fvisibility=hidden", "-pthread", "-Wno-psabi"],
            extra_link_args=["-pthread"],
            optional=True,
        )
    ],
)
