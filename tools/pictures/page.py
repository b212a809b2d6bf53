"""One picture of a file, brought to one form: upright, opaque, and 8-bit RGB or gray."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from PIL import ExifTags, Image

MAX_PIXELS = 200_000_000
MOST_RGB_PIXELS = 16_000_000  # Pillow needs four bytes for each, so a larger picture is kept as planes

_DEEP_MODES = ("I", "I;16", "I;16B", "I;16L", "I;16N", "F")
_GRAY_MODES = ("1", "L", "LA", *_DEEP_MODES)
_AMPLE_CONTRAST = 100  # gray levels; more makes a code no easier to read
_PAPER_WHITE = 250  # ink this light does not show on paper
_BAND_PIXELS = 500_000


class Shape(NamedTuple):
    """A mark that is cut or modelled, with its box in the picture."""

    left: int
    top: int
    right: int
    bottom: int
    height_mm: float | None  # above the face that it is on, or None if it is cut right through
    is_loose: bool = False  # it hangs above that face


class Page(NamedTuple):
    """A still picture, a page of a document, or a frame of an animation."""

    image: Image.Image  # RGB or gray
    tints: tuple[Image.Image, ...] = ()  # of a large picture whose `image` is gray: Cb and Cr at half size
    backing: int | None = None  # the gray that was put behind its transparent parts
    width_mm: float | None = None  # if the file says how large it prints
    unit: str | None = None  # "page" or "frame", in a file that can be leafed through
    number: int = 1
    total: int = 1  # of the pages in the file
    may_repeat: bool = False  # a code that an earlier page showed is the same code
    true_gray: Image.Image | None = None  # if `image` has its shades stretched
    shapes: Sequence[Shape] = ()  # that were given a second colour, which the file does not have
    model: str | None = None  # the format's name, if the picture shows the faces of a 3D model
    omissions: Sequence[str] = ()  # what the file holds that could not be drawn
    remarks: Sequence[str] = ()  # sentences about how the file was understood

    @property
    def position(self) -> dict[str, int]:
        """For JSON: the page's or the frame's number, if it has one."""
        return {self.unit: self.number} if self.unit else {}

    def as_printed(self) -> "Page":
        return self._replace(image=self.true_gray, true_gray=None) if self.true_gray else self

    def in_colour(self, reduction: int = 1) -> Image.Image:
        """The picture in mode RGB or L, with its sides divided by `reduction`."""
        image = self.image.reduce(reduction) if reduction > 1 else self.image
        return _coloured(image, [tint.resize(image.size, Image.Resampling.BILINEAR) for tint in self.tints])

    def cut_out(self, box: tuple[int, int, int, int], reduction: int = 1) -> Image.Image:
        """As `in_colour`, for a box that lies inside the picture."""
        image = self.image.reduce(reduction, box)
        left, top, right, bottom = (side / 2 for side in box)
        half = left, top, right, bottom
        return _coloured(
            image, [tint.resize(image.size, Image.Resampling.BILINEAR, half) for tint in self.tints]
        )


def to_page(image: Image.Image, *, is_on_paper: bool = False) -> Page:
    """From any mode of Pillow's. It works in bands, so that a large picture is never held twice."""
    if image.mode not in _DEEP_MODES:
        return _opaque(image, lambda band: band, is_on_paper)
    # A search gets the range in use stretched, because 16-bit files often hold only 10 or 12 bits.
    extremes = [extreme(_values(band)) for _, band in _bands(image) for extreme in (np.min, np.max)]
    low, high = min(extremes), max(extremes)
    stretched, true = (
        _opaque(image, partial(_to_eight_bits, black, white), is_on_paper)
        for black, white in ((low, high), (0, _white(image, high)))
    )
    return stretched._replace(true_gray=true.image, backing=true.backing)


def _opaque(
    image: Image.Image, to_eight_bits: Callable[[Image.Image], Image.Image], is_on_paper: bool
) -> Page:
    mode = "L" if image.mode in _GRAY_MODES else "RGB"
    backing = _backing(image, to_eight_bits, is_on_paper) if image.has_transparency_data else None
    is_split = mode == "RGB" and image.width * image.height > MOST_RGB_PIXELS
    whole = Image.new("L" if is_split else mode, image.size)
    half_size = (image.width + 1) // 2, (image.height + 1) // 2
    tints = tuple(Image.new("L", half_size) for _ in range(2 * is_split))
    for top, band in _bands(image):
        band = to_eight_bits(band)
        if backing is not None:
            band = Image.alpha_composite(Image.new("RGBA", band.size, (backing,) * 3), band.convert("RGBA"))
        band = band.convert(mode)
        whole.paste(band, (0, top))
        if is_split:
            for tint, part in zip(tints, band.reduce(2).convert("YCbCr").split()[1:], strict=True):
                tint.paste(part, (0, top // 2))
    return Page(whole, tints, backing)


def _coloured(image: Image.Image, tints: list[Image.Image]) -> Image.Image:
    return Image.merge("YCbCr", [image, *tints]).convert("RGB") if tints else image


def _bands(image: Image.Image) -> Iterator[tuple[int, Image.Image]]:
    """Strips of an even number of rows, each with its first row's number."""
    rows = 2 * max(1, _BAND_PIXELS // (2 * image.width))
    for top in range(0, image.height, rows):
        yield top, image.crop((0, top, image.width, min(top + rows, image.height)))


def _values(band: Image.Image) -> np.ndarray:
    return np.nan_to_num(np.asarray(band, np.float64), posinf=0, neginf=0)


def _white(image: Image.Image, highest: float) -> float:
    """The value that stands for white. Samples of 32 bits have none, so it is the next usual one."""
    if image.mode.startswith("I;16") or (image.mode == "I" and image.format in ("PPM", "PNG")):
        bits = getattr(image, "tag_v2", {}).get(ExifTags.Base.BitsPerSample, (16,))
        return float(2 ** bits[0] - 1)
    # Floats overshoot a little, and an HDR picture's highlights do so by more.
    return float(next((white for white in (1, 255, 2**16 - 1) if highest < 2 * white), 2**31 - 1))


def _to_eight_bits(black: float, white: float, band: Image.Image) -> Image.Image:
    shades = (_values(band) - black) * (255 / (white - black or 1))
    gray = Image.fromarray(np.rint(shades).clip(0, 255).astype(np.uint8))
    if "transparency" in band.info:
        gray.putalpha(Image.fromarray(np.asarray(band) != band.info["transparency"]))
    return gray


def _backing(
    image: Image.Image, to_eight_bits: Callable[[Image.Image], Image.Image], is_on_paper: bool
) -> int | None:
    """White, black or mid-gray: whichever best shows the outlines of what is drawn. None if it is opaque."""
    counts = np.zeros(256, np.int64)
    is_opaque = True
    for _, band in _bands(image):
        rgba = to_eight_bits(band).convert("RGBA")
        alpha = np.asarray(rgba.getchannel("A"))
        is_opaque &= bool(alpha.min() == 255)
        drawn = alpha > alpha.max() // 2
        outline = np.zeros_like(drawn)
        outline[:, 1:] |= drawn[:, 1:] & ~drawn[:, :-1]
        outline[1:] |= drawn[1:] & ~drawn[:-1]
        counts += np.bincount(np.asarray(rgba.convert("L"))[outline], minlength=256)
    if is_opaque:
        return None
    if is_on_paper and 4 * counts[_PAPER_WHITE:].sum() <= counts.sum():
        return 255
    shades = np.arange(256)
    return max((255, 0, 128), key=lambda gray: counts @ np.minimum(abs(shades - gray), _AMPLE_CONTRAST))
