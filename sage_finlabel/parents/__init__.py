"""What the Sage parents share: the facade, and levels."""

from sage_finlabel.runtime.startup import start_sage

start_sage()
