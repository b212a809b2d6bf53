"""Joins vision and codec: a frame in, reads out."""

import sys

from .codec.costs import reverse, weigh
from .codec.decoder import Decoder
from .codec.encoder import DATA_BARS, whole_number
from .viper import TYPE_CHECKING, const
from .vision.framing import BARS, MIDDLE
from .vision.heights import HEIGHT_ZERO, Heights
from .vision.logo import has_logo
from .vision.pipeline import Pipeline

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

_LEAST_SIDE = const(120)
_GREATEST_SIDE = const(8192)

# The false-accept budget: each guess admitted is a chance of 1 in 2**23. See docs/reader.md.
_GUESSES_A_FRAME = const(800)  # at 320x240, over all candidates and both directions
_GUESSES_A_TRY = const(256)
_LARGEST_COST = const(16)  # too little for a clean bar to be plain wrong, or for two to be one level off

_NODES = const(1200)
_SEARCH_WORK = const(1500)  # and 3 for every 2 nodes

_IS_CPYTHON = sys.implementation.name == "cpython"

TOO_UNSURE = "too many doubtful bars"
NOT_A_CODE = "the heights are no valid code"
NO_DIRECTION = "valid both ways, and no logo says which"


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
        self.search = Pipeline(width, height, int(effort), self._accept)
        self.latest_ref = 0
        self.corrected_bars: list[int] = []  # of the latest ref, counted from the framing's start
        self._decoder = Decoder()
        self._reads: tuple[Read, ...] = ()
        self._guesses = 0
        self._is_turned = False

    def scan(self, frame: "Any") -> "Sequence[Read]":
        """The codes in a buffer of width * height gray bytes, chain by chain. The buffer is only read."""
        if _IS_CPYTHON and not isinstance(frame, (bytes, bytearray)):
            frame = memoryview(frame).tobytes()  # here a signed sampler would give signed pixels
        if len(frame) != self.width * self.height:
            raise ValueError(
                "wrong size: a %dx%d frame has %d bytes, not %d"
                % (self.width, self.height, self.width * self.height, len(frame))
            )
        self._reads = ()
        self._guesses = _GUESSES_A_FRAME * self.search.share // 16
        self.search.observer = self.observer
        self.search.run(frame)
        return self._reads

    def _accept(self, heights: Heights) -> bool:
        refusal = self._decode(heights) or self._record(heights)
        self.search.tell("decode", refusal)
        return not refusal

    def _decode(self, heights: Heights) -> "str | None":
        """Tries the heights as they stand in both directions, and only then lets the decoder correct them."""
        decoder = self._decoder
        if self._guesses < 2:
            return TOO_UNSURE
        self._guesses -= 2
        weigh(decoder.costs, heights.shorter, heights.longer, heights.trusts)
        self._is_turned = False
        if decoder.find_clean() or (self._turn() and decoder.find_clean()):
            return None
        admitted = decoder.admit(min(_GUESSES_A_TRY, self._guesses // 2), _LARGEST_COST)
        if not admitted:
            return TOO_UNSURE
        self._guesses -= 2 * admitted
        return None if self._correct() or (self._turn() and self._correct()) else NOT_A_CODE

    def _turn(self) -> bool:
        reverse(self._decoder.costs)
        self._is_turned = not self._is_turned
        return True

    def _correct(self) -> bool:
        decoder = self._decoder
        sampler = self.search.sampler
        if not sampler.spend(_SEARCH_WORK):
            return False
        is_found = decoder.find(decoder.bound, _NODES)
        sampler.spend(3 * (_NODES - decoder.trellis.nodes_left()) // 2)
        return is_found

    def _record(self, heights: Heights) -> "str | None":
        """Adds a read of the word just found, once its direction is certain."""
        decoder = self._decoder
        chain = heights.chain
        ref = decoder.ref()
        self._note_corrections(heights)
        if decoder.find_reversed() and decoder.ref() != ref:
            chain.sampler.allow(max(chain.sampler.spend(0), 1000))
            is_logo_first = has_logo(chain, heights.start, True)
            if is_logo_first == has_logo(chain, heights.start, False):
                return NO_DIRECTION
            if is_logo_first == self._is_turned:
                ref = decoder.ref()
                self._is_turned = not self._is_turned
        self.latest_ref = ref
        first, last = heights.start, heights.start + BARS - 1
        if self._is_turned:
            first, last = last, first
        ends = (chain.x(first), chain.y(first)), (chain.x(last), chain.y(last))
        read = Read(
            ref,
            chain.x(heights.start + MIDDLE),
            chain.y(heights.start + MIDDLE),
            ends,
            len(self.corrected_bars),
        )
        # A second anchor on the same code finds the same middle bar, to within a tenth of the code's length.
        near = (abs(ends[0][0] - ends[1][0]) + abs(ends[0][1] - ends[1][1])) // 10
        for other in self._reads:
            if other.ref == ref and abs(other.x - read.x) + abs(other.y - read.y) < near:
                return None
        self._reads += (read,)
        return None

    def _note_corrections(self, heights: Heights) -> None:
        levels = self._decoder.levels
        self.corrected_bars = []
        for place in range(DATA_BARS):
            bar = place + 1 + place // 10
            level = levels[DATA_BARS - 1 - place if self._is_turned else place]
            measured = ((heights.shorter[bar] + heights.longer[bar]) // 2 - HEIGHT_ZERO + 8) >> 4
            if not heights.trusts[bar] or level != (0 if measured < 0 else measured if measured < 7 else 7):
                self.corrected_bars.append(bar)
