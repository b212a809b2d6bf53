"""Clean frames whose every bar a test can change."""

import cmath
import math

from PIL import Image

from spotscan.tools.cards import geometry
from spotscan.tools.cards.drawing import BLACK, WHITE, to_image
from spotscan.tools.cards.layouts import card

REF = 57639171874


def drawn(ref=REF, *, levels=None, hidden=(), logo=True, colours=(WHITE, BLACK)):
    """A card. `levels` gives some bars another height, which need not be a whole level."""
    drawing = card(ref, *colours)
    disc, *bars = drawing.boxes
    for index, level in (levels or {}).items():
        bars[index] = bars[index]._replace(height=geometry.bar_height(level))
    drawing.boxes = [disc] * logo + [bar for index, bar in enumerate(bars) if index not in hidden]
    return drawing


def staged(drawing, *, pitch=6, roll=0, size=(320, 240)):
    """A gray frame with the card in its middle, turned anticlockwise by `roll` degrees."""
    face = to_image(drawing, _width(pitch)).convert("L")
    frame = Image.new("L", (2 * size[0], 2 * size[1]), face.getpixel((0, 0)))
    frame.paste(face, (size[0] - face.width // 2, size[1] - face.height // 2))
    return frame.rotate(roll, Image.Resampling.BICUBIC).reduce(2)


def bar_centre(bar, *, pitch=6, roll=0, size=(320, 240)):
    """The pixel where `staged` puts a bar."""
    along = (geometry.bar_x(bar) / geometry.CARD_WIDTH - 0.5) * _width(pitch) / 2
    point = cmath.rect(along, -math.radians(roll)) + complex(size[0] - 1, size[1] - 1) / 2
    return point.real, point.imag


def _width(pitch):
    """At twice the frame's scale, and a multiple of 8 so that the card is centred exactly."""
    return 8 * round(pitch * geometry.CARD_WIDTH / geometry.PITCH / 4)
