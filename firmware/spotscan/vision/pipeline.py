"""Tries the likeliest places in a frame first, and stops when its work is spent.

Work is counted in samples, of about 220 Cortex-M7 instructions each. Whatever takes no samples is charged
at its measured cost. What runs for every anchor keeps few locals, since MicroPython puts the frame of a call
with more than 11 slots on the heap.
"""

from ..viper import TYPE_CHECKING, const
from .chain import ANCHOR, Chain
from .framing import BARS, next_framing, start_of, tall_size
from .heights import Heights
from .locate import Locator
from .pitch import PitchFinder
from .sampling import Sampler

if TYPE_CHECKING:
    from collections.abc import Callable

_WORK = const(46000)  # for a 320x240 frame
_POPPING_WORK = const(50)
_ANCHOR_WORK = const(200)
_SIZING_WORK = const(40)
_WALK_WORK = const(300)
_FRAMING_WORK = const(1500)
_READ_WORK = const(700)

# After a read, only other codes are left to find, and they will stand out about as well as this one.
_WORK_AFTER_READ = const(17000)  # and half as much for each further 320x240
_STRENGTH_AFTER_READ = const(10)  # 16ths of the read's anchor's

_CHAIN_KEEPS = const(10)  # 16ths of a score, for the anchors on a chain that failed
_OCTAVE_SPAN = const(240)  # a coarser scale is added for each doubling of this that the frame holds

NO_RHYTHM = "no steady spacing"
NO_BAR = "no bar with two ends"
TOO_FEW = "too few bars in a row"
NO_FRAMING = "no short ends and tall middle"
NO_LEVELS = "heights are not on eight even levels"


class Pipeline:
    """Offers each likely code's heights to `accept`, which returns whether they were a code.

    `observer`, if set, is called after each stage with its name and why it refused, or None.
    """

    def __init__(self, width: int, height: int, effort: int, accept: "Callable[[Heights], bool]") -> None:
        self.observer: Callable[[str, str | None], object] | None = None
        self.sampler = Sampler(width, height)
        self.pitch_finder = PitchFinder(self.sampler)
        self.chain = Chain(self.sampler)
        self.heights = Heights(self.chain)
        self._accept = accept
        self._locators = [Locator(width, height, 0)]
        while (max(width, height) >> len(self._locators)) >= _OCTAVE_SPAN:
            self._locators.insert(0, Locator(width, height, len(self._locators)))
        self.anchor = self._locators[0]
        self.is_thorough = effort > 1
        # In 16ths of what a 320x240 frame gets. Each further one gets 12, which pays for the coarser scales.
        self.share = effort * max(16, 4 + width * height // 6400)

    def tell(self, stage: str, refusal: "str | None") -> None:
        if self.observer:
            self.observer(stage, refusal)

    def run(self, frame: object) -> None:
        sampler = self.sampler
        for locator in self._locators:
            locator.survey(frame)
        self.tell("locate", None)
        sampler.frame = frame
        sampler.allow(_WORK // 16 * self.share)
        try:
            self._try_anchors()
        finally:
            sampler.frame = None  # the camera may take its buffer back

    def _try_anchors(self) -> None:
        sampler = self.sampler
        least = 1
        spare = 0
        while sampler.spend(_POPPING_WORK):
            anchor = self.anchor = self._likeliest_locator()
            if anchor.score < least:
                break
            if not anchor.next_anchor() or anchor.strength < least:
                continue
            anchor.find_direction()
            sampler.spend(_ANCHOR_WORK)
            sampler.aim(anchor.x, anchor.y, anchor.across_x, anchor.across_y, anchor.octave)
            if self._try_anchor() and not self.is_thorough:
                least = (anchor.strength * _STRENGTH_AFTER_READ) >> 4
                spare += sampler.spend(0)
                sampler.allow(min(spare, _WORK_AFTER_READ // 32 * (16 + self.share)))
                spare -= sampler.spend(0)

    def _likeliest_locator(self) -> Locator:
        best = self._locators[0]
        for locator in self._locators:
            if locator.score > best.score:
                best = locator
        return best

    def _try_anchor(self) -> bool:
        chain = self.chain
        light = dark = 0
        refusal = NO_RHYTHM
        if self.pitch_finder.look():
            self.sampler.spend(_SIZING_WORK)
            chain.pitch = self.pitch_finder.pitch
            light = chain.size_at(self.pitch_finder.light)
            self.sampler.set_ink(True)
            dark = chain.size_at(self.pitch_finder.dark)
            refusal = NO_BAR
        if not (light or dark):
            self.anchor.mark_down_anchor()
            self.tell("probe", refusal)
            return False
        self.tell("probe", None)
        # A gap can pass for a bar of the other shade, but it runs on further than the bars beside it.
        is_dark = 0 < dark < light or not light
        if self._try_chain(is_dark):
            return True
        self._mark_down_chain()
        return bool(light and dark) and self._try_chain(not is_dark)

    def _try_chain(self, is_dark: bool) -> bool:
        chain = self.chain
        self.sampler.set_ink(is_dark)
        self.sampler.spend(_WALK_WORK)
        chain.walk(self.pitch_finder.dark if is_dark else self.pitch_finder.light)
        rank = next_framing(chain, 0)
        self.tell("walk", None if rank else TOO_FEW if chain.last - chain.first < BARS - 2 else NO_FRAMING)
        # The runner-up among the framings gets a try too.
        return bool(rank) and (self._try_framing(rank) or self._try_framing(next_framing(chain, rank)))

    def _try_framing(self, rank: int) -> bool:
        if not (rank and self.sampler.spend(_FRAMING_WORK)):
            return False
        is_level = self.heights.measure(start_of(rank))
        self.tell("calibrate", None if is_level else NO_LEVELS)
        if not (is_level and self._accept(self.heights)):
            return False
        self._rule_out(start_of(rank))
        return True

    def _rule_out(self, start: int) -> None:
        self.sampler.spend(_READ_WORK)
        for locator in self._locators:
            self._mark_down(locator, start, start + BARS - 1, tall_size(self.chain, start), 0)

    def _mark_down_chain(self) -> None:
        chain = self.chain
        self._mark_down(self.anchor, chain.first, chain.last, chain.sizes[ANCHOR], _CHAIN_KEEPS)

    def _mark_down(self, locator: Locator, first: int, last: int, size: int, keep: int) -> None:
        chain = self.chain
        reach = max(8, (size >> 9) + 3) << self.anchor.octave
        locator.mark_down(chain.x(first), chain.y(first), chain.x(last), chain.y(last), reach, keep)
