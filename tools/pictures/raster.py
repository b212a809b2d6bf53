"""Reads the formats that Pillow decodes, with their further frames or pages."""

import hashlib
import importlib
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import BinaryIO

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from ..errors import UserError
from .page import MAX_PIXELS, MOST_RGB_PIXELS, Page, to_page

MAX_SIDE = 250_000  # pixels
MOST_FRAMES = 60  # that are searched in one file
FURTHEST_FRAME = 1000  # an animation's frames can be decoded only in order
_LEAST_PRINT_DPI = 149
_MOST_DECODED_PIXELS = 1_000_000_000

_TOO_LARGE = f"it has over {MAX_PIXELS // 10**6} megapixels; crop it or scale it down"

Image.MAX_IMAGE_PIXELS = MAX_PIXELS  # Pillow's own limit is lower


def reader(
    pillow_name: str, unit: str | None = None, plugin: str | None = None
) -> Callable[[BinaryIO, Callable[[str], None]], Iterator[Page]]:
    """`unit` is what a file's pictures are called, if it can have several. `plugin` is a module to import."""
    return partial(_read, pillow_name, unit, plugin)


def _read(
    pillow_name: str, unit: str | None, plugin: str | None, file: BinaryIO, warn: Callable[[str], None]
) -> Iterator[Page]:
    with explained():
        if plugin:
            importlib.import_module(plugin)
        image = Image.open(file, formats=[pillow_name])
        check_size(image)
        count = getattr(image, "n_frames", 1) if unit else 1
    if count == 1:
        with explained():
            size = _printed_size(image)
            page = _large_jpeg(image, file) or _decoded(image)
            orientation = exif_orientation(image)
            del image  # before turning the page makes another copy
            page = _upright(page, orientation, size)
        yield page
        return
    chosen = chosen_frames(count, image.width * image.height)
    if len(chosen) < count:
        warn(f"only {len(chosen)} of its {count} {unit}s are searched, from 1 to {chosen[-1] + 1}")
    seen = set()
    pixels_left = MAX_PIXELS
    for index in chosen:
        with explained():
            image.seek(index)
            check_size(image)
            pixels_left -= image.width * image.height
            if pixels_left < 0:  # later pages can be larger than the first
                warn(f"the search stops at {MAX_PIXELS // 10**6} megapixels, before {unit} {index + 1}")
                return
            page = _upright(_decoded(image), exif_orientation(image), _printed_size(image))
        digest = hashlib.sha256(page.as_printed().image.tobytes()).digest()
        if digest not in seen:
            seen.add(digest)
            yield page._replace(unit=unit, number=index + 1, total=count, may_repeat=True)


@contextmanager
def explained() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about odd metadata, mostly
            yield
    except (UserError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise UserError(_TOO_LARGE) from None
    except UnidentifiedImageError:
        raise UserError("the picture is cut off or damaged") from None
    except Exception as error:  # Pillow's decoders raise a dozen kinds for a damaged file
        if "memory" in str(error).lower():
            raise MemoryError from error
        raise UserError(f"the picture is cut off or damaged ({str(error).strip()})") from error


def check_size(image: Image.Image) -> None:
    if image.width * image.height > MAX_PIXELS:
        raise UserError(_TOO_LARGE)
    if max(image.size) > MAX_SIDE:
        raise UserError(f"it is over {MAX_SIDE:,} pixels long; crop it or scale it down")


def chosen_frames(count: int, pixels: int) -> list[int]:
    """All of them if the bounds allow, or else evenly spread from the first on."""
    reach = min(count, FURTHEST_FRAME, _MOST_DECODED_PIXELS // pixels)
    taken = min(reach, MOST_FRAMES, MAX_PIXELS // pixels)
    return [round(place) for place in np.linspace(0, reach - 1, taken).tolist()]


def _decoded(image: Image.Image) -> Page:
    image.load()
    return to_page(image)


def _printed_size(image: Image.Image) -> tuple[float, float] | None:
    """In millimetres. The resolution that a camera or a screen states says nothing about a print."""
    try:
        across, down = map(float, image.info["dpi"])
        is_photograph = ExifTags.Base.Make in image.getexif()
    except Exception:  # there is none, or the metadata is broken
        return None
    if is_photograph or not (across >= _LEAST_PRINT_DPI and down >= _LEAST_PRINT_DPI):
        return None
    return image.width / across * 25.4, image.height / down * 25.4


def _large_jpeg(image: Image.Image, file: BinaryIO) -> Page | None:
    """Decodes the gray and the half-size colours apart, so that the picture is never held as RGB."""
    is_large = image.width * image.height > MOST_RGB_PIXELS
    if not (is_large and image.format in ("JPEG", "MPO") and image.mode == "RGB"):
        return None
    image.draft("L", None)
    gray = image.convert("L")
    with Image.open(file, formats=["JPEG"]) as half:
        half.draft("YCbCr", (image.width // 2, image.height // 2))
        half.load()
        return Page(gray, half.split()[1:] if half.mode == "YCbCr" else half.convert("YCbCr").split()[1:])


def exif_orientation(image: Image.Image) -> int:
    try:
        return int(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # codes read any way up, so broken EXIF is no reason to refuse the pixels
        return 1


def _upright(page: Page, orientation: int, size_mm: tuple[float, float] | None) -> Page:
    for plane in filter(None, (page.image, page.true_gray, *page.tints)):
        plane.info.clear()
        plane.getexif()[ExifTags.Base.Orientation] = orientation
        ImageOps.exif_transpose(plane, in_place=True)
    is_on_its_side = 5 <= orientation <= 8
    return page._replace(width_mm=size_mm[is_on_its_side]) if size_mm else page
