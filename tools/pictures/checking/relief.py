"""How the bars of a model or a cut file stand to their plate, going by the shapes that its loader found."""

from typing import Literal, NamedTuple

from ..page import Page, Shape
from .measuring import Bars

THINNEST_LAYER_MM = 0.08  # that printers offer


class Relief(NamedTuple):
    model: str | None  # the format's name; None for a flat cut file
    heights_mm: list[float]  # of the bars that are not cut right through, the nearest to the face first

    @property
    def form(self) -> Literal["raised", "sunk", "flush", "cut"]:
        if not self.heights_mm:
            return "cut"
        return "raised" if self.heights_mm[0] > 0 else "sunk" if self.heights_mm[0] < 0 else "flush"

    @property
    def is_too_low(self) -> bool:
        """Flush bars need bodies of their own, which only a 3MF keeps apart."""
        if self.form in ("cut", "flush"):
            return self.form == "flush" and self.model != "3MF"
        return round(abs(self.heights_mm[0]), 2) < THINNEST_LAYER_MM


def relief_of(page: Page, bars: Bars) -> Relief | None:
    """None if the bars are printed."""
    centres = (bars.patch.to_picture(centre) for centre in bars.comb.centres)
    shapes = [shape for centre in centres if (shape := _shape_at(page, centre))]
    if 2 * len(shapes) < len(bars.comb.centres):
        return None
    heights = [shape.height_mm for shape in shapes if shape.height_mm is not None]
    return Relief(page.model, sorted(heights, key=abs))


def _shape_at(page: Page, point: complex) -> Shape | None:
    """Boxes may overlap, and then the one that is centred there counts."""
    shapes = (
        shape
        for shape in page.shapes
        if shape.left <= point.real < shape.right and shape.top <= point.imag < shape.bottom
    )
    return min(
        shapes,
        key=lambda shape: abs(complex(shape.left + shape.right, shape.top + shape.bottom) / 2 - point),
        default=None,
    )
