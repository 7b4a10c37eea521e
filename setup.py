"""Builds the optional compiled kernel, and asks for passagemath only where no monolithic Sage is installed."""

import site
from pathlib import Path

from pybind11 import get_include
from setuptools import Extension, setup


def passagemath(*parts: str) -> list[str]:
    """Name some parts of passagemath, unless they would overwrite the files of a monolithic Sage."""
    for folder in map(Path, [*site.getsitepackages(), site.getusersitepackages()]):
        if (folder / "sage" / "all.py").exists() and not any(folder.glob("passagemath_*")):
            return []
    return [f"passagemath-{part}>=10.6" for part in parts]


plot = passagemath("plot")
dask = ["distributed"]

setup(
    install_requires=["psutil", "tqdm", *passagemath("combinat", "modules", "flint", "repl", "pari", "graphs")],
    extras_require={
        "plot": plot,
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
