"""Sphinx settings."""

from sage_finlabel import __version__

project = "sage_finlabel"
release = __version__
copyright = "The sage_finlabel developers"
extensions = ["sphinx.ext.autodoc"]
exclude_patterns = ["_build"]
highlight_language = "text"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
