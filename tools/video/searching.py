"""Finds the codes in a film in less time than it plays, by choosing which frames a Tracker looks at.

The choice depends on the film alone, so a file gives the same reads on every computer.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from PIL import Image

from spotscan import Scanner, Tracker
from spotscan.reading import Read

from ..pictures.finding import Code, paint_over, row_by_row, search
from ..pictures.views import View
from .change import LEAST_BLOCKS, LOOKS_TO_WAKE, blocks_of, changed_blocks
from .frames import WORKING_SIDE, Frame, Size, rescaled, working_size

# Each second of film earns this many pixels' worth of looks. A look takes about 0.1 µs for each pixel.
_PIXELS_A_SECOND = 3_000_000
_FINE_PIXELS_A_SECOND = 1_200_000  # for small codes, in frames that are much larger than the working size
_FINE_SIDE = 2 * WORKING_SIDE
_LEAST_REDUCTION = 1.3  # for less, a frame is read at its full size, and only at that
_ANIMATION_SHARE = 0.5  # of both; what is drawn reads at the first look

_MOST_SAVED_LOOKS = 100
_MOST_BORROWED_LOOKS = 20  # for sudden changes; half of them are kept for first looks
_MOST_BORROWED_SECONDS = 2  # so that large frames borrow fewer

_LOOKS_A_VIEW = 10  # then a view that stays the same has been searched in every way
_LOOKS_A_SECOND = 15  # at one frame that lasts long
_REMINDER_SECONDS = 1.0  # between two looks at a view that has changed too little to notice

_CROWD = 3  # reads in one frame; a Tracker follows only four prints, so there may be more
_SWEEP_SECONDS = 1.0  # between two sweeps of a crowd
_LOOKS_A_SCAN = 3  # what a Scanner costs

_SUDDEN = 2  # a sudden change has this many times the changed blocks of the frame before


def search_film(frames: Iterable[Frame], is_animation: bool) -> Iterator[tuple[Frame, list[Code]]]:
    """The frames in which a ref is first read, each with those codes."""
    seen: set[int] = set()
    passes: list[_Pass] = []
    size = None
    for frame in frames:
        codes = []
        if is_animation and size is None:  # a drawn code may differ from its background in colour alone
            codes = list({code.ref: code for code in search(frame.draw(frame.size, "RGB"))}.values())
            seen.update(code.ref for code in codes)
        if frame.size != size:
            size = frame.size
            passes = _passes(size, is_animation)
            previous, movement = blocks_of(frame), -LEAST_BLOCKS
        blocks = blocks_of(frame)
        movement, earlier_movement = changed_blocks(blocks, previous), movement
        is_sudden = movement >= _SUDDEN * earlier_movement + LEAST_BLOCKS
        previous = blocks
        codes += [code for each in passes for code in each.take(frame, blocks, is_sudden, seen)]
        if codes:
            yield frame, row_by_row(codes)


class _Pass:
    """A Tracker at one size, with the looks that it has earned and those that the view is still owed."""

    def __init__(self, size: Size, pixels_a_second: float, savings: int, may_borrow: bool) -> None:
        self._size = size
        self._tracker = Tracker(*size)
        self._looks_a_second = pixels_a_second / (size[0] * size[1])
        self._savings = max(savings, self._looks_a_second)
        self._credit = may_borrow * min(_MOST_BORROWED_LOOKS, _MOST_BORROWED_SECONDS * self._looks_a_second)
        self._owed = 0
        self._view: np.ndarray | None = None  # at the last look
        self._looked_at = self._swept_at = -math.inf  # seconds

    def take(self, frame: Frame, blocks: np.ndarray, is_sudden: bool, seen: set[int]) -> Iterator[Code]:
        """Gives the codes that are not in `seen`, and adds them to it."""
        self._savings = min(self._savings + frame.duration * self._looks_a_second, _MOST_SAVED_LOOKS)
        if self._view is None or changed_blocks(blocks, self._view) >= LEAST_BLOCKS:
            self._owed = _LOOKS_A_VIEW
        elif frame.seconds >= self._looked_at + _REMINDER_SECONDS and not np.array_equal(blocks, self._view):
            self._owed = max(self._owed, 1)
        is_urgent = is_sudden and self._credit > 0
        turns = max(LOOKS_TO_WAKE if is_urgent else 1, round(frame.duration * _LOOKS_A_SECOND))
        image = None
        for turn in range(turns):
            least_savings = -self._credit / (2 if turn else 1) if is_urgent else 1
            if not self._owed or self._savings < least_savings:
                return
            image = image or frame.draw(self._size, "L")
            self._view, self._looked_at = blocks, frame.seconds
            self._savings -= 1
            self._owed -= 1
            reads = self._tracker.scan(image.tobytes())
            if len(reads) >= _CROWD and frame.seconds >= self._swept_at + _SWEEP_SECONDS:
                self._swept_at = frame.seconds
                reads = [*reads, *self._sweep(image.copy(), reads)]
            for read in reads:
                if read.ref not in seen:
                    seen.add(read.ref)
                    self._owed = _LOOKS_A_VIEW  # a search ends at its first code, and there may be more
                    yield rescaled(read, self._size, frame.size)

    def _sweep(self, image: Image.Image, reads: Sequence[Read]) -> Iterator[Read]:
        """The other codes of a crowd. Each sweep makes new guesses, so it takes no corrected read."""
        scanner = Scanner(*self._size)
        refs: set[int] = set()
        while not refs.issuperset(read.ref for read in reads):
            refs.update(read.ref for read in reads)
            codes = [rescaled(read, self._size, self._size) for read in reads]
            paint_over(View(image, "gray", 1, 0, 0), [code.ends for code in codes])
            self._savings -= _LOOKS_A_SCAN
            reads = scanner.scan(image.tobytes())
            yield from (read for read in reads if not read.corrected)


def _passes(size: Size, is_animation: bool) -> list[_Pass]:
    """An animation starts with full savings, as it may be a slide show that plays fast."""
    working, fine = working_size(size), working_size(size, _FINE_SIDE)
    savings, fine_savings = (_MOST_SAVED_LOOKS, _LOOKS_A_VIEW) if is_animation else (1, 1)
    share = _ANIMATION_SHARE if is_animation else 1
    if fine[0] < _LEAST_REDUCTION * working[0]:
        return [_Pass(fine, share * _PIXELS_A_SECOND, savings, may_borrow=True)]
    return [
        _Pass(working, share * _PIXELS_A_SECOND, savings, may_borrow=True),
        _Pass(fine, share * _FINE_PIXELS_A_SECOND, fine_savings, may_borrow=False),
    ]
