"""Tries the likeliest places in a frame first, and stops when its work is spent.

Work is counted in hundreds of Cortex-M7 instructions, and each stage is charged at its measured cost.
"""

from ..viper import TYPE_CHECKING, const
from .bar import is_plain
from .chain import ANCHOR, Chain
from .framing import BARS, FEW_MISSING, is_close, next_framing, start_of
from .locate import Locator
from .outline import Outline
from .pitch import find_pitch
from .place import Band, Place
from .sampling import Sampler

if TYPE_CHECKING:
    from collections.abc import Callable

_WORK = const(79000)  # for a 320x240 frame
_ANCHOR_WORK = const(600)
_PITCH_WORK = const(900)
_WALK_WORK = const(650)
_OUTLINE_WORK = const(600)
_WORK_TO_CALIBRATE = const(2000)
_READ_WORK = const(1500)

# After a read, only other codes are left to find. They will stand out about as well, or be aimed at.
_WORK_AFTER_READ = const(45000)  # and half as much for each further 320x240
_STRENGTH_AFTER_READ = const(23)  # 32nds of the read's anchor's
_AMPLE_STRENGTH = const(84)  # a clear code may have no more

# The anchors on a chain that failed keep this many 16ths of their scores.
_CHAIN_KEEPS = const(12)
_STRIPES_KEEP = const(4)
_LEAST_SPAN = const(16)  # so that the coarsest grid has a row
_OCTAVE_SPAN = const(240)  # a coarser scale is added for each doubling of this that the frame holds

_OTHER_SHADE = const(4)  # the less clear shade gets a walk too, unless the other is this many times clearer
_RESTART = const(4)  # bars to each side of a remembered place at which a walk is started, if the first fails
_KNOWN_COURSE = const(3)  # a remembered rise is as sure as this many bars make it

_NO_RHYTHM = "no steady spacing"
_NO_BAR = "no bar with two ends"
_TOO_FEW = "too few bars in a row"
_NO_FRAMING = "no short ends and tall middle"
NO_LEVELS = "heights are not on eight even levels"


