"""Opens picture files of any kind that formats.py lists. The content decides the format, not the name."""

import io
import os
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image

from ..errors import UserError, escaped, reason, warn
from ..extras import require
from .formats import FORMATS, Format, format_of, head_of
from .page import Page

CAMERA_SIZE = 320, 240


def is_picture(path: Path) -> bool:
    """Whether a file that turned up in a folder is meant as a picture, by its name or by its content."""
    try:
        if path.exists() and not path.is_file():  # opening a pipe could wait for ever
            return False
        if any(path.suffix.lower() in kind.suffixes.split() for kind in FORMATS):
            return True
        with path.open("rb") as file:
            return format_of(head_of(file)) is not None
    except OSError:
        return False


def load_pages(path: str | os.PathLike[str]) -> Generator[Page, None, None]:
    """Each page or frame of a file, decoded when it is asked for. There is always at least one."""
    name = os.fspath(path)
    try:
        with open(path, "rb") as file:
            yield from read_pages(file, name)
    except OSError as error:
        raise UserError(f"{escaped(name)}: {reason(error)}") from error


def read_pages(file: BinaryIO, name: str) -> Generator[Page, None, None]:
    """Like `load_pages`, from an open file or pipe. `name` heads any message."""
    with enough_memory(name):
        try:
            if not file.seekable():
                file = io.BytesIO(file.read())
            kind = _identify(head_of(file))
            file.seek(0)
            yield from kind.read(file, lambda message: warn(f"{escaped(name)}: {message}"))
        except UserError as error:
            raise UserError(f"{escaped(name)}: {error}") from error


def load_picture(path: str | os.PathLike[str]) -> Image.Image:
    """The file's first picture, in mode RGB or L."""
    return _first_picture(load_pages(path), os.fspath(path))


def read_picture(file: BinaryIO, name: str) -> Image.Image:
    """Like `load_picture`, from an open file or pipe. `name` heads any message."""
    return _first_picture(read_pages(file, name), name)


@contextmanager
def enough_memory(name: str) -> Iterator[None]:
    """Turns a lack of memory into an error about one file, so that other files can still be tried."""
    try:
        yield
    except MemoryError:
        raise UserError(
            f"{escaped(name)}: there is not enough memory for this picture; scale it down"
        ) from None


def fit_to_camera(image: Image.Image, width: int, height: int) -> bytes:
    """A gray frame that shows the whole picture, centred and in its own proportions."""
    gray = image.convert("L")
    scale = min(width / gray.width, height / gray.height)
    size = max(1, round(gray.width * scale)), max(1, round(gray.height * scale))
    return centre_on_background(gray.resize(size, Image.Resampling.LANCZOS), width, height).tobytes()


def centre_on_background(gray: Image.Image, width: int, height: int) -> Image.Image:
    """The picture in the middle of a larger one, which continues the shade of its border."""
    background = Image.new("L", (width, height), border_shade(gray))
    background.paste(gray, ((width - gray.width) // 2, (height - gray.height) // 2))
    return background


def border_shade(gray: Image.Image) -> int:
    right, bottom = gray.size
    sides = (0, 0, right, 1), (0, bottom - 1, right, bottom), (0, 0, 1, bottom), (right - 1, 0, right, bottom)
    return int(np.median(np.frombuffer(b"".join(gray.crop(side).tobytes() for side in sides), np.uint8)))


def _first_picture(pages: Generator[Page, None, None], name: str) -> Image.Image:
    with closing(pages), enough_memory(name):
        return next(pages).in_colour()


def _identify(head: bytes) -> Format:
    if not head:
        raise UserError("the file is empty")
    kind = format_of(head)
    if kind is None:
        *others, last = (known.name for known in FORMATS)
        raise UserError(f"not a {', '.join(others)} or {last} file")
    if kind.extra:
        require(kind.extra, f"reading {kind.name}")
    if kind.library and not kind.library.is_installed():
        raise UserError(
            f"reading {kind.name} needs {kind.library.name}, which is not installed; "
            "install it, or export the picture as PNG or JPEG"
        )
    return kind
