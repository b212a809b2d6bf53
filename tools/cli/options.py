"""Command-line options that several commands share."""

import argparse


def add_port_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", metavar="P", help="such as /dev/ttyACM0 or COM3 (default: search for it)")


def positive_number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)
