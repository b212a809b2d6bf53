"""Print the ref that a row of bar levels stands for.

Give all 23 bars, or the 20 data bars, with ? for a bar that is missing. Errors are
corrected as far as that is safe; beyond that nothing is printed and the exit status is 1.

examples:
  spotscan decode 05741466024734675560500      prints 57639171874
  spotscan decode '0574?466024734?75560500'    prints the same
"""

import argparse
import re

from spotscan import decode

from ...errors import UserError, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "levels", metavar="LEVELS", nargs="+", help="digits 0 to 7; spaces, commas and brackets are ignored"
    )


def run(args: argparse.Namespace) -> int:
    bars = re.sub(r"[\s,\[\]]", "", "".join(args.levels))
    if stray := re.search(r"[^0-7?]", bars):
        raise UserError(f"bar {stray.start()} is {stray[0]!r}; a level is 0 to 7, or ? for a missing bar")
    try:
        ref = decode([None if bar == "?" else int(bar) for bar in bars])
    except ValueError as error:
        raise UserError(str(error)) from error
    if ref is None:
        warn("these levels are not a Spotify Code, or too many of them are wrong or missing")
        return 1
    print(ref)
    return 0
