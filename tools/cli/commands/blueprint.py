"""Write the Home Assistant blueprint with which cards play on any media player.

Put the file in blueprints/automation/ in Home Assistant's configuration folder.

examples:
  spotscan blueprint
  spotscan blueprint -o /config/blueprints/automation/spotscan-jukebox.yaml
"""

import argparse
from pathlib import Path

from ...files import write_atomically
from ...home_assistant import blueprint


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        default="spotscan-jukebox.yaml",
        help="default: %(default)s",
    )


def run(args: argparse.Namespace) -> int:
    write_atomically(args.output, blueprint())
    print(args.output)
    return 0
