"""Print the ref of every code in picture files.

A ref a line, after the file's name when there are several files. The exit status is 0 if
every file had a code, 1 if one had none, and 2 if one could not be read.

examples:
  spotscan scan keyring.jpg
  spotscan scan --json holiday/          every picture in the folder and below it
  spotscan scan - < poster.png
"""

import argparse
import json
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from PIL import Image
from tqdm import tqdm

from ...errors import UserError, printable, reason, warn
from ...pictures.finding import Code, search
from ...pictures.loading import is_picture, load_picture, read_picture

_Source = tuple[str, str | None]  # a file's name, and the error if one is already known

_STDIN = "-"
_FOUND, _NO_CODE, _BAD_FILE = 0, 1, 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="*", help="a picture, a folder, or - for stdin (the default)"
    )
    parser.add_argument("--json", action="store_true", help="one JSON object a file, with the positions")


def run(args: argparse.Namespace) -> int:
    names = args.files or [_STDIN]
    with_names = len(names) > 1 or os.path.isdir(names[0])
    sources = [source for name in names for source in _expand(name)]
    status = _FOUND
    for name, error in _with_progress(sources) if with_names else sources:
        codes: list[Code] = []
        try:
            codes = [] if error else search(_load(name))
        except UserError as failure:
            error = str(failure)
        with tqdm.external_write_mode():
            if args.json:
                reads = [code._asdict() for code in codes]
                print(json.dumps({"file": name, "reads": reads} | ({"error": error} if error else {})))
            else:
                for code in codes:
                    print(f"{printable(name)}: {code.ref}" if with_names else code.ref)
            sys.stdout.flush()
            if error or not (codes or args.json):
                warn(error or f"{name}: no code found")
        status = max(status, _BAD_FILE if error else _FOUND if codes else _NO_CODE)
    return status


def _with_progress(sources: list[_Source]) -> Iterable[_Source]:
    columns, rows = shutil.get_terminal_size()  # tqdm alone shows nothing on a terminal of unknown size
    return tqdm(
        sources, unit="file", leave=False, ncols=columns - 1, nrows=rows, disable=not sys.stderr.isatty()
    )


def _expand(name: str) -> Iterator[_Source]:
    """The files that an argument stands for."""
    if name == _STDIN or not os.path.isdir(name):
        yield name, None
        return
    failures: list[OSError] = []
    pictures = []
    for folder, subfolders, files in os.walk(name, onerror=failures.append):
        subfolders[:] = sorted(entry for entry in subfolders if not entry.startswith("."))
        paths = [os.path.join(folder, entry) for entry in sorted(files) if not entry.startswith(".")]
        pictures += [path for path in paths if is_picture(Path(path))]
    yield from ((path, None) for path in pictures)
    yield from ((error.filename, f"{error.filename}: {reason(error)}") for error in failures)
    if not pictures and not failures:
        yield name, f"{name}: there are no pictures in this folder"


def _load(name: str) -> Image.Image:
    if name != _STDIN:
        return load_picture(name)
    if sys.stdin is None or sys.stdin.isatty():
        raise UserError("name a picture file, or pipe one in")
    return read_picture(sys.stdin.buffer, "stdin")
