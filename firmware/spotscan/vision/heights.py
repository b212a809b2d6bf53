"""Turns 23 slots of a chain into heights in 16ths of a level, and says how far each can be trusted."""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16, ptr32
from .arithmetic import zeros
from .bar import BOTH_FOUND, STEEPEST
from .chain import Chain
from .framing import tall_size
from .level_fit import NO_SIZE, TALL, LevelFit, height_of

if TYPE_CHECKING:
    from ..viper import object

_BARS = const(23)
_MIDDLE = const(11)

HEIGHT_ZERO = const(64)  # added to a height, to store it in a byte as the codec takes it
_OFFSET_ZERO = const(1 << 15)

# A bar's trust is how unlikely it is to be plain wrong. A missing bar has none.
_CLEAN = const(20)
_BETWEEN_LEVELS = const(14)
_DOUBTED = const(6)

_STRAY = const(120)  # a centre this far from its neighbours' has a wrong tip: a quarter of a level
_WORST_FIT = const(3600)  # beyond this, sizes are as good as random
_IMPROVING_WORK = const(2400)


@micropython.viper
def _square_up(sizes: ptr16, offsets: ptr16, chain: object, start: int, tall: int) -> int:
    """Gives each bar's size, and its centre's offset from the line between the end bars, square to that line.

    Perspective is undone too: what shrinks the spacing towards one end shrinks the bars there. Returns 0
    if no view of a code could look like this.
    """
    us = ptr32(chain.us)
    vs = ptr32(chain.vs)
    leans = ptr32(chain.leans)
    steepest = int(STEEPEST)
    span = us[start + _BARS - 1] - us[start]
    near = us[start + _MIDDLE] - us[start]
    climb = vs[start + _BARS - 1] - vs[start]
    if near <= 0 or near >= span or climb > 2 * span or climb < -2 * span:
        return 0
    slope = (climb << 10) // span
    recession = ((2 * near - span) << 10) // span
    tall = (tall * (1024 - ((slope * (leans[start + _MIDDLE] - steepest)) >> 10))) >> 10
    if tall < 256 or tall > (1 << 17):
        return 0
    for bar in range(_BARS):
        slot = start + bar
        gain = 1024 + recession * (bar - _MIDDLE) // _MIDDLE
        size = (ptr32(chain.sizes)[slot] * (1024 - ((slope * (leans[slot] - steepest)) >> 10))) >> 10
        size = size * gain // (tall >> 2)
        sizes[bar] = 1 if size < 1 else size if size < 8000 else 8000
        offset = vs[slot] - vs[start] - ((((us[slot] - us[start]) >> 2) * slope) >> 8)
        offset = tall if offset > tall else offset if offset > 0 - tall else 0 - tall
        offsets[bar] = _OFFSET_ZERO + offset * gain // (tall >> 2)
    return 1


@micropython.viper
def _stray(offsets: ptr16, bar: int, reach: int) -> int:
    """How far a bar's centre lies from the median of those within `reach` of it."""
    first = 0 if bar < reach else bar - reach if bar + reach < _BARS else _BARS - 1 - 2 * reach
    stop = first + 2 * reach + 1
    median = 0xFFFF
    for candidate in range(first, stop):
        value = offsets[candidate]
        rank = 0
        for other in range(first, stop):
            if offsets[other] <= value:
                rank += 1
        if rank > reach and value < median:
            median = value
    median -= offsets[bar]
    return median if median > 0 else 0 - median


