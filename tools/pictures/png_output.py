"""Saving a picture that a command has drawn."""

import io
import os
from collections.abc import Iterable
from pathlib import Path

from PIL import Image

from ..errors import UserError
from ..files import write_atomically


def png_path(name: str) -> Path:
    if not name.lower().endswith(".png"):
        raise UserError(f"{name}: the picture is saved as PNG, so end the name in .png")
    return Path(name)


def output_for(inputs: Iterable[str], name: str) -> Path:
    """As `png_path`, but never one of the pictures that the drawing is made from."""
    path = png_path(name)
    if path.exists() and any(os.path.exists(source) and path.samefile(source) for source in inputs):
        raise UserError(f"{path}: that is the picture itself, so choose another name with -o")
    return path


def write_png(path: Path, image: Image.Image) -> None:
    file = io.BytesIO()
    image.save(file, "PNG")
    write_atomically(path, file.getvalue())
