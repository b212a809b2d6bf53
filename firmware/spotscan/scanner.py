"""Reads single frames: a frame in, reads out."""

from .codec.budget import Allowance
from .codec.correction import NOT_A_CODE, Word, differing_bars
from .codec.encoder import whole_number
from .reading import OutlineReader, Read, checked_frame, checked_size, with_read
from .viper import TYPE_CHECKING, const
from .vision.framing import FEW_MISSING
from .vision.orientation import PLAIN_LOOK
from .vision.outline import Outline
from .vision.pipeline import NO_LEVELS, Pipeline
from .vision.work import work_share

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .vision.pipeline import Observer

# The false-accept budget: each guess is a chance of 1 in 2**23. See docs/reader.md.
_GUESSES_A_FRAME = const(800)  # at 320x240, over all candidates and both directions


class Scanner:
    """Reads frames of one size. An `effort` above 1 multiplies the work allowed, and looks for every code.

    The other arguments are for the PC's tools. `share` replaces the work that the size and the effort give,
    `is_thorough` looks for every code at any effort, and `budget_for` gives an outline's budget of guesses.
    """

    def __init__(
        self,
        width: int,
        height: int,
        effort: int = 1,
        *,
        share: int = 0,
        is_thorough: bool = False,
        budget_for: "Callable[[Outline], Allowance] | None" = None,
    ) -> None:
        self.width, self.height = width, height = checked_size(width, height)
        effort = whole_number(effort, "an effort")
        if not 1 <= effort <= 16:
            raise ValueError("effort %d is out of range: it must be 1 to 16" % effort)
        self._is_thorough = is_thorough or effort > 1
        share = share or work_share(width, height, effort)
        self.pipeline = Pipeline(width, height, share, FEW_MISSING)
        if not self._is_thorough:
            self.pipeline.shun_kin()
        self.reader = OutlineReader(self.pipeline)
        self.word = Word()  # the latest
        self._budget_for = budget_for
        self._allowance = Allowance()
        self._allowance.limit = self.pipeline.work.scaled(_GUESSES_A_FRAME)

    def scan(self, frame: "Any", observer: "Observer | None" = None) -> "Sequence[Read]":
        """The codes in a buffer of width * height gray bytes, row by row. The buffer is only read."""
        self.pipeline.open(checked_frame(frame, self.width, self.height), observer)
        try:
            return self._read_all()
        finally:
            self.pipeline.close()

    def _read_all(self) -> "Sequence[Read]":
        pipeline = self.pipeline
        reads: tuple[Read, ...] = ()
        self._allowance.clear()
        pipeline.survey(0, PLAIN_LOOK)
        while outline := pipeline.next_outline(0):
            if read := self._read(outline):
                reads = with_read(reads, read)
                pipeline.rule_out(pipeline.band_of(outline))
                if not self._is_thorough:
                    pipeline.drop_weaker_anchors()
                    pipeline.work.ration_after_read()
        return reads

    def _read(self, outline: Outline) -> "Read | None":
        refusal = self._decode(outline, False)
        # Uneven tips pass for folds, whose gain can put several tall bars a whole level off.
        if refusal == NOT_A_CODE and self.reader.fit.could_be_flat:
            refusal = self._decode(outline, True)
        return None if refusal else self.reader.report(self.word, outline, False, self.corrected_bars())

    def _decode(self, outline: Outline, is_flat: bool) -> "str | None":
        if not self.reader.calibrate(outline, is_flat):
            return NO_LEVELS
        budget = self._budget_for(outline) if self._budget_for else self._allowance
        refusal = None if self.reader.find_clean(budget) else self.reader.correct(budget, 0)
        refusal = refusal or self.reader.take(self.word, outline, False)
        self.pipeline.tell("decode", refusal)
        return refusal

    def corrected_bars(self) -> int:
        """A bit for each data bar of the latest word that was missing or measured wrong."""
        bars: int = differing_bars(self.word.levels, self.reader.fit.heights, self.reader.fit.trusts)
        return bars
