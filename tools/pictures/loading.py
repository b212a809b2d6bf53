"""Picture files of any common kind, brought to one form: upright, opaque, 8-bit RGB or gray."""

import io
import os
import re
import warnings
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from ..errors import UserError, reason

MAX_PIXELS = 200_000_000
CAMERA_SIZE = 320, 240

# Pillow knows many more formats, and hands some of them to outside programs.
_FORMATS = ("PNG", "JPEG", "WEBP", "GIF", "BMP", "TIFF", "PPM")
_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*")
_SUFFIX = re.compile(r"(?i)\.(png|jpe?g|jpe|jfif|webp|gif|bmp|tiff?|p[bgpn]m|svg|hei[cf]|avif)")
_DEEP_MODES = ("I", "I;16", "I;16B", "I;16L", "I;16N", "F")
_GRAY_MODES = ("1", "L", "LA")
_AMPLE_CONTRAST = 100  # gray levels; more makes a code no easier to read

Image.MAX_IMAGE_PIXELS = MAX_PIXELS  # Pillow's own limit is lower


def is_picture(path: Path) -> bool:
    """Whether a file that turned up in a folder is meant as a picture, by its name or by its content."""
    try:
        if path.exists() and not path.is_file():  # opening a pipe could wait for ever
            return False
        if _SUFFIX.fullmatch(path.suffix):
            return True
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=_FORMATS):
            return True
    except Exception as error:
        return isinstance(error, Image.DecompressionBombError)


def load_picture(path: str | os.PathLike[str]) -> Image.Image:
    """The file's first picture in mode RGB or L. The content decides the format, not the name."""
    try:
        with open(path, "rb") as file:
            return read_picture(file, os.fspath(path))
    except OSError as error:
        raise UserError(f"{os.fspath(path)}: {reason(error)}") from error


def read_picture(file: BinaryIO, name: str) -> Image.Image:
    """Like `load_picture`, from an open file or pipe. `name` heads any error message."""
    if not file.seekable():
        file = io.BytesIO(file.read())
    head = file.read(1024)
    file.seek(0)
    too_large = UserError(f"{name}: over {MAX_PIXELS // 10**6} megapixels; crop it or scale it down")
    try:
        with warnings.catch_warnings(action="ignore"):  # about odd metadata, mostly
            image = Image.open(file, formats=_FORMATS)
            if image.width * image.height > MAX_PIXELS:
                raise too_large
            image.load()
            return _flatten(_upright(image))
    except UserError:
        raise
    except UnidentifiedImageError:
        raise _refusal(head, name) from None
    except Image.DecompressionBombError:
        raise too_large from None
    except MemoryError:
        raise UserError(f"{name}: not enough memory to open it; scale it down") from None
    except Exception as error:  # Pillow's decoders raise a dozen kinds for a damaged file
        raise UserError(f"{name}: the picture is cut off or damaged ({error})") from error


def fit_to_camera(image: Image.Image, width: int, height: int) -> bytes:
    """A gray frame that shows the whole picture, centred and in its own proportions."""
    gray = image.convert("L")
    scale = min(width / gray.width, height / gray.height)
    size = max(1, round(gray.width * scale)), max(1, round(gray.height * scale))
    return centre_on_ground(gray.resize(size, Image.Resampling.LANCZOS), width, height).tobytes()


def centre_on_ground(gray: Image.Image, width: int, height: int) -> Image.Image:
    """The picture in the middle of a larger one, which continues the shade of its border."""
    pixels = np.asarray(gray)
    border = np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]])
    ground = Image.new("L", (width, height), int(np.median(border)))
    ground.paste(gray, ((width - gray.width) // 2, (height - gray.height) // 2))
    return ground


def _refusal(head: bytes, name: str) -> UserError:
    """Says what a file is that Pillow would not open, from its first bytes."""
    if not head:
        return UserError(f"{name}: the file is empty")
    if head.startswith(_SIGNATURES) or head[8:12] == b"WEBP":
        return UserError(f"{name}: the picture is cut off or damaged")
    if head[4:8] == b"ftyp" and any(brand in head[8:40] for brand in (b"hei", b"mif1", b"avif")):
        return UserError(
            f"{name}: HEIC and AVIF are not read; export it as JPEG "
            "(on an iPhone: Settings > Camera > Formats > Most Compatible)"
        )
    if head.startswith(b"%PDF"):
        return UserError(f"{name}: PDF is not read; export the page as PNG, or take a screenshot of it")
    text = head.replace(b"\0", b"").lower()  # UTF-16 too
    if b"<svg" in text and b"<html" not in text:
        return UserError(f"{name}: SVG is not read; export it as PNG, or take a screenshot of it")
    return UserError(f"{name}: not a PNG, JPEG, WebP, GIF, BMP, TIFF or PGM picture")


def _upright(image: Image.Image) -> Image.Image:
    try:
        ImageOps.exif_transpose(image, in_place=True)
    except Exception:  # codes read any way up, so broken EXIF is no reason to refuse the pixels
        return image
    return image


def _flatten(image: Image.Image) -> Image.Image:
    if image.mode in _DEEP_MODES:
        image = _to_eight_bits(image)
    mode = "L" if image.mode in _GRAY_MODES else "RGB"
    if not image.has_transparency_data:
        return image.convert(mode)
    image = image.convert("RGBA")
    ground = Image.new("L", image.size, _contrasting_ground(image)).convert("RGB")
    ground.paste(image, mask=image)
    return ground.convert(mode)


def _to_eight_bits(image: Image.Image) -> Image.Image:
    """Stretches the range in use: 16-bit files often hold only 10 or 12 bits."""
    deep = np.asarray(image)
    values = np.nan_to_num(deep.astype(np.float32), posinf=0, neginf=0)
    values -= values.min()
    values *= 255 / (values.max() or 1)
    gray = Image.fromarray(np.rint(values).astype(np.uint8))
    if "transparency" in image.info:
        gray.putalpha(Image.fromarray(deep != image.info["transparency"]))
    return gray


def _contrasting_ground(rgba: Image.Image) -> int:
    """White, black or mid-gray: whichever best shows the outlines of what is drawn."""
    alpha = np.asarray(rgba.getchannel("A"))
    drawn = alpha > alpha.max() // 2
    outline = np.zeros_like(drawn)
    outline[:, 1:] |= drawn[:, 1:] & ~drawn[:, :-1]
    outline[1:] |= drawn[1:] & ~drawn[:-1]
    counts = np.bincount(np.asarray(rgba.convert("L"))[outline], minlength=256)
    shades = np.arange(256)
    return max((255, 0, 128), key=lambda ground: counts @ np.minimum(abs(shades - ground), _AMPLE_CONTRAST))
