"""`python -m qctl`."""

import sys

from qctl.cli import main

if __name__ == "__main__":
    sys.exit(main())
