"""Frames of video, whichever library decoded them, and how the Tracker is shown them."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from PIL import Image

from spotscan.reading import Read

from ..pictures.finding import Code

Size = tuple[int, int]
Mode = Literal["L", "RGB"]

# A card that fills a fifth of the width then has its bars 4 to 5 pixels apart. More pixels cost more time.
WORKING_SIDE = 800
_LEAST_WIDTH = 0.75  # of the long side that was asked for; it keeps enough of an upright frame's width
_MOST_HEIGHT = 2
_LEAST_SIDE = 120  # that a Tracker takes


class Frame(NamedTuple):
    """It is scaled and converted only if it is drawn, which must happen before the next one is taken."""

    size: Size  # upright
    draw: Callable[[Size, Mode], Image.Image]
    number: int = 1
    seconds: float = 0  # from the start of its file
    duration: float = 0


class Film(NamedTuple):
    frames: Iterator[Frame]  # at least one
    length: int | None  # in frames, if the file tells
    is_animation: bool


def working_size(size: Size, side: int = WORKING_SIDE) -> Size:
    """The size at which to read a frame, so that its long side has about `side` pixels."""
    width, height = size
    wanted = max(side / max(size), _LEAST_WIDTH * side / width)
    scale = min(1, wanted, _MOST_HEIGHT * side / height)
    return max(_LEAST_SIDE, round(width * scale)), max(_LEAST_SIDE, round(height * scale))


def rescaled(read: Read, old: Size, new: Size) -> Code:
    """A read from a frame of one size, in the pixels of another."""

    def place(x: int, y: int) -> tuple[int, int]:
        return int((x + 0.5) * new[0] / old[0]), int((y + 0.5) * new[1] / old[1])

    first, last = read.ends
    return Code(read.ref, *place(read.x, read.y), (place(*first), place(*last)), read.corrected)
