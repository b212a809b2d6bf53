"""Turns 23 slots of a chain into sizes as they would be seen square on, and says how far to trust each."""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16, ptr32
from .arithmetic import zeros
from .bar import BOTH_FIRM, CLEAN, STEEPEST, TOP_FIRM
from .chain import Chain
from .framing import tall_size

if TYPE_CHECKING:
    from ..viper import object

TALL = const(4096)  # sizes are scaled to make the middle bar about this
LARGEST_SIZE = const(8000)

# A bar's trust is how unlikely it is to be plain wrong. A missing bar has none.
FULL_TRUST = const(20)
_MIRRORED = const(10)
_LOPSIDED = const(10)
_DOUBTED = const(6)

_BARS = const(23)
_OFFSET_ZERO = const(1 << 15)
_TOO_LONG = const(5600)  # whatever is longer than this hides the bar
_STRAY = const(140)  # a centre this far from its neighbours' has a wrong tip: over a quarter of a level


@micropython.viper
def _square_up(outline: object, first: int, last: int, tall: int) -> int:
    """Gives each bar's size, and its centre's offset from the line from first to last, square to that line.

    Perspective is undone too: what shrinks the spacing towards one end shrinks the bars there. Returns 0
    if no view of a code could look like this.
    """
    chain = outline.chain
    us = ptr32(chain.us)
    vs = ptr32(chain.vs)
    leans = ptr32(chain.leans)
    steepest = int(STEEPEST)
    start = int(outline.start)
    chain_sizes = ptr32(chain.sizes)
    sizes = ptr16(outline.sizes)
    offsets = ptr16(outline.offsets)
    span = us[last] - us[first]
    near = ((us[(first + last) >> 1] + us[(first + last + 1) >> 1]) >> 1) - us[first]
    climb = vs[last] - vs[first]
    if near <= 0 or near >= span or climb > 3 * span or climb < -3 * span:
        return 0
    slope = (climb << 10) // span
    recession = ((2 * near - span) << 10) // span
    tall = (tall * (1024 - ((slope * (leans[start + _BARS // 2] - steepest)) >> 10))) >> 10
    if tall < 256 or tall > (1 << 17):
        return 0
    for bar in range(_BARS):
        slot = start + bar
        gain = 1024 + recession * (2 * bar + 1 - _BARS) // (last - first)
        size = (chain_sizes[slot] * (1024 - ((slope * (leans[slot] - steepest)) >> 10))) >> 10
        size = size * gain // (tall >> 2)
        sizes[bar] = 1 if size < 1 else size if size < LARGEST_SIZE else LARGEST_SIZE
        offset = vs[slot] - vs[first] - ((((us[slot] - us[first]) >> 2) * slope) >> 8)
        offset = tall if offset > tall else offset if offset > 0 - tall else 0 - tall
        offsets[bar] = _OFFSET_ZERO + offset * gain // (tall >> 2)
    return 1


@micropython.viper
def _stray(offsets: ptr16, bar: int) -> int:
    """How far a bar's centre lies from the median of three, itself among them.

    A crease moves several bars alike, and so leaves that median close.
    """
    middle = 1 if bar == 0 else bar if bar < _BARS - 1 else bar - 1
    low = offsets[middle - 1]
    high = offsets[middle + 1]
    if low > high:
        low = high
        high = offsets[middle - 1]
    median = low if offsets[middle] < low else offsets[middle] if offsets[middle] < high else high
    return median - offsets[bar] if median > offsets[bar] else offsets[bar] - median


@micropython.viper
def _judge(outline: object, marks: ptr32, start: int) -> int:
    """Trusts each bar by its tips and its symmetry, and returns how many are missing."""
    offsets = outline.offsets
    sizes = ptr16(outline.sizes)
    spreads = ptr16(outline.spreads)
    trusts = ptr8(outline.trusts)
    missing = 0
    for bar in range(_BARS):
        mark = marks[start + bar]
        trust = spread = 0
        if mark:
            trust = FULL_TRUST if mark == int(CLEAN) else _MIRRORED if mark & int(BOTH_FIRM) else _DOUBTED
            stray = int(_stray(offsets, bar))
            if stray >= _STRAY:
                spread = 2 * stray if stray < TALL else 2 * TALL
                trust = _LOPSIDED
        if mark == 0 or sizes[bar] - spread > _TOO_LONG:
            trust = 0
            missing += 1
        trusts[bar] = trust
        spreads[bar] = spread
    return missing


class Sizes:
    """For each of 23 bars a size, a trust and a spread: with one wrong tip, it is a spread more or less."""

    def __init__(self) -> None:
        self.sizes = zeros("H", _BARS)
        self.spreads = zeros("H", _BARS)
        self.trusts = bytearray(_BARS)


class Outline(Sizes):
    """The sizes of the bars in one frame, from the chain's slot `start` on."""

    def __init__(self, chain: Chain) -> None:
        super().__init__()
        self.chain = chain
        self.start = self.missing = 0
        self.offsets = zeros("H", _BARS)

    def measure(self, start: int) -> bool:
        """Returns whether a view of a code could look like this."""
        self.start = start
        first = self.chain.carry_on(start, 1)
        last = self.chain.carry_on(start + _BARS - 1, -1)
        if not _square_up(self, first, last, tall_size(self.chain, start)):
            return False
        self._mirror_lone_tips()
        self.missing = _judge(self, self.chain.marks, start)
        return True

    def _mirror_lone_tips(self) -> None:
        """Puts each bar that lacks a firm tip on the axis between its whole neighbours, and mirrors it."""
        marks = self.chain.marks
        for bar in range(_BARS):
            tips = marks[self.start + bar] & BOTH_FIRM
            if tips != BOTH_FIRM:
                shift = self._axis_at(bar) - self.offsets[bar]
                self.offsets[bar] += shift
                if tips:
                    shift = self.sizes[bar] + (-2 if tips == TOP_FIRM else 2) * shift
                    self.sizes[bar] = max(1, min(shift, LARGEST_SIZE))

    def _axis_at(self, bar: int) -> int:
        before = self._next_whole(bar, -1)
        after = self._next_whole(bar, 1)
        if before == bar or after == bar:
            return self.offsets[before + after - bar]
        return (self.offsets[before] * (after - bar) + self.offsets[after] * (bar - before)) // (
            after - before
        )

    def _next_whole(self, bar: int, direction: int) -> int:
        """The nearest bar to one side with two firm tips, or this one if there is none."""
        other = bar + direction
        while 0 <= other < _BARS:
            if (self.chain.marks[self.start + other] & BOTH_FIRM) == BOTH_FIRM:
                return other
            other += direction
        return bar
