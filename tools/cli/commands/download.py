"""Move the scans that a scanner has stored into a CSV file.

They are added to the file, and erased from the scanner only once the file is on the
disk. `spotscan settings store on` makes a scanner store its reads.

examples:
  spotscan download                      adds them to scans.csv
  spotscan download stock.csv --keep     and leaves them on the scanner
"""

import argparse
from datetime import datetime
from pathlib import Path

from ...errors import UserError, warn
from ...files import locked
from ...library.catalog import Entry, add_library_argument
from ...library.resolver import Resolver
from ...library.spreadsheet import Table, load_table
from ...link.port import Link
from ...link.transfers import fetch_scans
from ..options import add_port_argument

_COLUMNS = ("scan", "ref", "uri", "title", "downloaded", "erased")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path, default="scans.csv")
    parser.add_argument("--keep", action="store_true", help="do not erase them from the scanner")
    add_port_argument(parser)
    add_library_argument(parser)


def run(args: argparse.Namespace) -> int:
    path: Path = args.file
    if str(path) == "-" or (path.exists() and not path.is_file()):
        raise UserError(f"{path} is not an ordinary file, so the scans would not be safe in it")
    with Link(args.port) as link, locked(path):
        table = load_table(path, _COLUMNS, required=("scan", "ref"))
        scans = fetch_scans(link)
        if not scans.refs:
            print("the scanner has no stored scans")
            return 0
        rows = _rows_for(scans.refs, table, Resolver(args.library, None, warn).entries)
        table.defuse("title")
        table.save()
        print(f"{len(rows)} scan{'s' * (len(rows) > 1)} saved in {path}", flush=True)
        if not args.keep:
            link.command(f"erase {scans.receipt}")
            for row in rows:
                table.put(row, "erased", "yes")
            table.save()
            print("erased from the scanner")
    return 0


def _rows_for(refs: dict[int, int], table: Table, entries: dict[int, Entry]) -> list[list[str]]:
    """A row for each scan: a new one, or the one left by a download that did not erase it."""
    earlier = {
        (table.get(row, "scan"), table.get(row, "ref")): row
        for _, row in table.records()
        if table.get(row, "erased") == "no"
    }
    now = datetime.now().astimezone().isoformat(timespec="seconds")
    rows = []
    for number, ref in refs.items():
        row = earlier.get((str(number), str(ref)))
        if row is None:
            row = table.new_row()
            entry = entries.get(ref)
            cells = number, ref, entry.uri if entry else "", entry.title if entry else "", now, "no"
            for column, cell in zip(_COLUMNS, cells, strict=True):
                table.put(row, column, str(cell))
        rows.append(row)
    return rows
