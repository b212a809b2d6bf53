"""How the bars of a model or a cut file stand to their plate, going by the shapes that its loader found."""

from typing import Literal, NamedTuple

from ..page import Page, Shape
from .artwork import Artwork
from .measuring import Bars

THINNEST_LAYER_MM = 0.08  # that printers offer


class Relief(NamedTuple):
    model: str | None  # the format's name; None for a flat cut file
    heights_mm: list[float]  # of the bars that are not cut right through, the nearest to the face first
    odd_bars: list[int]  # raised where most are not, or the other way round
    loose_bars: list[int]  # that hang above the face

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

    @property
    def is_unfit(self) -> bool:
        return bool(self.is_too_low or self.odd_bars or self.loose_bars)


def relief_of(page: Page, bars: Bars, artwork: Artwork) -> Relief | None:
    """None if the bars are printed."""
    points = map(bars.patch.to_picture, bars.insides[:, 0])
    shapes = {bar: shape for bar, point in enumerate(points) if (shape := _shape_at(page, point))}
    if 2 * len(shapes) < len(bars.comb.centres) and not page.model:
        return None
    # A model's shapes are black. Where its bars join a frame, the shapes are what lies between them.
    sign = 1 if artwork.bar_gray < artwork.background_gray else -1
    heights = {bar: sign * shape.height_mm for bar, shape in shapes.items() if shape.height_mm is not None}
    raised = [bar for bar, height in heights.items() if height > 0]
    odd = min(raised, [bar for bar in shapes if bar not in raised], key=len)
    usual = sorted((height for bar, height in heights.items() if bar not in odd), key=abs)
    return Relief(page.model, usual, odd, [bar for bar, shape in shapes.items() if shape.is_loose])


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
