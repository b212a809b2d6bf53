"""Joins vision and codec: a frame in, reads out."""

import sys

from .codec.budget import Allowance
from .codec.correction import Corrector, Word, differing_bars
from .codec.encoder import whole_number
from .viper import TYPE_CHECKING, const
from .vision.framing import BARS, FEW_MISSING, MIDDLE
from .vision.level_fit import LevelFit
from .vision.logo import LogoFinder
from .vision.orientation import PLAIN_LOOK
from .vision.outline import Outline, Sizes
from .vision.pipeline import NO_LEVELS, Pipeline

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

_LEAST_SIDE = const(120)
_GREATEST_SIDE = const(8192)

# The false-accept budget: each guess is a chance of 1 in 2**23. See docs/reader.md.
_GUESSES_A_FRAME = const(800)  # at 320x240, over all candidates and both directions

_CLEAN_WORK = const(1100)
_SEARCH_WORK = const(3500)  # and 3 a node
_LOGO_WORK = const(2500)
_REPORT_WORK = const(3000)  # most of it is finding room on the heap

_IS_CPYTHON = sys.implementation.name == "cpython"

NO_DIRECTION = "valid both ways, and no logo says which"
OUT_OF_WORK = "the frame's work ran out"


class Read:
    """One code in a frame.

    `ref` is its media reference. `x` and `y` are the pixel at its centre, and `ends` those at the centres of
    bar 0 (the logo end) and bar 22. `corrected` counts the bars that were missing or measured wrong.
    """

    def __init__(self, ref: int, x: int, y: int, ends: "tuple[tuple[int, int], ...]", corrected: int) -> None:
        self.ref = ref
        self.x = x
        self.y = y
        self.ends = ends
        self.corrected = corrected

    def __repr__(self) -> str:
        return "<Read %s at %d,%d>" % (str(self.ref), self.x, self.y)


class Scanner:
    """Reads frames of one size. An `effort` above 1 multiplies the work allowed, and looks for every code."""

    _most_missing = FEW_MISSING

    def __init__(self, width: int, height: int, effort: int = 1) -> None:
        self.width = width = whole_number(width, "a width")
        self.height = height = whole_number(height, "a height")
        if min(width, height) < _LEAST_SIDE or max(width, height) > _GREATEST_SIDE:
            raise ValueError(
                "a frame of %dx%d is out of range: each side must be 120 to 8192" % (width, height)
            )
        if not 1 <= whole_number(effort, "an effort") <= 16:
            raise ValueError("effort %d is out of range: it must be 1 to 16" % effort)
        self.observer: Callable[[str, str | None], object] | None = None
        self.pipeline = Pipeline(width, height, int(effort), self._most_missing, self._accept)
        self.fit = LevelFit(self.pipeline.sampler.rows)
        self.word = Word()  # the latest
        self._logo = LogoFinder(self.pipeline.chain)
        self._corrector = Corrector()
        self._allowance = Allowance()
        self._reads: tuple[Read, ...] = ()

    def scan(self, frame: "Any") -> "Sequence[Read]":
        """The codes in a buffer of width * height gray bytes, row by row. The buffer is only read."""
        if _IS_CPYTHON and not isinstance(frame, (bytes, bytearray)):
            frame = memoryview(frame).tobytes()  # here a signed buffer would give signed pixels
        if len(frame) != self.width * self.height:
            raise ValueError(
                "wrong size: a %dx%d frame has %d bytes, not %d"
                % (self.width, self.height, self.width * self.height, len(frame))
            )
        self._reads = ()
        self.pipeline.observer = self.observer
        self.pipeline.open(frame)
        try:
            self._look()
        finally:
            self.pipeline.close()
        return self._reads

    def budget_for(self, outline: Outline) -> Allowance:
        """What pays for the guesses at an outline: here, the frame's own allowance."""
        return self._allowance

    def _look(self) -> None:
        self._allowance.clear()
        self._allowance.limit = (_GUESSES_A_FRAME * self.pipeline.share) >> 4
        self.pipeline.survey(0, PLAIN_LOOK)
        self.pipeline.find_all()

    def _accept(self, outline: Outline) -> bool:
        if not self._calibrate(outline):
            return False
        refusal = self._decode_with(self.budget_for(outline))
        if not refusal:
            self._report(
                self.word, False, differing_bars(self.word.levels, self.fit.heights, self.fit.trusts)
            )
        self.pipeline.tell("decode", refusal)
        return not refusal

    def _decode_with(self, budget: Allowance) -> "str | None":
        refusal = None if self._find_clean(budget) else self._correct(budget, 0)
        return refusal or self._take(self.word, False)

    def _calibrate(self, bars: Sizes) -> bool:
        is_level = self.fit.run(bars)
        self.pipeline.sampler.spend(self.fit.work)
        self.pipeline.tell("calibrate", None if is_level else NO_LEVELS)
        return is_level

    def _find_clean(self, budget: Allowance) -> bool:
        self.pipeline.sampler.spend(_CLEAN_WORK)
        self._corrector.weigh(self.fit.heights, self.fit.spreads, self.fit.trusts)
        return self._corrector.find_clean(budget)

    def _correct(self, budget: Allowance, side: int) -> "str | None":
        corrector = self._corrector
        if self.pipeline.sampler.spend(0) < 2 * _SEARCH_WORK:
            return OUT_OF_WORK
        refusal = corrector.correct(budget, side)
        self.pipeline.sampler.spend(corrector.searches * _SEARCH_WORK + 3 * corrector.nodes)
        return refusal

    def _take(self, word: Word, is_reversed: bool) -> "str | None":
        """Fills in the word just found, once its direction is certain.

        `is_reversed` says that the heights run against the outline's order.
        """
        self._corrector.take(word)
        if word.is_two_way:
            side = self._logo_side(is_reversed)
            if not side:
                return NO_DIRECTION
            if (side < 0) != word.is_turned:
                self._corrector.turn(word)
        return None

    def _logo_side(self, is_reversed: bool) -> int:
        sampler = self.pipeline.sampler
        sampler.allow(max(sampler.spend(_LOGO_WORK), _LOGO_WORK))
        side = self._logo.side(self.pipeline.outline.start)
        return -side if is_reversed else side

    def _report(self, word: Word, is_reversed: bool, corrected_bars: int) -> None:
        self.pipeline.sampler.spend(_REPORT_WORK)
        chain = self.pipeline.chain
        start = self.pipeline.outline.start
        first, last = start, start + BARS - 1
        if word.is_turned != is_reversed:
            first, last = last, first
        ends = (chain.x(first), chain.y(first)), (chain.x(last), chain.y(last))
        read = Read(
            word.ref, chain.x(start + MIDDLE), chain.y(start + MIDDLE), ends, bin(corrected_bars).count("1")
        )
        # A second anchor on the same code finds the same middle bar, to within a tenth of the code's length.
        near = (abs(ends[0][0] - ends[1][0]) + abs(ends[0][1] - ends[1][1])) // 10
        for other in self._reads:
            if other.ref == read.ref and abs(other.x - read.x) + abs(other.y - read.y) < near:
                return
        self._reads += (read,)
