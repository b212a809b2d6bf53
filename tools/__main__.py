"""`python -m spotscan.tools`, for where the `spotscan` command is not on the PATH."""

import sys

from .cli.dispatch import main

if __name__ == "__main__":
    sys.exit(main())
