"""Boot the firmware on a virtual board, show it pictures, and print what comes over serial.

Without pictures it is shown a few drawn by the camera simulator. The exit status is 1 if a picture gave
no read.

example:
  spotscan demo card.jpg poster.png
"""

import argparse
import shlex
import sys
import time

from ...errors import UserError, warn
from ...link.port import Link
from ...virtual import HEIGHT, WIDTH, VirtualBoard
from ...virtual.slides import slides

_PICTURE_FRAMES = 4
_EMPTY_FRAMES = 18  # at 25 a second, long enough for the same code to be read again
_SILENCE_SECONDS = 60
_POLL_SECONDS = 0.05


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("images", metavar="IMAGE", nargs="*", help="fitted to the camera's 320x240")


def run(args: argparse.Namespace) -> int:
    pictures = slides(args.images)
    status = 0
    with VirtualBoard([frame for _, frame in pictures], powered=False) as board, Link(board.port) as link:
        board.workbench.show(None)
        board.reset()
        print(_next_line(link), flush=True)
        for index, (name, _) in enumerate(pictures):
            if index:
                board.workbench.show(None)
                _relay(link, _EMPTY_FRAMES)
            print(f"Showing {name}", file=sys.stderr, flush=True)
            board.workbench.show(index)
            if not _relay(link, _PICTURE_FRAMES):
                advice = f". `spotscan scan {shlex.quote(name)}` searches it at full size" * bool(args.images)
                warn(f"{name}: no read at the camera's {WIDTH}x{HEIGHT}{advice}")
                status = 1
    return status


def _relay(link: Link, frames: int) -> int:
    """Prints what the scanner sends by itself while it takes so many frames, and counts the reads."""
    counts: list[int] = []
    reads = 0
    while not counts or counts[-1] - counts[0] < frames:
        time.sleep(_POLL_SECONDS)
        link.send("info")
        while (line := _next_line(link)) != "# ok":
            if line.startswith("# info frames "):
                counts.append(int(line.split()[3]))
            elif line.startswith(("# fault", ">>>")):
                raise UserError(f"the firmware failed: {line}")
            elif not line.startswith("# info "):
                print(line, flush=True)
                reads += line.isdigit()
    return reads


def _next_line(link: Link) -> str:
    line = link.read_line(_SILENCE_SECONDS)
    if line is None:
        raise UserError("the virtual board fell silent")
    return line
