"""Runs resvg, which runs no scripts and cannot reach the network, and notes what it could not draw."""

import io
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import resvg_py
from PIL import Image, ImageFont

from ...errors import UserError
from . import deadline
from .svg_source import Source, local_name

DPI = 96  # of CSS

# Warnings about the look of text, and about things that no other program draws either.
_HARMLESS = re.compile(
    r"(?i)font|glyph|fallback from|No match for|has an invalid '\w+' value|less than 2 points|zero-sized"
    r"|parse (text|letter|word|writing|white|line-h|\S*baseline|\S*rendering|overflow|marker|color-int)"
    r"|value: '(none|inherit|normal|url\(#.*)'"
)


def render(source: Source) -> tuple[Image.Image, set[str]]:
    """The picture in mode RGBA, and resvg's own words for what it left out."""
    deadline.renew()
    has_text = any(local_name(element.tag) == "text" for element in source.root.iter())
    with tempfile.TemporaryDirectory() as name:
        log = Path(name) / "log"
        fonts = _last_resort_font(Path(name)) if has_text else {"skip_system_fonts": True}
        try:
            with _output_to(log):
                png = resvg_py.svg_to_bytes(
                    svg_string=source.text(),
                    dpi=DPI,
                    resources_dir=os.devnull,  # so that no name can stand for a file
                    log_information=True,
                    **fonts,
                )
        except ValueError as error:
            raise UserError(f"the SVG cannot be drawn ({error})") from None
        warnings = re.findall(
            r"(?m)^(?:Warning|Error) \(in \S+\): (.*?)\.?$", log.read_text("utf-8", "replace")
        )
    complaints = {
        f"what the renderer refused ({each[:120]})" for each in warnings if not _HARMLESS.search(each)
    }
    return Image.open(io.BytesIO(png), formats=["PNG"]).convert("RGBA"), complaints


def _last_resort_font(folder: Path) -> dict[str, Any]:
    """resvg drops text if both its font and the serif one are missing, so Pillow's font stands in."""
    font = ImageFont.load_default()
    if not isinstance(font, ImageFont.FreeTypeFont):
        return {}
    (folder / "font.ttf").write_bytes(font.font_bytes)
    return {"font_files": [str(folder / "font.ttf")], "serif_family": font.getname()[0]}


@contextmanager
def _output_to(path: Path) -> Iterator[None]:
    """resvg writes its warnings straight to the process's output."""
    sys.stdout.flush()
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    try:
        with path.open("wb") as file:
            for descriptor in saved:
                os.dup2(file.fileno(), descriptor)
            yield
    finally:
        for descriptor, copy in saved.items():
            os.dup2(copy, descriptor)
            os.close(copy)
