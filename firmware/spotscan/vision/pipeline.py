"""Hands out the outlines of likely codes, the likeliest first, until the frame's work is spent."""

from ..viper import TYPE_CHECKING, const
from .bar import is_plain
from .chain import ANCHOR, Chain
from .framing import BARS, FEW_MISSING, is_close, next_framing, start_of
from .locate import Locator
from .outline import Outline
from .pitch import find_pitch
from .place import Band, Place
from .sampling import Sampler
from .work import (
    ANCHOR_WORK,
    OUTLINE_WORK,
    PITCH_WORK,
    RULE_OUT_WORK,
    WALK_WORK,
    WORK_FOR_A_SILHOUETTE,
    WORK_TO_CALIBRATE,
    WorkBudget,
)

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeAlias

    from ..silhouette.finder import Silhouette
    from .kin import Kin

    # For diagnosis only: it is told each stage's name and why it refused, or None.
    Observer: TypeAlias = Callable[[str, str | None], object]

# After a read, only other codes are left to find. They will stand out about as well, or be aimed at.
_STRENGTH_AFTER_READ = const(25)  # 32nds of the read's anchor's
_AMPLE_STRENGTH = const(84)  # a clear code may have no more

# The anchors on a chain that failed keep this many 16ths of their scores.
_CHAIN_KEEPS = const(12)
_STRIPES_KEEP = const(4)
_LEAST_SPAN = const(16)  # so that the coarsest grid has a row
_OCTAVE_SPAN = const(240)  # a coarser scale is added for each doubling of this that the frame holds

_OTHER_SHADE = const(4)  # the less clear shade gets a walk too, unless the other is this many times clearer
_RESTARTS = (0, 4, -4)  # bars from a remembered place at which a walk is started, until one succeeds
_KNOWN_COURSE = const(3)  # a remembered rise is as sure as this many bars make it

NO_RHYTHM = "no steady spacing"
NO_BAR = "no bar with two ends"
TOO_FEW = "too few bars in a row"
NO_FRAMING = "no short ends and tall middle"
NO_LEVELS = "heights are not on eight even levels"


