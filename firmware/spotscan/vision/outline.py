"""Turns 23 slots of a chain into sizes as they would be seen square on, and says how far to trust each."""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16, ptr32
from .arithmetic import zeros
from .bar import BOTH_FIRM, CLEAN, STEEPEST, TOP_FIRM
from .chain import Chain
from .cover import OFFSET_ZERO, count_bars, covered_bars, straighten
from .framing import MIDDLE, tall_size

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
_ALL_BARS = const((1 << _BARS) - 1)
_TOO_LONG = const(5600)  # whatever is longer than this hides the bar
_COVER_WORK = const(700)
_MOST_OFF_AXIS = const(3)  # bars of a flat print
_SLOPE_STRAY = const(50)  # added where only a slope explains a centre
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
    zero = int(OFFSET_ZERO)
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
        offsets[bar] = zero + offset * gain // (tall >> 2)
    return 1


@micropython.viper
def _whole_bars(marks: ptr32, start: int) -> int:
    """Sets bit n if bar n has two firm tips."""
    firm = int(BOTH_FIRM)
    whole = 0
    for bar in range(_BARS):
        if (marks[start + bar] & firm) == firm:
            whole |= 1 << bar
    return whole


@micropython.viper
def _kink(offsets: ptr16, bar: int) -> int:
    """How much the slope of the axis changes at a bar."""
    kink = offsets[bar - 1] - 2 * offsets[bar] + offsets[bar + 1]
    return kink if kink > 0 else 0 - kink


@micropython.viper
def _stray(buffer: object, bar: int) -> int:
    """How far a bar's centre lies from the median of three, itself among them.

    A crease moves several bars alike, and so leaves that median close. A bar at its top, or at the end of
    the code, is in line with the two before it.
    """
    offsets = ptr16(buffer)
    middle = 1 if bar == 0 else bar if bar < _BARS - 1 else bar - 1
    low = offsets[middle - 1]
    high = offsets[middle + 1]
    if low > high:
        low = high
        high = offsets[middle - 1]
    median = low if offsets[middle] < low else offsets[middle] if offsets[middle] < high else high
    stray = median - offsets[bar] if median > offsets[bar] else offsets[bar] - median
    if stray < _STRAY:
        return stray
    for side in range(-1, 2, 2):
        if bar + 2 * side >= 0 and bar + 2 * side < _BARS:
            error = _SLOPE_STRAY + int(_kink(buffer, bar + side))
            stray = error if error < _STRAY and error < stray else stray
    return stray


@micropython.viper
def _judge(outline: object, marks: ptr32, start: int, is_bent: int) -> int:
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
        kink = int(_kink(offsets, bar)) >> 2 if is_bent and bar > 0 and bar < _BARS - 1 else 0
        ptr8(outline.kinks)[bar] = kink if kink < 255 else 255
    return missing


class Sizes:
    """For each of 23 bars a size, a trust and a spread: with one wrong tip, it is a spread more or less.

    On a bent print, `kinks` has a quarter of the change in the slope of the axis at each bar.
    """

    def __init__(self) -> None:
        self.sizes = zeros("H", _BARS)
        self.spreads = zeros("H", _BARS)
        self.trusts = bytearray(_BARS)
        self.kinks = bytearray(_BARS)


class Outline(Sizes):
    """The sizes of the bars in one frame, from the chain's slot `start` on."""

    def __init__(self, chain: Chain) -> None:
        super().__init__()
        self.chain = chain
        self.start = self.missing = 0
        self._guides = 0  # a bit for each bar that shows where the axis is
        self._is_bent = False
        self.offsets = zeros("H", _BARS)

    def measure(self, start: int) -> bool:
        """Returns whether a view of a code could look like this."""
        self.start = start
        first = self.chain.carry_on(start, 1)
        last = self.chain.carry_on(start + _BARS - 1, -1)
        if not _square_up(self, first, last, tall_size(self.chain, start)):
            return False
        self._mend()
        self.missing = _judge(self, self.chain.marks, start, int(self._is_bent))
        return True

    def _mend(self) -> None:
        """Puts each bar that lacks a true tip on the axis between its sound neighbours, and mirrors it."""
        marks = self.chain.marks
        whole = _whole_bars(marks, self.start)
        self._guides = straighten(self.offsets, whole)
        if self._guides != whole:
            whole -= self._covered(whole, 1) or self._covered(whole, -1)
        self._is_bent = count_bars(whole ^ self._guides) > _MOST_OFF_AXIS
        if self._is_bent:
            self._guides = whole
        bar = 0
        while whole != _ALL_BARS and bar < _BARS:
            if not (whole >> bar) & 1:
                self._mirror(bar, marks[self.start + bar] & BOTH_FIRM)
            bar += 1
        if marks[self.start + MIDDLE] and not (whole >> MIDDLE) & 1:
            self._rescale((TALL << 10) // max(self.sizes[MIDDLE], TALL // 2))

    def _rescale(self, gain: int) -> None:
        """By a gain in 1024ths."""
        for bar in range(_BARS):
            self.sizes[bar] = min(1 + ((self.sizes[bar] * gain) >> 10), LARGEST_SIZE)

    def _covered(self, whole: int, side: int) -> int:
        self.chain.sampler.work.spend(_COVER_WORK)
        return covered_bars(self.offsets, self.sizes, whole, side)

    def _mirror(self, bar: int, tips: int) -> None:
        shift = self._axis_at(bar) - self.offsets[bar]
        self.offsets[bar] += shift
        if tips == BOTH_FIRM:  # but the nearer one is a cover's edge
            tips = TOP_FIRM if shift < 0 else BOTH_FIRM - TOP_FIRM
            self.chain.marks[self.start + bar] -= BOTH_FIRM - tips
        if tips:
            shift = self.sizes[bar] + (-2 if tips == TOP_FIRM else 2) * shift
            self.sizes[bar] = max(1, min(shift, LARGEST_SIZE))

    def _axis_at(self, bar: int) -> int:
        before = self._next_guide(bar, -1)
        after = self._next_guide(bar, 1)
        if before == bar or after == bar:
            return self.offsets[before + after - bar]
        return (self.offsets[before] * (after - bar) + self.offsets[after] * (bar - before)) // (
            after - before
        )

    def _next_guide(self, bar: int, direction: int) -> int:
        """The nearest bar to one side that shows where the axis is, or this one if there is none."""
        other = bar + direction
        while 0 <= other < _BARS:
            if (self._guides >> other) & 1:
                return other
            other += direction
        return bar
