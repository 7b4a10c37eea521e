"""Succession rules as a Sage parent, and where they come from."""

from sage_finlabel.runtime.startup import start_sage

start_sage()
