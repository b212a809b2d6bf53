"""Show how sharp the scanner's picture is, live, while you turn the lens.

Aim at a code from the distance at which you will scan, and turn until the figure is
highest. `spotscan render --sheet` makes a target. Ctrl-C ends it.

example:
  spotscan focus
"""

import argparse
import itertools
import re
import sys
import time
from collections.abc import Iterator
from contextlib import suppress

from ...errors import UserError, printable, warn
from ...link.port import Link, NoAnswer, connect
from ..options import add_port_argument, positive_number

_METER_WIDTH = 40
_SILENCE_SECONDS = 15.0
_FIGURE = re.compile(r"# focus ([0-9]{1,9})(?: .*)?")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("--count", metavar="N", type=positive_number, help="end after this many figures")


def run(args: argparse.Namespace) -> int:
    on_terminal = sys.stdout.isatty()
    best = 0
    with connect(args.port) as link:
        link.command("focus on")
        try:
            for sharpness in itertools.islice(_figures(link), args.count):
                best = max(best, sharpness)
                if on_terminal:
                    print(f"\r{meter(sharpness, best)}", end="", flush=True)
                else:
                    print(sharpness, flush=True)
        finally:
            with suppress(UserError):  # the port may be gone
                link.send("focus off")
            if on_terminal:
                print()
    return 0


def meter(sharpness: int, best: int) -> str:
    filled = round(_METER_WIDTH * sharpness / max(best, 1))
    return f"[{'#' * filled:<{_METER_WIDTH}}] {sharpness:>6}  best {best:<6}"


def _figures(link: Link) -> Iterator[int]:
    deadline = time.monotonic() + _SILENCE_SECONDS
    while (line := link.read_line(deadline - time.monotonic())) is not None:
        if figure := _FIGURE.fullmatch(line):
            yield int(figure[1])
            deadline = time.monotonic() + _SILENCE_SECONDS
        elif "# ready " in line:  # a reset turns the figures off
            link.send("focus on")
        elif line.startswith("# fault "):
            warn(f"the scanner says: {printable(line.removeprefix('# fault '))}")
    raise NoAnswer(f"the scanner on {link.name} sends no focus figures. Check its camera's cable")
