"""Has a worker process draw a file, since a few bytes of a drawing or a model can hang or crash a library."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import IO, BinaryIO

from PIL import Image

from ...errors import UserError
from ..page import Page, Shape, to_page
from . import worker

MAX_FILE_BYTES = 500_000_000


def reader(module: str, seconds: int = 15) -> Callable[[BinaryIO, Callable[[str], None]], Iterator[Page]]:
    """`module` is one of this package's, with a function `draw` that turns a file's bytes into Sheets.

    It has `seconds` for each page.
    """
    return partial(_read, module, seconds)


def _read(module: str, seconds: int, file: BinaryIO, warn: Callable[[str], None]) -> Iterator[Page]:
    if file.seek(0, 2) > MAX_FILE_BYTES:
        raise UserError(f"it is too large: the limit is {MAX_FILE_BYTES // 10**6} MB")
    file.seek(0)
    # With -P, nothing is imported from the working folder.
    command = [sys.executable, "-P", "-m", worker.__name__, module, str(seconds)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        assert process.stdin and process.stdout
        try:
            with suppress(BrokenPipeError), process.stdin:
                process.stdin.write(file.read())
            while page := _receive(process.stdout):
                if page.omissions:
                    warn(f"it is drawn without {'; '.join(page.omissions)}")
                yield page
            if process.wait():
                raise UserError(
                    f"it is too complex, too large or too deeply nested to draw within {seconds} s a page "
                    f"and {worker.MAX_MEMORY / 10**9:g} GB of memory; simplify it, or export it as PNG"
                )
        finally:
            process.kill()


def _receive(output: IO[bytes]) -> Page | None:
    """None once the worker has ended, well or not."""
    line = output.readline()
    if not line.endswith(b"\n"):
        return None
    sheet = json.loads(line)
    if "error" in sheet:
        raise UserError(sheet["error"])
    rgba = output.read(sheet["rgba"])
    if len(rgba) < sheet["rgba"]:
        return None
    is_paged = sheet["number"] is not None
    page = to_page(Image.frombuffer("RGBA", tuple(sheet["size"]), rgba), is_on_paper=is_paged)
    page = page._replace(
        shapes=[Shape(*shape) for shape in sheet["shapes"]],
        **{name: sheet[name] for name in ("width_mm", "model", "omissions", "remarks")},
    )
    return page._replace(unit="page", number=sheet["number"], total=sheet["total"]) if is_paged else page
