"""Finds the scale that puts 23 sizes on whole levels, and so gives each bar a height.

Size is linear in the level, with an offset and a slope that differ from print to print. A curve or a crease
adds a gain that changes along the code. Dynamic programming picks a gain for each bar, with a price on every
change from one bar to the next (total variation). The price is low where the axis shows a fold.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16
from .outline import FULL_TRUST, TALL, Sizes
from .work import FITTING_WORK

if TYPE_CHECKING:
    from array import array

    from ..viper import object

HEIGHT_ZERO = const(64)  # added to a height, to store it in a byte as the codec takes it

_BARS = const(23)
_MIDDLE = const(11)
_TOP = const(7 * 64)  # the fit works in 64ths of a level
_TOP_HEIGHT = const(7 * 16)  # and heights are in 16ths

_GAINS = const(19)  # the middle one leaves a size as it is
_NO_GAINS = bytes((_GAINS >> 1,)) * _BARS
_GAIN_STEP = const(22)  # in 1024ths

# A misfit is the sum of squared distances from whole levels, each up to a limit so that one wrong bar cannot
# drag the scale, plus the price of the changes of gain.
_WORST_BAR = const(450)
_GOOD_FIT = const(1150)
_WORST_FIT = const(4000)  # sizes at random leave about this
_STIFF_PRICE = const(190)
# A gain of a seventh would pass sixes off as sevens, so on a flat print it has a price of its own.
_GAIN_PRICE = const(5)  # 8ths, times the square of its steps

# The gain may jump where the axis has a kink. It then follows noise too, so the misfit counts for more.
_KINK_NOISE = const(14)
_HALVING_KINK = const(4)  # of the price
_SUPPLE_PRICE = const(4)
_FOLD_HANDICAP = const(32)  # each fold adds one part in this many
_PRICING_WORK = const(250)

# Blur makes the end bars seem longer, so other sizes for level 0 are tried too, each with a handicap.
_LOW_STEP = const(110)
_LOW_HANDICAP = const(120)  # a step
_LEAST_TALL = const(1500)
_GREATEST_TALL = const(7000)

_BETWEEN_DOUBT = const(12)  # a clean bar loses this much trust if it is halfway between two levels
_FAR_ABOVE = const(20)
_FAR_BELOW = const(16)


def _set_prices(prices: bytearray, kinks: bytearray) -> int:
    """Of a step of gain after each bar. Returns how many are lowered by a fold."""
    folds = 0
    for bar in range(_BARS):
        kink = kinks[bar] + kinks[bar + 1] - _KINK_NOISE if bar < _BARS - 1 else 0
        prices[bar] = _STIFF_PRICE
        if kink > 0:
            prices[bar] = _SUPPLE_PRICE + (_STIFF_PRICE - _SUPPLE_PRICE) * _HALVING_KINK // (
                _HALVING_KINK + kink
            )
            folds += 1
    return folds


@micropython.viper
def _find_misfit(fit: object, bars: object, low: int, gains: int, gain_price: int) -> int:
    """The forward pass. Row n + 1 of the totals gets, for each gain, the least misfit of bars 0 to n."""
    sizes = ptr16(bars.sizes)
    spreads = ptr16(bars.spreads)
    trusts = ptr8(bars.trusts)
    totals = ptr16(fit.totals)
    per_size = (_TOP << 14) // (int(fit.high) - low)
    prices = ptr8(fit.prices)
    index = gains
    best = 0
    for gain in range(gains):
        totals[gain] = 0
    for bar in range(_BARS):
        worst = 0 if trusts[bar] == 0 else _WORST_BAR >> 1 if spreads[bar] else _WORST_BAR
        price = prices[bar]
        is_data = 1 if bar % _MIDDLE else 0
        # Both have 8 more bits of fraction.
        step = (((sizes[bar] * per_size) >> 6) * _GAIN_STEP) >> 10
        height = (((sizes[bar] - low) * per_size) >> 6) - step * (gains >> 1)
        if bar == _MIDDLE:
            height -= _TOP << 8
        carried = 1 << 20
        stop = index + gains
        unit = index + (gains >> 1)
        while index < stop:
            error = height >> 8
            height += step
            if error > 0:
                if error < 32 and bar != _MIDDLE:  # blur again
                    error >>= 1
                elif is_data:
                    error = error - _TOP if error > _TOP else ((error + 32) & 63) - 32
            error *= error
            total = totals[index - gains] + (error if error < worst else worst)
            total += ((index - unit) * (index - unit) * gain_price) >> 3
            carried += price
            if total < carried:
                carried = total
            totals[index] = carried
            index += 1
        # A second sweep lets the gain change the other way.
        best = carried
        stop -= 1
        while stop > index - gains:
            stop -= 1
            carried += price
            if totals[stop] < carried:
                carried = totals[stop]
                if carried < best:
                    best = carried
            else:
                totals[stop] = carried
    return best


@micropython.viper
def convert(fit: object, bars: object, target: object) -> int:
    """Fills in the heights of any sizes by a fit's scale, and trusts less those that are not on a level."""
    gains = ptr8(fit.gains)
    low = int(fit.low)
    high = int(fit.high)
    sizes = ptr16(bars.sizes)
    size_spreads = ptr16(bars.spreads)
    size_trusts = ptr8(bars.trusts)
    heights = ptr8(target.heights)
    spreads = ptr8(target.spreads)
    trusts = ptr8(target.trusts)
    full = int(FULL_TRUST)
    for bar in range(_BARS):
        gain = 1024 + (gains[bar] - (_GAINS >> 1)) * _GAIN_STEP
        height = ((((sizes[bar] * gain) >> 10) - low) * 2 * _TOP_HEIGHT // (high - low) + 1) >> 1
        spread = size_spreads[bar] * _TOP_HEIGHT // (high - low)
        trust = size_trusts[bar]
        if height - spread > _TOP_HEIGHT + _FAR_ABOVE or height + spread < 0 - _FAR_BELOW:
            trust = 0  # whatever this is, it hides the bar
        elif trust == full:
            doubt = ((height + 8) & 15) - 8
            trust -= (doubt * doubt * _BETWEEN_DOUBT) >> 6
        height += HEIGHT_ZERO
        heights[bar] = 0 if height < 0 else height if height < 255 else 255
        spreads[bar] = spread if spread < _TOP_HEIGHT else _TOP_HEIGHT
        trusts[bar] = trust
    return 0


class Heights:
    """For each of 23 bars a height and a spread, in 16ths of a level, and a trust."""

    def __init__(self) -> None:
        self.heights = bytearray(_BARS)
        self.spreads = bytearray(_BARS)
        self.trusts = bytearray(_BARS)


class LevelFit(Heights):
    """After `run`, the heights of some sizes. `work` is what that cost.

    `could_be_flat` says that they rest on folds, though the sizes also fit without a gain.
    """

    def __init__(self, working_space: "array[int]") -> None:
        """`working_space` has at least 456 items of 16 bits, and is free for other use between calls."""
        super().__init__()
        self.misfit = self.work = self.low = self.high = self._end_size = self._present = self._folds = 0
        self.could_be_flat = False
        self.totals = working_space
        self.gains = bytearray(_BARS)
        self.prices = bytearray(_BARS)  # of a step of gain after each bar

    def run(self, bars: Sizes, is_flat: bool = False) -> bool:
        """Returns whether the bars stand on eight even levels. `is_flat` prefers any fit without a gain."""
        self.high = _tall_size(bars)
        self.low = self._end_size = low = max(
            (_end_size(bars, 0) + _end_size(bars, _BARS - 1)) >> 1, self.high // 10
        )
        self.misfit = _WORST_FIT
        self.could_be_flat = False
        self.work = FITTING_WORK // 3
        self._present = _BARS - bars.trusts.count(b"\0")
        if not 2 * low <= self.high or not _LEAST_TALL <= self.high <= _GREATEST_TALL:
            return False
        # Most prints are flat, and need no search.
        self.misfit = flat_misfit = min(_find_misfit(self, bars, low, 1, 0), _WORST_FIT)
        self.gains[:] = _NO_GAINS
        if not (self.is_good() or (is_flat and self.misfit < _WORST_FIT)):
            self.work += _PRICING_WORK
            self._folds = _set_prices(self.prices, bars.kinks)
            self._try(bars, low)
            if not self.is_good():
                self._try(bars, low - _LOW_STEP)
                self._try(bars, low + _LOW_STEP)
                self._try(bars, low - 2 * _LOW_STEP)
            self.could_be_flat = self._folds > 0 and self.misfit < flat_misfit < _WORST_FIT
        convert(self, bars, self)
        return self.misfit < _WORST_FIT

    def is_good(self) -> bool:
        return _BARS * self.misfit <= _GOOD_FIT * self._present

    def _try(self, bars: Sizes, low: int) -> None:
        self.work += FITTING_WORK
        misfit = _find_misfit(self, bars, low, _GAINS, 0 if self._folds else _GAIN_PRICE)
        misfit += misfit * self._folds // _FOLD_HANDICAP
        misfit += _LOW_HANDICAP * abs(low - self._end_size) // _LOW_STEP
        if misfit < self.misfit:
            self.misfit = misfit
            self.low = low
            self._trace_back()

    def _trace_back(self) -> None:
        totals = self.totals
        index = best = _BARS * _GAINS
        while index < (_BARS + 1) * _GAINS:
            best = index if totals[index] < totals[best] else best
            index += 1
        while best >= _GAINS:
            price = self.prices[best // _GAINS - 1]
            while best % _GAINS and totals[best] == totals[best - 1] + price:
                best -= 1
            while (best + 1) % _GAINS and totals[best] == totals[best + 1] + price:
                best += 1
            self.gains[best // _GAINS - 1] = best % _GAINS
            best -= _GAINS


def _end_size(bars: Sizes, bar: int) -> int:
    other = _BARS - 1 - bar
    if not bars.trusts[bar] or (bars.spreads[bar] and bars.trusts[other]):
        bar = other
    return bars.sizes[bar] - bars.spreads[bar]


def _tall_size(bars: Sizes) -> int:
    """The size of level 7. If the middle bar's tips disagree, no other bar may be far above it."""
    if not bars.trusts[_MIDDLE]:
        return TALL
    size = bars.sizes[_MIDDLE]
    spread = bars.spreads[_MIDDLE]
    if 10 * spread < size:
        return size
    return size + spread if 8 * max(bars.sizes) > 9 * size else size - spread
