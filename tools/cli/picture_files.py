"""The FILE arguments of the commands that take many pictures: files, folders and stdin."""

import argparse
import os
import shutil
import sys
from collections.abc import Generator, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from tqdm import tqdm

from ..errors import UserError, escaped, reason
from ..pictures.loading import is_picture, load_pages, read_pages
from ..pictures.page import Page

_STDIN = "-"

_Item = TypeVar("_Item")


class PictureFile(NamedTuple):
    name: str
    error: str | None = None  # if it is known before the file is opened

    def pages(self) -> Generator[Page, None, None]:
        if self.error:
            raise UserError(self.error)
        if self.name != _STDIN:
            return load_pages(self.name)
        if sys.stdin.isatty():
            raise UserError("name a picture file, or pipe one in")
        return read_pages(sys.stdin.buffer, "stdin")


def add_files_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="*", help="a picture, a folder, or - for stdin (the default)"
    )


def are_several(names: Sequence[str]) -> bool:
    return len(names) > 1 or any(os.path.isdir(name) for name in names)


def picture_files(names: Sequence[str]) -> list[PictureFile]:
    return [file for name in names or [_STDIN] for file in _expand(name)]


def with_progress(items: Sequence[_Item], unit: str) -> Iterable[_Item]:
    """Shows a bar on a terminal, if there are several items. Print within `tqdm.external_write_mode()`."""
    columns, rows = shutil.get_terminal_size()  # tqdm alone shows nothing on a terminal of unknown size
    is_hidden = len(items) < 2 or not sys.stderr.isatty()
    return tqdm(items, unit=unit, leave=False, ncols=columns - 1, nrows=rows, disable=is_hidden)


def _expand(name: str) -> Iterator[PictureFile]:
    """The files that an argument stands for."""
    if name == _STDIN or not os.path.isdir(name):
        yield PictureFile(name)
        return
    failures: list[OSError] = []
    pictures = []
    for folder, subfolders, files in os.walk(name, onerror=failures.append):
        subfolders[:] = sorted(entry for entry in subfolders if not entry.startswith("."))
        paths = [os.path.join(folder, entry) for entry in sorted(files) if not entry.startswith(".")]
        pictures += [path for path in paths if is_picture(Path(path))]
    yield from map(PictureFile, pictures)
    for error in failures:
        yield PictureFile(error.filename, f"{escaped(error.filename)}: {reason(error)}")
    if not pictures and not failures:
        yield PictureFile(name, f"{escaped(name)}: there are no pictures in this folder")
