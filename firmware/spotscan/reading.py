"""Joins vision and codec: the steps from an outline to a read, which a Scanner and a Tracker both take."""

import sys

from .codec.budget import Allowance
from .codec.correction import Corrector, Word
from .codec.encoder import whole_number
from .viper import TYPE_CHECKING, const
from .vision.bar import STEEPEST
from .vision.framing import BARS, MIDDLE, tall_size
from .vision.level_fit import LevelFit
from .vision.logo import LogoFinder
from .vision.outline import Outline, Sizes
from .vision.pipeline import NO_LEVELS, Pipeline
from .vision.work import CLEAN_WORK, CORRECTION_WORK, LOGO_WORK, NODE_WORK, REPORT_WORK

if TYPE_CHECKING:
    from typing import Any

_LEAST_SIDE = const(120)
_GREATEST_SIDE = const(8192)

_IS_CPYTHON = sys.implementation.name == "cpython"

NO_DIRECTION = "valid both ways, and no logo says which"
OUT_OF_WORK = "the frame's work ran out"


def checked_size(width: int, height: int) -> "tuple[int, int]":
    width = whole_number(width, "a width")
    height = whole_number(height, "a height")
    if min(width, height) < _LEAST_SIDE or max(width, height) > _GREATEST_SIDE:
        raise ValueError("a frame of %dx%d is out of range: each side must be 120 to 8192" % (width, height))
    return width, height


def gray_bytes(frame: "Any") -> "Any":
    if _IS_CPYTHON and not isinstance(frame, (bytes, bytearray)):
        return memoryview(frame).tobytes()  # here a signed buffer would give signed pixels
    return frame


def checked_frame(frame: "Any", width: int, height: int) -> object:
    frame = gray_bytes(frame)
    if len(frame) != width * height:
        raise ValueError(
            "wrong size: a %dx%d frame has %d bytes, not %d" % (width, height, width * height, len(frame))
        )
    return frame


class Read:
    """One code in a frame.

    `ref` is its media reference. `x` and `y` are the pixel at its centre, and `ends` those at the centres of
    bar 0 (the logo end) and bar 22. `corrected` counts the bars that were missing or measured wrong.
    `tip` is the pixel at one end of the middle bar.
    """

    def __init__(
        self,
        ref: int,
        x: int,
        y: int,
        ends: "tuple[tuple[int, int], ...]",
        corrected: int,
        tip: "tuple[int, int] | None" = None,
    ) -> None:
        self.ref = ref
        self.x = x
        self.y = y
        self.ends = ends
        self.corrected = corrected
        self.tip = tip or (x, y)

    def __repr__(self) -> str:
        return "<Read %s at %d,%d>" % (str(self.ref), self.x, self.y)


def is_same_place(read: Read, other: Read) -> bool:
    """Whether the middle bars are within a tenth of a code's length, which those of two prints never are."""
    first, last = read.ends
    near = (abs(first[0] - last[0]) + abs(first[1] - last[1])) // 10
    return abs(other.x - read.x) + abs(other.y - read.y) < near


def with_read(reads: "tuple[Read, ...]", read: "Read | None") -> "tuple[Read, ...]":
    """Adds a read, if there is one and its code is not among them yet."""
    if not read:
        return reads
    for other in reads:
        if other.ref == read.ref and is_same_place(read, other):
            return reads
    return reads + (read,)


class OutlineReader:
    """Call `calibrate`, then `find_clean` or `correct`, then `take` the word and `report` it.

    Each step charges the pipeline's work budget. `fit` has the latest heights. `is_reversed` says that they
    run against the order of the outline.
    """

    def __init__(self, pipeline: Pipeline) -> None:
        self.fit = LevelFit(pipeline.sampler.rows)
        self._pipeline = pipeline
        self._work = pipeline.work
        self._logo = LogoFinder(pipeline.chain)
        self._corrector = Corrector()

    def calibrate(self, bars: Sizes, is_flat: bool = False) -> bool:
        is_level = self.fit.run(bars, is_flat)
        self._work.spend(self.fit.work)
        self._pipeline.tell("calibrate", None if is_level else NO_LEVELS)
        return is_level

    def find_clean(self, budget: Allowance) -> bool:
        self._work.spend(CLEAN_WORK)
        self._corrector.weigh(self.fit.heights, self.fit.spreads, self.fit.trusts)
        return self._corrector.find_clean(budget)

    def correct(self, budget: Allowance, side: int) -> "str | None":
        """Returns why no word was found, or None. `side` is the logo's, or 0 if that is not known."""
        corrector = self._corrector
        if self._work.left() < 2 * CORRECTION_WORK:
            return OUT_OF_WORK
        refusal = corrector.correct(budget, side)
        self._work.spend(corrector.searches * CORRECTION_WORK + corrector.nodes * NODE_WORK)
        return refusal

    def take(self, word: Word, outline: Outline, is_reversed: bool) -> "str | None":
        """Fills in the word just found, or returns why its direction is not certain."""
        self._corrector.take(word)
        if word.is_two_way:
            side = self.logo_side(outline, is_reversed)
            if not side:
                return NO_DIRECTION
            if (side < 0) != word.is_turned:
                self._corrector.turn(word)
        return None

    def logo_side(self, outline: Outline, is_reversed: bool) -> int:
        """1 if the logo comes before the first height, -1 if it comes after the last, and 0 if unsure."""
        self._work.spend(LOGO_WORK)
        self._work.ensure(LOGO_WORK)
        side = self._logo.side(outline.start)
        return -side if is_reversed else side

    def report(self, word: Word, outline: Outline, is_reversed: bool, corrected_bars: int) -> Read:
        """`corrected_bars` has a bit for each."""
        self._work.spend(REPORT_WORK)
        chain = outline.chain
        middle = outline.start + MIDDLE
        first, last = outline.start, outline.start + BARS - 1
        if word.is_turned != is_reversed:
            first, last = last, first
        ends = (chain.x(first), chain.y(first)), (chain.x(last), chain.y(last))
        corrected = bin(corrected_bars).count("1")
        return Read(word.ref, chain.x(middle), chain.y(middle), ends, corrected, _middle_tip(outline))


def _middle_tip(outline: Outline) -> "tuple[int, int]":
    chain, middle = outline.chain, outline.start + MIDDLE
    reach = tall_size(chain, outline.start) >> 1
    u = chain.us[middle] + reach * (chain.leans[middle] - STEEPEST) // STEEPEST
    v = chain.vs[middle] + reach
    return (chain.sampler.x(u, v) + 128) >> 8, (chain.sampler.y(u, v) + 128) >> 8
