"""From a system to its proved function, its terms and its growth rate."""

from sage_finlabel.runtime.startup import start_sage

start_sage()