@micropython.viper
def _judge(heights: object, marks: ptr32, start: int) -> int:
    """Trusts each bar by its symmetry. With one wrong tip, the true size is a spread more or less."""
    sizes = ptr16(heights.sizes)
    sure_sizes = ptr16(heights.sure_sizes)
    spreads = ptr16(heights.spreads)
    trusts = ptr8(heights.trusts)
    for bar in range(_BARS):
        trust = spread = 0
        if marks[start + bar]:
            trust = _DOUBTED
            stray = int(_stray(heights.offsets, bar, 2))
            if stray < _STRAY:
                trust = _CLEAN if marks[start + bar] == int(BOTH_FOUND) else _DOUBTED
            elif int(_stray(heights.offsets, bar, 1)) >= _STRAY:  # a crease moves several bars alike
                spread = 2 * stray
        trusts[bar] = trust
        spreads[bar] = spread
        sure_sizes[bar] = sizes[bar] if trust and spread == 0 else int(NO_SIZE)
    return 0


@micropython.viper
def _convert(heights: object, low: int, high: int, tilt: int, bow: int) -> int:
    """Fills in the heights, and trusts less those that are not on a level."""
    trusts = ptr8(heights.trusts)
    for bar in range(_BARS):
        size = ptr16(heights.sizes)[bar]
        spread = ptr16(heights.spreads)[bar]
        shorter = longer = int(height_of(size - spread, bar, low, high, tilt, bow)) if trusts[bar] else 0
        if spread:
            longer = int(height_of(size + spread, bar, low, high, tilt, bow))
        if shorter > 112 + 20 or longer < -16:  # whatever this is, it hides the bar
            trusts[bar] = 0
        elif trusts[bar] == _CLEAN and ((shorter + 3) & 15) > 6:
            trusts[bar] = _BETWEEN_LEVELS
        ptr8(heights.shorter)[bar] = HEIGHT_ZERO + (
            -64 if shorter < -64 else shorter if shorter < 191 else 191
        )
        ptr8(heights.longer)[bar] = HEIGHT_ZERO + (-64 if longer < -64 else longer if longer < 191 else 191)
    return 0


class Heights:
    """After `measure`, each bar has a trust and two heights, which differ if its tips disagree."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.start = 0
        self.shorter = bytearray(_BARS)
        self.longer = bytearray(_BARS)
        self.trusts = bytearray(_BARS)
        self.sizes = zeros("H", _BARS)
        self.sure_sizes = zeros("H", _BARS)
        self.spreads = zeros("H", _BARS)
        self.offsets = zeros("H", _BARS)
        self.fit = LevelFit(self.sure_sizes)

    def measure(self, start: int) -> bool:
        """Returns whether the bars from slot `start` on stand on eight even levels."""
        chain = self.chain
        self.start = start
        self._place_if_missing(start, 1)
        self._place_if_missing(start + _BARS - 1, -1)
        if not _square_up(self.sizes, self.offsets, chain, start, tall_size(chain, start)):
            return False
        _judge(self, chain.marks, start)
        high = self._high()
        low = max((self._end_size(0) + self._end_size(_BARS - 1)) >> 1, high // 10)
        if not 2 * low <= high or not 1500 <= high <= 7000:
            return False
        fit = self.fit
        if not fit.start(low, high) and chain.sampler.spend(_IMPROVING_WORK):
            fit.improve()
        numbers = fit.numbers
        _convert(self, numbers[0], numbers[1], numbers[2], numbers[3])
        return fit.misfit < _WORST_FIT

    def _place_if_missing(self, end: int, inward: int) -> None:
        chain = self.chain
        if not chain.marks[end]:
            chain.us[end] = 2 * chain.us[end + inward] - chain.us[end + 2 * inward]
            chain.vs[end] = 2 * chain.vs[end + inward] - chain.vs[end + 2 * inward]

    def _end_size(self, bar: int) -> int:
        if not self.trusts[bar]:
            bar = _BARS - 1 - bar
        return self.sizes[bar] - self.spreads[bar]

    def _high(self) -> int:
        """The size of level 7. If the middle bar's tips disagree, no other bar may be far above it."""
        if not self.trusts[_MIDDLE]:
            return TALL
        size = self.sizes[_MIDDLE]
        spread = self.spreads[_MIDDLE]
        return size + spread if spread and 8 * max(self.sure_sizes) > 9 * (size - spread) else size - spread
