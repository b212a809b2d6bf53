"""How commands tell the user about a problem."""

import re
import sys


class UserError(Exception):
    """Printed as one message on stderr, with no traceback and exit status 2."""


def warn(message: str) -> None:
    print(f"spotscan: {message}", file=sys.stderr, flush=True)


def reason(error: OSError) -> str:
    """The system's own words for a failure, without the error number and the path."""
    return error.strerror or str(error)


def printable(text: str) -> str:
    """Others' text, made safe to show on one line of a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)
