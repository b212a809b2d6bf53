"""Tries the likeliest places in a frame first, and stops when its work is spent.

Work is counted in samples, of about 220 Cortex-M7 instructions each. Whatever takes no samples is charged
at its measured cost. What runs for every seed keeps few locals, since MicroPython puts the frame of a call
with more than 11 slots on the heap.
"""

from ..viper import TYPE_CHECKING, const
from .heights import Heights
from .locate import Locator
from .probe import Probe
from .sampling import View
from .walk import SEED, Row
from .window import BARS, next_window, tall_size

if TYPE_CHECKING:
    from collections.abc import Callable

_WORK = const(46000)  # for a 320x240 frame
_POPPING_WORK = const(50)
_SEED_WORK = const(200)
_SIZING_WORK = const(40)
_WALK_WORK = const(300)
_WINDOW_WORK = const(1500)
_READ_WORK = const(700)

# After a read, only other codes are left to find, and they will stand out about as well as this one.
_WORK_AFTER_READ = const(17000)  # and half as much for each further 320x240
_STRENGTH_AFTER_READ = const(10)  # 16ths of the read's seed's

_ROW_KEEPS = const(10)  # 16ths of a score, for the seeds on a row that failed
_OCTAVE_SPAN = const(240)  # a coarser scale is added for each doubling of this that the frame holds

NO_RHYTHM = "no steady spacing"
NO_BAR = "no bar with two ends"
TOO_FEW = "too few bars in a row"
NO_WINDOW = "no short ends and tall middle"
NO_LEVELS = "heights are not on eight even levels"


class Search:
    """Offers each likely code's heights to `accept`, which returns whether they were a code.

    `observer`, if set, is called after each stage with its name and why it refused, or None.
    """

    def __init__(self, width: int, height: int, effort: int, accept: "Callable[[Heights], bool]") -> None:
        self.observer: Callable[[str, str | None], object] | None = None
        self.view = View(width, height)
        self.probe = Probe(self.view)
        self.row = Row(self.view)
        self.heights = Heights(self.row)
        self._accept = accept
        self._locators = [Locator(width, height, 0)]
        while max(width, height) >> len(self._locators) >= _OCTAVE_SPAN:
            self._locators.insert(0, Locator(width, height, len(self._locators)))
        self.seed = self._locators[0]
        self.is_thorough = effort > 1
        # In 16ths of what a 320x240 frame gets. Each further one gets 12, which pays for the coarser scales.
        self.share = effort * max(16, 4 + width * height // 6400)

    def tell(self, stage: str, refusal: "str | None") -> None:
        if self.observer:
            self.observer(stage, refusal)

    def run(self, frame: object) -> None:
        view = self.view
        for locator in self._locators:
            locator.survey(frame)
        self.tell("locate", None)
        view.frame = frame
        view.allow(_WORK // 16 * self.share)
        try:
            self._try_seeds()
        finally:
            view.frame = None  # the camera may take its buffer back

    def _try_seeds(self) -> None:
        view = self.view
        least = 1
        spare = 0
        while view.spend(_POPPING_WORK):
            seed = self.seed = self._likeliest_locator()
            if seed.score < least:
                break
            if not seed.next_seed() or seed.strength < least:
                continue
            seed.find_direction()
            view.spend(_SEED_WORK)
            view.aim(seed.x, seed.y, seed.across_x, seed.across_y, seed.octave)
            if self._try_seed() and not self.is_thorough:
                least = seed.strength * _STRENGTH_AFTER_READ >> 4
                spare += view.spend(0)
                view.allow(min(spare, _WORK_AFTER_READ // 32 * (16 + self.share)))
                spare -= view.spend(0)

    def _likeliest_locator(self) -> Locator:
        best = self._locators[0]
        for locator in self._locators:
            if locator.score > best.score:
                best = locator
        return best

    def _try_seed(self) -> bool:
        row = self.row
        light = dark = 0
        refusal = NO_RHYTHM
        if self.probe.look():
            self.view.spend(_SIZING_WORK)
            row.pitch = self.probe.pitch
            light = row.size_at(self.probe.light)
            self.view.set_ink(True)
            dark = row.size_at(self.probe.dark)
            refusal = NO_BAR
        if not (light or dark):
            self.seed.mark_down_seed()
            self.tell("probe", refusal)
            return False
        self.tell("probe", None)
        # A gap can pass for a bar of the other shade, but it runs on further than the bars beside it.
        is_dark = 0 < dark < light or not light
        if self._try_row(is_dark):
            return True
        self._mark_down_row()
        return bool(light and dark) and self._try_row(not is_dark)

    def _try_row(self, is_dark: bool) -> bool:
        row = self.row
        self.view.set_ink(is_dark)
        self.view.spend(_WALK_WORK)
        row.walk(self.probe.dark if is_dark else self.probe.light)
        rank = next_window(row, 0)
        self.tell("walk", None if rank else TOO_FEW if row.last - row.first < BARS - 2 else NO_WINDOW)
        # The runner-up among the windows gets a try too.
        return bool(rank) and (self._try_window(rank) or self._try_window(next_window(row, rank)))

    def _try_window(self, rank: int) -> bool:
        if not (rank and self.view.spend(_WINDOW_WORK)):
            return False
        is_level = self.heights.measure(rank & 63)
        self.tell("calibrate", None if is_level else NO_LEVELS)
        if not (is_level and self._accept(self.heights)):
            return False
        self._rule_out(rank & 63)
        return True

    def _rule_out(self, start: int) -> None:
        self.view.spend(_READ_WORK)
        for locator in self._locators:
            self._mark_down(locator, start, start + BARS - 1, tall_size(self.row, start), 0)

    def _mark_down_row(self) -> None:
        row = self.row
        self._mark_down(self.seed, row.first, row.last, row.sizes[SEED], _ROW_KEEPS)

    def _mark_down(self, locator: Locator, first: int, last: int, size: int, keep: int) -> None:
        row = self.row
        reach = max(8, (size >> 9) + 3) << self.seed.octave
        locator.mark_down(row.x(first), row.y(first), row.x(last), row.y(last), reach, keep)
