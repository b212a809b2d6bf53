"""Saving a picture that a command has drawn."""

import io
from pathlib import Path

from PIL import Image

from ..errors import UserError
from ..files import write_atomically


def png_path(name: str) -> Path:
    if not name.lower().endswith(".png"):
        raise UserError(f"{name}: the picture is saved as PNG, so end the name in .png")
    return Path(name)


def write_png(path: Path, image: Image.Image) -> None:
    file = io.BytesIO()
    image.save(file, "PNG")
    write_atomically(path, file.getvalue())
