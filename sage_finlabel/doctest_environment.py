"""The global names of the doctests: Sage's own, and this package's."""

import importlib

import sage_finlabel
from sage_finlabel.runtime.startup import is_monolithic, start_sage

_modules = [start_sage()]
if not is_monolithic():
    # The doctester's own names go first: among them is a stand-in for Integer.
    _modules.insert(0, importlib.import_module("sage.all__sagemath_repl"))
for _module in _modules:
    globals().update({name: value for name, value in vars(_module).items() if not name.startswith("_")})
globals().update({name: getattr(sage_finlabel, name) for name in sage_finlabel.__all__})
