"""Print the 23 bar levels of a ref, from 0 (shortest) to 7 (tallest).

example:
  spotscan encode 57639171874      prints 05741466024734675560500
"""

import argparse

from spotscan import encode

from ...refs import parse_ref


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ref", metavar="REF", help="the media ref, in decimal")


def run(args: argparse.Namespace) -> int:
    print(*encode(parse_ref(args.ref)), sep="")
    return 0
