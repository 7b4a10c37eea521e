"""Permutation classes and their insertion encodings, as Sage parents."""

from sage_finlabel.runtime.startup import start_sage

start_sage()
