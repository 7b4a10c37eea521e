"""Generating trees, word trees and the paper's algorithm, as Sage parents."""

from sage_finlabel.runtime.startup import start_sage

start_sage()
