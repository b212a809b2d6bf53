"""The named kinds of clip. A pair is a range, drawn from evenly once for each clip.

Lengths in pixels hold for a frame 320 wide, and scale with the width.
"""

from dataclasses import dataclass, field, replace
from typing import Literal

from .conditions import Hold, Span, Subject

Action = Literal["stays", "arrives", "leaves", "is swapped", "takes turns"]

FRAMES_A_SECOND = 15
REST_FRAME = 4  # an arriving card stops in this frame, and a leaving one starts
SWAP_FRAME = 5  # the first that shows the other card
TURN_FRAMES = 15  # two cards that take turns are each in view this long, with as long between


@dataclass(frozen=True)
class Hand:
    """How the camera moves. Each length is the furthest that it takes the picture from its middle place."""

    sway: Span = (2, 6)  # pixels, about once a second
    tremor: Span = (0.3, 1)  # pixels, 8 to 12 times a second
    twist: Span = (0.3, 1.5)  # degrees about the line of sight


@dataclass(frozen=True)
class Optics:
    """What the light, the lens and the sensor add."""

    brightness: Span = (1, 1)  # times the gray levels of a well-lit scene
    flicker: Span = (0, 0)  # the share by which a mains lamp's light swings either way
    barrel: Span = (0.02, 0.06)  # a corner shows what a pinhole would show this share further out
    blur: Span = (0.4, 0.8)  # standard deviation in pixels
    defocus: Span = (0, 0)  # the diameter in pixels of the disc that a point is spread over
    exposure_ms: Span = (3, 6)
    readout_ms: Span = (20, 40)  # the rolling shutter's time from the top row to the bottom one
    noise: Span = (1, 3)  # standard deviation in gray levels


@dataclass(frozen=True)
class ClipKind:
    summary: str
    subject: Subject = field(default_factory=Subject)  # its margin must be finite
    hold: Hold = field(default_factory=Hold)
    hand: Hand = Hand()
    optics: Optics = Optics()
    cards: tuple[Action, ...] = ("stays",)  # what each card does
    creases: tuple[int, ...] = (0,)  # how many there may be
    wrong_bars: tuple[int, ...] = (0,)  # how many data bars may be printed at another level
    reflection: Span = (0, 0)  # the width in pitches that a reflection turns white
    thumb: Span = (0, 0)  # the width in pitches of a thumb that hides the tips on one side
    fumbling_frames: int = 0  # the thumb drifts over the whole code for this long, and then goes
    length: int = 10  # frames


ON_A_STAND = Hand(sway=(0, 0), tremor=(0, 0), twist=(0, 0))
_ONE_ABOVE_THE_OTHER = Hold(pitch=(5, 6.5), roll=(-8, 8))

CLIP_KINDS = {
    "steady": ClipKind("held steadily, any way up"),
    "reflection": ClipKind("a reflection wanders along it", reflection=(4, 7)),
    "creased": ClipKind("creased paper", creases=(2, 3)),
    "evening": ClipKind(
        "dim, unfocused, shaky and flickering",
        hand=Hand(sway=(4, 8), tremor=(0.8, 1.6)),
        optics=Optics(
            brightness=(0.25, 0.4), flicker=(0.1, 0.25), blur=(1, 1.5), exposure_ms=(15, 25), noise=(3, 5)
        ),
    ),
    "night": ClipKind(
        "very dark and noisy", optics=Optics(brightness=(0.1, 0.18), exposure_ms=(20, 30), noise=(3.5, 5))
    ),
    "relief": ClipKind(
        "a 3D print in one colour",
        Subject(contrast=(12, 30), darkest=90, margin=1.2, materials=("layered",), relief=(0.12, 0.28)),
    ),
    "steep": ClipKind("tilted 60° to 70°", hold=Hold(pitch=(6.5, 7.5), tilt=(60, 70))),
    "thumb": ClipKind("a thumb hides the tips on one side", thumb=(4, 8)),
    "blurred": ClipKind(
        "out of focus by 1.1 to 1.4 pitches", hold=Hold(pitch=(6.2, 6.8)), optics=Optics(defocus=(7.5, 8.7))
    ),
    "walls": ClipKind(
        "side walls fill a 3D print's gaps", Subject(walls=(0.45, 0.7)), Hold(pitch=(6, 7.5), tilt=(20, 45))
    ),
    "wide": ClipKind("through a wide-angle lens", hold=Hold(pitch=(6, 8)), optics=Optics(barrel=(0.25, 0.4))),
    "waved": ClipKind(
        "the camera is waved about", hold=Hold(pitch=(5, 6)), hand=Hand(sway=(25, 40), twist=(3, 7))
    ),
    "flicker": ClipKind("under a flickering lamp", optics=Optics(brightness=(0.7, 0.8), flicker=(0.3, 0.5))),
    "far": ClipKind("3 px from bar to bar", hold=Hold(pitch=(2.8, 3.4)), optics=Optics(blur=(0.3, 0.5))),
    "arriving": ClipKind("a card slides onto a still desk", hand=ON_A_STAND, cards=("arrives",)),
    "swapped": ClipKind("a card is swapped in place", hand=ON_A_STAND, cards=("is swapped",)),
    "leaving": ClipKind("a card slides off a still desk", hand=ON_A_STAND, cards=("leaves",)),
    "two": ClipKind("two cards at once", hold=_ONE_ABOVE_THE_OTHER, cards=("stays", "stays")),
    "second": ClipKind(
        "a second card joins the first", hold=_ONE_ABOVE_THE_OTHER, cards=("stays", "arrives")
    ),
    "worn": ClipKind(
        "1 or 2 wrong bars, and up to 2 hidden", Subject(covered_bars=(0, 1, 2)), wrong_bars=(1, 2)
    ),
    "lookalike": ClipKind("bars of random heights", Subject(is_valid=False)),
    "moving": ClipKind("a moving view with no code", hand=Hand(sway=(20, 40)), cards=()),
    "still": ClipKind("a still view with no code", hand=ON_A_STAND, cards=()),
}

# What goes wrong only over many seconds.
LONG_KINDS = {
    "fumbled": ClipKind("a thumb drifts over it for 8 s", thumb=(5, 9), fumbling_frames=120, length=150),
    "alternating": ClipKind(
        "two dim cards take turns",
        Subject(contrast=(25, 40)),
        hand=ON_A_STAND,
        cards=("takes turns",),
        length=10 * TURN_FRAMES,
    ),
    "lying": replace(CLIP_KINDS["blurred"], summary="a blurred card lies still", hand=ON_A_STAND, length=150),
}