class Pipeline:
    """Offers each likely code's outline to `accept`, which returns whether it was read.

    An outline lacks at most `most_missing` bars. `observer`, if set, is called after each stage with its
    name and why it refused, or None. Each frame's calls lie between `open` and `close`.
    """

    def __init__(
        self, width: int, height: int, effort: int, most_missing: int, accept: "Callable[[Outline], bool]"
    ) -> None:
        self.observer: Callable[[str, str | None], object] | None = None
        self.sampler = Sampler(width, height)
        self.chain = Chain(self.sampler)
        self.outline = Outline(self.chain)
        self._most_missing = most_missing
        self._accept = accept
        self.band = Band()  # working space
        self._pitch = self._least_strength = 0
        self._has_offered = False
        self._locators = [Locator(width, height, 0)]
        while max(width, height) >= (_OCTAVE_SPAN << len(self._locators)) and min(width, height) >= (
            _LEAST_SPAN << len(self._locators)
        ):
            self._locators.insert(0, Locator(width, height, len(self._locators)))
        self.anchor = self._locators[0]
        self.is_thorough = effort > 1
        # In 16ths of what a 320x240 frame gets. Each further one gets 12, which pays for the coarser scales.
        self.share = effort * max(16, 4 + width * height // 6400)

    def tell(self, stage: str, refusal: "str | None") -> None:
        if self.observer:
            self.observer(stage, refusal)

    def open(self, frame: object) -> None:
        self.sampler.frame = frame
        self._least_strength = 0
        self.sampler.allow((_WORK * self.share) >> 4)

    def close(self) -> None:
        self.sampler.frame = None  # the camera may take its buffer back

    def survey(self, memory: int, look: int) -> None:
        """Finds the frame's anchors. Those that failed before go last, by `memory` 16ths of their record."""
        index = 0
        while index < len(self._locators):
            self.sampler.spend(self._locators[index].survey(self.sampler.frame, memory, look))
            index += 1
        self.tell("locate", None)

    def rule_out(self, band: Band) -> None:
        self.sampler.spend(_READ_WORK // 2)
        for locator in self._locators:
            locator.mark_down(band, 0)

    def find_all(self) -> None:
        """Tries anchors until they or the work run out, and saves work once there is a read."""
        sampler = self.sampler
        spare = 0
        while self.find_next(0):
            self.band.take_code(self.chain, self.outline.start)
            self.rule_out(self.band)
            if not self.is_thorough:
                self._drop_weak_anchors(
                    (min(self.anchor.strength, _AMPLE_STRENGTH) * _STRENGTH_AFTER_READ) >> 5
                )
                spare += sampler.spend(_READ_WORK // 2)
                sampler.allow(min(spare, (_WORK_AFTER_READ * (16 + self.share)) >> 5))
                spare -= sampler.spend(0)

    def find_next(self, reserve: int) -> bool:
        """Tries anchors until one gives a read. It starts on none once the work left is down to `reserve`."""
        sampler = self.sampler
        while sampler.spend(_ANCHOR_WORK) > reserve:
            anchor = self.anchor = self._likeliest_locator()
            if not anchor.score:
                break
            if anchor.next_anchor() and (anchor.strength >= self._least_strength or anchor.is_aimed_at):
                anchor.find_direction()
                sampler.aim(anchor.x, anchor.y, anchor.across_x, anchor.across_y, anchor.octave)
                if self._try_anchor():
                    return True
        return False

    def follow(self, place: Place) -> None:
        """Walks from where a code was, until an outline has been offered or a few starts have failed."""
        self.sampler.aim(place.bar_x, place.bar_y, place.across_x, place.across_y, place.octave)
        self.sampler.set_ink(place.is_dark)
        self._has_offered = False
        self._restart(place, 0)
        self._restart(place, _RESTART)
        self._restart(place, -_RESTART)

    def _restart(self, place: Place, bars: int) -> None:
        self.chain.pitch = place.pitch
        if not self._has_offered and self.chain.start(bars * place.pitch, bars * place.rise):
            self._try_chain(place.rise, _KNOWN_COURSE)

    def _drop_weak_anchors(self, least: int) -> None:
        self._least_strength = least
        for locator in self._locators:
            locator.drop_weak(least)

    def _likeliest_locator(self) -> Locator:
        best = self._locators[0]
        for locator in self._locators:
            if locator.score > best.score:
                best = locator
        return best

    def _try_anchor(self) -> bool:
        self.sampler.spend(_PITCH_WORK)
        self._pitch = find_pitch(self.sampler)
        clarity = self._start_in_clearer_shade() if self._pitch else 0
        self.tell("start", None if clarity else _NO_BAR if self._pitch else _NO_RHYTHM)
        if not clarity:
            self.anchor.mark_down_anchor()
            return False
        if self._try_chain(0, 1):
            return True
        chain = self.chain
        self.band.take(chain, chain.first, chain.last, chain.sizes[ANCHOR])
        self.anchor.mark_down(self.band, _STRIPES_KEEP if chain.is_dull() else _CHAIN_KEEPS)
        if chain.is_dull() or _OTHER_SHADE * self._start(not self.sampler.is_ink_dark()) < clarity:
            return False
        return self._try_chain(0, 1)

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

    def _try_chain(self, rise: int, count: int) -> bool:
        chain = self.chain
        self.sampler.spend(_WALK_WORK)
        chain.walk(rise, count)
        rank = next_framing(chain, 0, FEW_MISSING)
        if not rank:
            chain.extend(self._most_missing)
            rank = next_framing(chain, 0, self._most_missing)
        self.tell("walk", None if rank else _TOO_FEW if chain.last - chain.first < BARS - 2 else _NO_FRAMING)
        if not rank or self._try_framing(rank):
            return bool(rank)
        return self._try_runner_up(rank)

    def _try_runner_up(self, best: int) -> bool:
        rank = next_framing(self.chain, best, FEW_MISSING)
        return is_close(rank, best) and self._try_framing(rank)

    def _try_framing(self, rank: int) -> bool:
        if self.sampler.spend(_OUTLINE_WORK) < _WORK_TO_CALIBRATE:
            return False
        if not self.outline.measure(start_of(rank)):
            self.tell("calibrate", NO_LEVELS)
            return False
        self._has_offered = True
        return self._accept(self.outline)
