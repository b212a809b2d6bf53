"""Print the ref of every code in picture files.

It reads photographs, SVG and PDF. Each line is one ref. The file's name comes first when there
are several files, and the page's number when a PDF has several pages. The exit status is 0 if
every file had a code, 1 if one had none, and 2 if one could not be read.

examples:
  spotscan scan keyring.jpg
  spotscan scan --json holiday/          every picture in the folder and below it
  spotscan scan - < poster.pdf
"""

import argparse
import json
import sys

from tqdm import tqdm

from ...errors import UserError, escaped, printable, warn
from ...pictures.finding import search_pages
from ...pictures.loading import enough_memory
from ..picture_files import PictureFile, add_files_argument, are_several, picture_files, with_progress

_FOUND, _NO_CODE, _BAD_FILE = 0, 1, 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files_argument(parser)
    parser.add_argument("--json", action="store_true", help="one JSON object a file, with the positions")


def run(args: argparse.Namespace) -> int:
    with_names = are_several(args.files)
    files = with_progress(picture_files(args.files), "file")
    return max(_scan(file, as_json=args.json, with_name=with_names) for file in files)


def _scan(file: PictureFile, *, as_json: bool, with_name: bool) -> int:
    reads: list[dict[str, object]] = []
    error = None
    name = f"{printable(file.name)}: " if with_name else ""
    try:
        with enough_memory(file.name):
            for page, codes in search_pages(file.pages()):
                reads += [code._asdict() | page.position for code in codes]
                place = f"page {page.number}: " if page.total > 1 and not page.may_repeat else ""
                if not as_json:
                    _print([f"{name}{place}{code.ref}" for code in codes])
    except UserError as failure:
        error = str(failure)
    if as_json:
        _print([json.dumps({"file": file.name, "reads": reads} | ({"error": error} if error else {}))])
    if error or not (reads or as_json):
        with tqdm.external_write_mode():
            warn(error or f"{escaped(file.name)}: no code found")
    return _BAD_FILE if error else _FOUND if reads else _NO_CODE


def _print(lines: list[str]) -> None:
    with tqdm.external_write_mode():
        sys.stdout.writelines(f"{line}\n" for line in lines)
        sys.stdout.flush()
