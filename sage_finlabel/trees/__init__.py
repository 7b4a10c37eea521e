"""Generating trees, succession rules, word trees and the paper's algorithm, as Sage parents."""

from sage_finlabel.startup import start_sage

start_sage()
