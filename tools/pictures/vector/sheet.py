"""A drawn page, and the size at which it is drawn."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import UserError
from ..page import Shape

MAX_SIDE_MM = 10_000
ASSUMED_UNIT = "The file states no unit, so its lengths were taken for millimetres."

_FINE, _COARSE = 300 / 25.4, 150 / 25.4  # pixels a millimetre
_LEAST_LONG_SIDE = 2000  # pixels
_USUAL_PIXELS = 9_000_000  # an A4 page at 300 dpi
_MOST_PIXELS = 24_000_000
_LONGEST_SIDE = 30_000  # pixels
_LONGEST_MODEL = 5000


class Sheet(NamedTuple):
    rgba: bytes
    size: tuple[int, int]
    width_mm: float | None
    number: int | None = None  # of a document's page
    total: int = 1
    # These are as in Page.
    shapes: Sequence[Shape] = ()
    model: str | None = None
    omissions: Sequence[str] = ()
    remarks: Sequence[str] = ()


def check_page_size(width_mm: float, height_mm: float) -> None:
    if max(width_mm, height_mm) > MAX_SIDE_MM + 1:
        raise UserError(
            f"the page is too large: {width_mm / 1000:.4g} by {height_mm / 1000:.4g} m, "
            f"and the limit is {MAX_SIDE_MM // 1000} m a side"
        )


def scale_for_shapes(width_mm: float, height_mm: float) -> float:
    """Pixels a millimetre, for a model or a cut file. Its unit may be wrong, so no size is refused."""
    scale = max(pixel_size(width_mm, height_mm)) / max(width_mm, height_mm)
    return min(
        scale, math.sqrt(_USUAL_PIXELS / (width_mm * height_mm)), _LONGEST_MODEL / max(width_mm, height_mm)
    )


def pixel_size(width_mm: float, height_mm: float) -> tuple[int, int]:
    """At 300 dpi, but finer for a small page and coarser for a poster."""
    if not (width_mm > 1e-9 and height_mm > 1e-9 and math.isfinite(width_mm * height_mm)):
        raise UserError("the page has no size")
    area, long_side = width_mm * height_mm, max(width_mm, height_mm)
    scale = min(_FINE, max(_COARSE, math.sqrt(_USUAL_PIXELS / area)))
    scale = max(scale, _LEAST_LONG_SIDE / long_side)
    scale = min(scale, math.sqrt(_MOST_PIXELS / area), _LONGEST_SIDE / long_side)
    return max(1, round(width_mm * scale)), max(1, round(height_mm * scale))
