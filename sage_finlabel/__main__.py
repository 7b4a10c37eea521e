"""Runs the command for ``sage -python -m sage_finlabel``."""

import sys

from sage_finlabel.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
