"""How commands tell the user about a problem."""

import re
import sys
from contextlib import suppress

# Control characters, line separators, and the marks that make a terminal show text backwards.
_UNSAFE = "\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069"
# Python keeps each byte of a file name that is not valid text as one of these.
_RAW_BYTES = "\udc80-\udc9f"


class UserError(Exception):
    """Printed as one message on stderr, with no traceback and exit status 2."""


def warn(message: str) -> None:
    """Prints a message on stderr. It may quote a file's name or content, so it is escaped."""
    lines = "\n  ".join(escaped(line) for line in message.split("\n"))
    with suppress(OSError):  # with nowhere to complain, the exit status still tells
        print(f"spotscan: {lines}", file=sys.stderr, flush=True)


def reason(error: OSError) -> str:
    """The system's own words for a failure, without the error number and the path."""
    return error.strerror or str(error)


def printable(text: str) -> str:
    """Other people's text on one line, with a space in place of any control characters."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def escaped(text: str) -> str:
    r"""A name or a message with its control characters spelled out, as in `\x1b`."""
    return re.sub(f"[{_UNSAFE}{_RAW_BYTES}]", lambda found: ascii(found[0])[1:-1], text)
