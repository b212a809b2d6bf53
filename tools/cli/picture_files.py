"""The FILE arguments of the commands that take many pictures: files, folders and stdin."""

import argparse
import io
import os
import shutil
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple, TypeVar

from tqdm import tqdm

from ..errors import UserError, escaped, reason
from ..pictures.loading import enough_memory, is_picture, read_pages
from ..pictures.page import Page

_STDIN = "-"

_Item = TypeVar("_Item")


class PictureFile(NamedTuple):
    name: str
    error: str | None = None  # if it is known before the file is opened

    @property
    def label(self) -> str:
        """What heads a message about it."""
        return "stdin" if self.name == _STDIN else self.name

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        """The content, in which one can seek even if it came through a pipe."""
        if self.error:
            raise UserError(self.error)
        if self.name == _STDIN and sys.stdin.isatty():
            raise UserError("name a picture file, or pipe one in")
        with ExitStack() as stack:
            try:
                file = sys.stdin.buffer if self.name == _STDIN else stack.enter_context(open(self.name, "rb"))
                with enough_memory(self.label):
                    content = file if file.seekable() else io.BytesIO(file.read())
                yield content
            except BrokenPipeError:  # of the output
                raise
            except OSError as error:
                raise UserError(f"{escaped(self.label)}: {reason(error)}") from error

    def pages(self) -> Generator[Page, None, None]:
        with self.open() as content:
            yield from read_pages(content, self.label)


def add_files_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="*", help="a picture, a folder, or - for stdin (the default)"
    )


def are_several(names: Sequence[str]) -> bool:
    return len(names) > 1 or any(os.path.isdir(name) for name in names)


def picture_files(names: Sequence[str], is_wanted: Callable[[Path], bool] = is_picture) -> list[PictureFile]:
    """`is_wanted` picks the files of a folder."""
    return [file for name in names or [_STDIN] for file in _expand(name, is_wanted)]


def with_progress(items: Sequence[_Item], unit: str) -> Iterable[_Item]:
    """Shows a bar on a terminal, if there are several items. Print within `tqdm.external_write_mode()`."""
    return counted(items, len(items), unit)


def counted(items: Iterable[_Item], total: int | None, unit: str) -> Iterable[_Item]:
    """As `with_progress`, for items that come one by one. `total` is None if it is unknown."""
    columns, rows = shutil.get_terminal_size()  # tqdm alone shows nothing on a terminal of unknown size
    is_hidden = total in (0, 1) or not sys.stderr.isatty()
    return tqdm(items, total=total, unit=unit, leave=False, ncols=columns - 1, nrows=rows, disable=is_hidden)


def _expand(name: str, is_wanted: Callable[[Path], bool]) -> Iterator[PictureFile]:
    """The files that an argument stands for."""
    if name == _STDIN or not os.path.isdir(name):
        yield PictureFile(name)
        return
    failures: list[OSError] = []
    pictures = []
    for folder, subfolders, files in os.walk(name, onerror=failures.append):
        subfolders[:] = sorted(entry for entry in subfolders if not entry.startswith("."))
        paths = [os.path.join(folder, entry) for entry in sorted(files) if not entry.startswith(".")]
        pictures += [path for path in paths if is_wanted(Path(path))]
    yield from map(PictureFile, pictures)
    for error in failures:
        yield PictureFile(error.filename, f"{escaped(error.filename)}: {reason(error)}")
    if not pictures and not failures:
        yield PictureFile(name, f"{escaped(name)}: there are no pictures in this folder")
