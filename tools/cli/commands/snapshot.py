"""Save what the scanner's camera sees, with what the reader makes of it drawn on top.

Over an ESP32-CAM's serial bridge a frame takes about 10 s.

examples:
  spotscan snapshot                        writes snapshot.png
  spotscan snapshot --raw -o frame.png     the camera's own pixels
"""

import argparse

from ...link.port import connect
from ...link.transfers import fetch_frame
from ...pictures.overlay import draw_trace
from ...pictures.png_output import png_path, write_png
from ...pictures.tracing import trace
from ..options import add_port_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", default="snapshot.png", help="a .png file")
    parser.add_argument("--raw", action="store_true", help="leave out the overlay")
    add_port_argument(parser)


def run(args: argparse.Namespace) -> int:
    output = png_path(args.output)
    with connect(args.port) as link:
        frame = fetch_frame(link)
    write_png(output, frame if args.raw else draw_trace(trace(frame)))
    print(output)
    return 0
