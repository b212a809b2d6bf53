"""Move the scans that a scanner has stored into a CSV file.

The scans are added to the file, and are erased from the scanner only once the file is
on the disk. To make a scanner store its reads, run `spotscan settings store on`.

examples:
  spotscan download                      adds them to scans.csv
  spotscan download stock.csv --keep     and leaves them on the scanner
"""

import argparse
from pathlib import Path

from ...errors import UserError, warn
from ...files import locked
from ...library.catalog import add_library_argument
from ...library.downloads import Downloads
from ...library.resolver import Resolver
from ...link.port import connect
from ...link.transfers import fetch_scans
from ..options import add_port_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?", type=Path, default="scans.csv", help="default: scans.csv"
    )
    parser.add_argument("--keep", action="store_true", help="do not erase the scans from the scanner")
    add_port_argument(parser)
    add_library_argument(parser)


def run(args: argparse.Namespace) -> int:
    path: Path = args.file
    if str(path) == "-" or (path.exists() and not path.is_file()):
        raise UserError(f"{path} is not an ordinary file, so the scans would not be safe in it")
    with connect(args.port) as link, locked(path):
        downloads = Downloads(path)
        scans = fetch_scans(link)
        if not scans.refs:
            print("the scanner has no stored scans")
            return 0
        downloads.save(scans.refs, Resolver(args.library, None, warn).entries)
        count = len(scans.refs)
        print(f"{count} scan{'s' * (count > 1)} saved in {path}", flush=True)
        if not args.keep:
            link.command(f"erase {scans.receipt}")
            downloads.mark_erased()
            print("erased from the scanner")
    return 0