class Pipeline:
    """Each frame's calls lie between `open` and `close`: `survey`, then `next_outline` until it gives None.

    There is one outline, which each call fills anew. It lacks at most `most_missing` bars.
    """

    def __init__(self, width: int, height: int, share: int, most_missing: int) -> None:
        self.width = width
        self.height = height
        self.work = WorkBudget(share)
        self.sampler = Sampler(width, height, self.work)
        self.chain = Chain(self.sampler)
        self.outline = Outline(self.chain)
        self._silhouette: Silhouette | None = None
        self._seeker: Silhouette | None = None  # the same, after a survey for silhouettes
        self._most_missing = most_missing
        self._kin: Sequence[Kin] = ()  # by octave
        self._observer: Observer | None = None
        self._band = Band()  # working space
        self._pitch = self._least_strength = self._longest_chain = 0
        # What is left to try at the latest anchor.
        self._best_framing = self._framings_left = 0
        self._first_clarity = 0  # of the first bar, while the other shade is untried
        self._locators = [Locator(width, height, 0)]
        while max(width, height) >= (_OCTAVE_SPAN << len(self._locators)) and min(width, height) >= (
            _LEAST_SPAN << len(self._locators)
        ):
            self._locators.insert(0, Locator(width, height, len(self._locators)))
        self.anchor = self._locators[0]

    def load_silhouette(self) -> None:
        try:
            from ..silhouette.finder import Silhouette
        except (ImportError, OSError):
            return  # a board with a small disk lacks it, or has it on an SD card that may be out
        self._silhouette = Silhouette(self.chain, self.width, self.height)

    def shun_kin(self) -> None:
        """From now on, an anchor that fails sends those like it to the back. That suits no page of codes."""
        from .kin import Kin

        self._kin = [Kin(locator) for locator in reversed(self._locators)]

    def tell(self, stage: str, refusal: "str | None") -> None:
        if self._observer:
            self._observer(stage, refusal)

    def open(self, frame: object, observer: "Observer | None") -> None:
        self.sampler.open(frame)
        self.chain.wipe()
        self.work.refill()
        self._observer = observer
        self._least_strength = 0

    def close(self) -> None:
        self.sampler.frame = None  # the camera may take its buffer back

    def survey(self, memory: int, look: int) -> None:
        """Finds the frame's anchors. Those that failed before go last, by `memory` 16ths of their record."""
        self._leave_anchor()
        self._longest_chain = 0
        self._seeker = None
        if self._silhouette and not memory:
            self._silhouette.restart()
        index = 0
        while index < len(self._locators):  # with `for`, MicroPython would put this call's frame on the heap
            self.work.spend(self._locators[index].survey(self.sampler.frame, memory, look))
            if self._kin:
                self._kin[index].forget()
            index += 1
        self.tell("locate", None)

    def survey_silhouettes(self) -> bool:
        """In place of `survey`, for codes whose gaps are filled. Returns False if that is not loaded."""
        self._leave_anchor()
        self._seeker = self._silhouette
        if self._seeker:
            self._seeker.survey()
        return bool(self._seeker)

    def next_outline(self, reserve: int) -> "Outline | None":
        """Asking again says that the last one was not read, unless it has been ruled out.

        No new anchor is tried once the work left is down to `reserve`.
        """
        while not self.reframe():
            if not self.next_chain(reserve):
                return None
        return self.outline

    def next_chain(self, reserve: int) -> bool:
        """Walks the next chain, for `reframe`. Returns False if the anchors or the work have run out."""
        if self._seeker:
            return self._seeker.next_chain(reserve) and self._frame_chain()
        if self._first_clarity and self._try_other_shade():
            return True
        while self._try_next_anchor(reserve):
            if self._first_clarity:
                return True
        return False

    def follow(self, place: Place, is_doubted: bool) -> "Outline | None":
        """The outline at the place where a code was. It needs no survey.

        If a walk `is_doubted`, the silhouette goes first, since heavy blur shows bars where the gaps are.
        """
        if (place.is_silhouette or is_doubted) and self.work.left() >= WORK_FOR_A_SILHOUETTE:
            return self._follow_silhouette(place) or self._follow_bars(place)
        return self._follow_bars(place)

    def _follow_silhouette(self, place: Place) -> "Outline | None":
        is_found = self._silhouette and self._silhouette.follow(place) and self._frame_chain()
        return self.reframe() if is_found else None

    def _follow_bars(self, place: Place) -> "Outline | None":
        self.sampler.aim(place.bar_x, place.bar_y, place.across_x, place.across_y, place.octave)
        self.sampler.set_ink(place.is_dark)
        for bars in _RESTARTS:
            self.chain.pitch = place.pitch
            if self.chain.start(bars * place.pitch, bars * place.rise):
                self._walk(place.rise, _KNOWN_COURSE)
                if self.reframe():
                    return self.outline
        return None

    def reframe(self) -> "Outline | None":
        """The latest chain's next outline: its best framing, then a runner-up that is nearly as good."""
        while self._framings_left:
            self._framings_left -= 1
            rank = (
                self._best_framing
                if self._framings_left
                else next_framing(self.chain, self._best_framing, FEW_MISSING)
            )
            if is_close(rank, self._best_framing) and self.work.spend(OUTLINE_WORK) >= WORK_TO_CALIBRATE:
                if self.outline.measure(start_of(rank)):
                    return self.outline
                self.tell("calibrate", NO_LEVELS)
        return None

    def was_cut_short(self) -> bool:
        """Whether the work has run out, and the search had met a chain of half a code's length."""
        return self.work.left() < WORK_TO_CALIBRATE and self._longest_chain > BARS // 2

    def band_of(self, outline: Outline) -> Band:
        """The pixels that an outline's code covers. The band is good until the pipeline's next call."""
        self._band.take_code(outline.chain, outline.start)
        return self._band

    def would_find_alike(self, place: Place) -> bool:
        """Whether the latest survey leads to the same measurement as the one that gave this place."""
        return place.is_silhouette == bool(self._seeker)

    def rule_out(self, band: Band) -> None:
        """Ends the work on the latest anchor, and drops all those in a band."""
        self._leave_anchor()
        self.work.spend(RULE_OUT_WORK)
        if self._seeker:
            self._seeker.rule_out(band)
        for locator in self._locators:
            locator.mark_down(band, 0)

    def drop_weaker_anchors(self) -> None:
        """Keeps only the anchors that are nearly as strong as the latest one, or are aimed at."""
        self.work.spend(RULE_OUT_WORK)
        self._least_strength = (min(self.anchor.strength, _AMPLE_STRENGTH) * _STRENGTH_AFTER_READ) >> 5
        for locator in self._locators:
            locator.drop_weak(self._least_strength)

    def drop_anchors_beyond(self, radius: int) -> None:
        """Keeps only the anchors within so many pixels of the centre."""
        self.work.spend(RULE_OUT_WORK)
        if self._seeker:
            self._seeker.start_at_centre()
        for locator in self._locators:
            locator.drop_beyond(radius)

    def _leave_anchor(self) -> None:
        self._framings_left = self._first_clarity = 0

    def _try_next_anchor(self, reserve: int) -> bool:
        """Returns False if the anchors or the work have run out."""
        if self.work.spend(ANCHOR_WORK) <= reserve:
            return False
        anchor = self.anchor = self._likeliest_locator()
        if not anchor.score:
            return False
        if anchor.next_anchor() and (anchor.strength >= self._least_strength or anchor.is_aimed_at):
            anchor.find_direction()
            self.sampler.aim(anchor.x, anchor.y, anchor.across_x, anchor.across_y, anchor.octave)
            self._try_clearer_shade()
        return True

    def _likeliest_locator(self) -> Locator:
        best = self._locators[0]
        for locator in self._locators:
            if locator.score > best.score:
                best = locator
        return best

    def _try_clearer_shade(self) -> None:
        self.work.spend(PITCH_WORK)
        self._pitch = find_pitch(self.sampler)
        self._first_clarity = self._start_in_clearer_shade() if self._pitch else 0
        self.tell("start", None if self._first_clarity else NO_BAR if self._pitch else NO_RHYTHM)
        if self._first_clarity:
            self._walk(0, 1)
        else:
            self.anchor.mark_down_anchor()
            self._mark_down_kin()

    def _try_other_shade(self) -> bool:
        """Marks down the chain that failed, and returns whether there is another in the other shade."""
        chain = self.chain
        clarity, self._first_clarity = self._first_clarity, 0
        self._band.take(chain, chain.first, chain.last, chain.sizes[ANCHOR])
        self.anchor.mark_down(self._band, _STRIPES_KEEP if chain.is_dull() else _CHAIN_KEEPS)
        self._mark_down_kin()
        if chain.is_dull() or _OTHER_SHADE * self._start(not self.sampler.is_ink_dark()) < clarity:
            return False
        self._walk(0, 1)
        return True

    def _mark_down_kin(self) -> None:
        # After a read, anchors are judged by their strength, and so must keep their scores.
        if self._kin and not self._least_strength:
            self.work.spend(self._kin[self.anchor.octave].mark_down(self.sampler.frame))

    def _start_in_clearer_shade(self) -> int:
        dark = self._start(True)
        if dark and is_plain(self.chain.notes):
            return dark
        light = self._start(False)
        return light if light >= dark else self._start(True)

    def _start(self, is_dark: bool) -> int:
        self.sampler.set_ink(is_dark)
        self.chain.pitch = self._pitch
        return self.chain.start(0, 0)

    def _walk(self, rise: int, count: int) -> None:
        chain = self.chain
        self.work.spend(WALK_WORK)
        chain.walk(rise, count)
        self._longest_chain = max(self._longest_chain, chain.last - chain.first)
        self._frame_chain()

    def _frame_chain(self) -> bool:
        chain = self.chain
        rank = next_framing(chain, 0, FEW_MISSING)
        if not (rank or chain.is_silhouette):
            chain.extend(self._most_missing)
            rank = next_framing(chain, 0, self._most_missing)
        self.tell("walk", None if rank else TOO_FEW if chain.last - chain.first < BARS - 2 else NO_FRAMING)
        self._best_framing = rank
        self._framings_left = 2 if rank else 0
        return True
