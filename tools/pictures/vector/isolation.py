"""Has a worker process draw a file, since a few lines of SVG or PDF can hang or crash a library."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import IO, BinaryIO

from PIL import Image

from ...errors import UserError
from ..page import Page, to_page
from . import worker

MAX_FILE_BYTES = 500_000_000

_GAVE_UP = (
    f"it is too complex, too large or too deeply nested to draw within {worker.SECONDS_A_PAGE} s a page "
    f"and {worker.MAX_MEMORY / 10**9:g} GB of memory; export it as PNG"
)


def reader(module: str) -> Callable[[BinaryIO, Callable[[str], None]], Iterator[Page]]:
    """`module` is one of this package's, with a function `draw` that turns a file's bytes into Sheets."""
    return partial(_read, module)


def _read(module: str, file: BinaryIO, warn: Callable[[str], None]) -> Iterator[Page]:
    if file.seek(0, 2) > MAX_FILE_BYTES:
        raise UserError(f"it is too large: the limit is {MAX_FILE_BYTES // 10**6} MB")
    file.seek(0)
    command = [sys.executable, "-P", "-m", worker.__name__, module]  # -P: import nothing from the folder
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        assert process.stdin and process.stdout
        try:
            with suppress(BrokenPipeError), process.stdin:
                process.stdin.write(file.read())
            while line := process.stdout.readline():
                yield _receive(line, process.stdout, warn)
            if process.wait():
                raise UserError(_GAVE_UP)
        finally:
            process.kill()


def _receive(line: bytes, pixels: IO[bytes], warn: Callable[[str], None]) -> Page:
    sheet = json.loads(line)
    if "error" in sheet:
        raise UserError(sheet["error"])
    rgba = pixels.read(sheet["rgba"])
    if len(rgba) < sheet["rgba"]:
        raise UserError(_GAVE_UP)
    if sheet["warning"]:
        warn(sheet["warning"])
    is_paged = sheet["number"] is not None
    page = to_page(Image.frombuffer("RGBA", tuple(sheet["size"]), rgba), is_on_paper=is_paged)
    page = page._replace(width_mm=sheet["width_mm"])
    return page._replace(unit="page", number=sheet["number"], total=sheet["total"]) if is_paged else page
