"""The named conditions. A pair is a range, drawn from evenly for each frame.

Lengths in pixels hold for a frame 320 wide, and scale with the width: the field of view is fixed.
"""

import math
from dataclasses import dataclass
from typing import Literal

from ..cards import geometry

Span = tuple[float, float]
Material = Literal["plain", "wood", "glitter", "clear", "layered"]

_OFFICIAL_WIDTH = geometry.BAR_WIDTH / geometry.PITCH
_OFFICIAL_RATIO = geometry.bar_height(geometry.TOP_LEVEL) / geometry.SHORTEST_BAR
_OFFICIAL_MARGIN = (geometry.AXIS_Y - geometry.LOGO_RADIUS) / geometry.PITCH
_NO_EDGE = math.inf


@dataclass(frozen=True)
class Subject:
    """The thing that carries the code."""

    contrast: Span = (90, 190)  # gray levels between bars and background, either way round
    darkest: float = 15  # the least gray level of the darker of the two
    bar_width: Span = (_OFFICIAL_WIDTH, _OFFICIAL_WIDTH)  # pitches
    height_ratio: Span = (_OFFICIAL_RATIO, _OFFICIAL_RATIO)  # tallest bar over shortest
    spread: Span = (0, 0)  # pitches by which every edge of a bar bleeds outwards
    joined_gaps: tuple[int, ...] = (0,)  # how many pairs of neighbouring bars may have run together
    margin: float = _OFFICIAL_MARGIN  # pitches of background round the logo and the bars
    materials: tuple[Material, ...] = ("plain",)  # one is drawn for each frame
    relief: Span = (0, 0)  # pitches of shadow that raised bars cast
    walls: Span = (0, 0)  # pitches of side wall that raised bars show, seen from along the row
    covered_bars: tuple[int, ...] = (0,)  # how many neighbouring data bars a smudge may hide
    has_logo: bool = True
    logo_size: Span = (1, 1)  # times the official size, about the same centre
    has_caption: bool = False  # text and a progress line, each within a pitch of the tallest bar
    is_valid: bool = True  # if not, the data bars have random levels


@dataclass(frozen=True)
class Hold:
    """Where the subject is, from the camera."""

    pitch: Span = (5, 7)  # pixels from bar to bar, were it square to the camera
    roll: Span = (0, 360)  # degrees
    tilt: Span = (0, 15)  # degrees, in any direction
    wrap: Span = (0, 0)  # degrees of a mug that the card's width goes round
    is_mirrored: bool = False


@dataclass(frozen=True)
class Exposure:
    """What light, lens and sensor add."""

    blur: Span = (0.4, 0.8)  # standard deviation in pixels
    shake: Span = (0, 0)  # length of the streak in pitches
    noise: Span = (1, 3)  # standard deviation in gray levels
    shadow: Span = (0, 0)  # share of the light lost on one side of a line through the code
    glare: Span = (0, 0)  # gray levels added at the middle of a bright spot


@dataclass(frozen=True)
class Condition:
    summary: str
    subject: Subject = Subject()
    hold: Hold = Hold()
    exposure: Exposure = Exposure()
    count: int = 1


_NEAR = Hold(pitch=(6, 7))

CONDITIONS = {
    "aimed": Condition("held level", hold=Hold(pitch=(6, 9), roll=(-10, 10))),
    "rotated": Condition("any way up"),
    "mirrored": Condition("any way up, in a mirror", hold=Hold(is_mirrored=True)),
    "close": Condition("filling the frame", hold=Hold(pitch=(9, 10.3), roll=(-8, 8), tilt=(0, 8))),
    "nologo": Condition("no logo", Subject(has_logo=False)),
    "two": Condition("two codes at once", hold=Hold(pitch=(5, 6.5), roll=(-8, 8)), count=2),
    "ink": Condition("thick or thin bars", Subject(spread=(-0.12, 0.12)), _NEAR),
    "tilt45": Condition("tilted 30° to 45°", hold=Hold(pitch=(6, 7), tilt=(30, 45))),
    "tilt60": Condition("tilted 50° to 60°", hold=Hold(pitch=(6.5, 7.5), tilt=(50, 60))),
    "small": Condition(
        "4 px from bar to bar", hold=Hold(pitch=(3.8, 4.6)), exposure=Exposure(blur=(0.3, 0.6))
    ),
    "tiny": Condition(
        "3 px from bar to bar", hold=Hold(pitch=(2.8, 3.4)), exposure=Exposure(blur=(0.3, 0.5))
    ),
    "shake": Condition("hand shake", exposure=Exposure(shake=(0.3, 0.6))),
    "dim": Condition("dim and noisy", Subject(contrast=(22, 40)), exposure=Exposure(noise=(3, 5))),
    "shadow": Condition(
        "a shadow across it, and glare", exposure=Exposure(shadow=(0.45, 0.7), glare=(30, 80))
    ),
    "defocus": Condition("out of focus", hold=_NEAR, exposure=Exposure(blur=(1.3, 1.9))),
    "curved": Condition("round a mug", hold=Hold(pitch=(6, 7), wrap=(50, 90))),
    "covered": Condition("one or two bars covered", Subject(covered_bars=(1, 2))),
    "bare": Condition("no card round it", Subject(margin=_NO_EDGE)),
    "keyring": Condition("an edge half a pitch away", Subject(margin=0.5)),
    "captioned": Condition("text and a line within a pitch", Subject(margin=_NO_EDGE, has_caption=True)),
    "wood": Condition("on wood grain", Subject(contrast=(60, 130), margin=_NO_EDGE, materials=("wood",))),
    "glitter": Condition("on glitter", Subject(margin=2.5, materials=("glitter",))),
    "acrylic": Condition("on clear acrylic", Subject(contrast=(40, 90), margin=3, materials=("clear",))),
    "redrawn": Condition(
        "other bar and logo sizes", Subject(bar_width=(0.44, 0.74), height_ratio=(4, 8), logo_size=(0.6, 1.4))
    ),
    "embossed": Condition("raised bars with a shadow side", Subject(contrast=(50, 120), relief=(0.1, 0.25))),
    "touching": Condition(
        "thick bars, some run together", Subject(bar_width=(0.66, 0.8), joined_gaps=(2, 3, 4, 5, 6)), _NEAR
    ),
    "mixed": Condition(
        "a little of many troubles",
        Subject(
            contrast=(50, 150),
            bar_width=(0.48, 0.68),
            height_ratio=(4.5, 7),
            margin=3,
            materials=("plain", "wood", "glitter", "clear"),
            relief=(0, 0.12),
            has_caption=True,
        ),
        Hold(pitch=(4.5, 8), tilt=(0, 35), wrap=(0, 30)),
        Exposure(blur=(0.4, 1.1), shake=(0, 0.3), noise=(1, 4), shadow=(0, 0.4), glare=(0, 30)),
    ),
    "empty": Condition("a desk with no code", count=0),
    "lookalike": Condition("bars of random heights", Subject(is_valid=False)),
}
