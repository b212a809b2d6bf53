"""GIF, PNG, WebP and AVIF animations with too many frames to search each one as a picture."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import BinaryIO

from PIL import Image, ImageOps

from ..errors import UserError
from ..pictures.page import to_page
from ..pictures.raster import check_size, chosen_frames, exif_orientation, explained
from .frames import Film, Frame, Mode, Size

FORMATS = ("GIF", "PNG", "WEBP", "AVIF")  # as Pillow names them

_MOST_PIXELS = 20_000_000_000  # in all; a small file can hold any number of huge, empty frames
_SHORTEST_MS = 10
_DEFAULT_MS = 100  # for which browsers show a frame that names less


def open_animation(
    file: BinaryIO, pillow_name: str, warn: Callable[[str], None], *, may_be_short: bool
) -> Film | None:
    """None for a file that is better searched as pictures."""
    try:
        with explained():
            image = Image.open(file, formats=[pillow_name])
            check_size(image)
            count = getattr(image, "n_frames", 1)
    except UserError:  # the loader of pictures says what is wrong
        return None
    if not may_be_short and len(chosen_frames(count, image.width * image.height)) == count:
        return None
    return Film(_frames(image, count, warn), count, is_animation=True)


def _frames(image: Image.Image, count: int, warn: Callable[[str], None]) -> Iterator[Frame]:
    seconds = 0.0
    pixels_left = _MOST_PIXELS
    is_turned = exif_orientation(image) != 1
    for index in range(count):
        with explained():
            image.seek(index)
            check_size(image)
            image.load()
            upright = ImageOps.exif_transpose(image) if is_turned else image
        pixels_left -= image.width * image.height
        if pixels_left < 0:
            warn(f"the search stops at {_MOST_PIXELS // 10**9} gigapixels, before frame {index + 1}")
            return
        milliseconds = image.info.get("duration") or 0
        duration = (milliseconds if milliseconds >= _SHORTEST_MS else _DEFAULT_MS) / 1000
        yield Frame(upright.size, partial(_draw, upright), index + 1, seconds, duration)
        seconds += duration


def _draw(image: Image.Image, size: Size, mode: Mode) -> Image.Image:
    if image.has_transparency_data:
        image = image.convert("RGBA")
    elif image.mode in ("1", "P", "RGB"):
        image = image.convert(mode)
    return to_page(image.resize(size, Image.Resampling.BILINEAR, reducing_gap=1)).in_colour().convert(mode)
