"""Finds the scale that puts 23 sizes on whole levels.

Height is linear in the level, with an offset and a slope that differ from print to print. A curved or
tilted surface adds a gain along the chain, taken to be a parabola. A scale is those four numbers: the sizes
of levels 0 and 7, then the gain's tilt and bow in 65536ths a bar and a bar squared.
"""

from ..viper import const, micropython, ptr16

TALL = const(4096)  # sizes come scaled to make the middle bar about this, and are under twice it
NO_SIZE = const(0)

_LOW = const(0)
_HIGH = const(1)
_TILT = const(2)
_BOW = const(3)

_BARS = const(23)
_MIDDLE = const(11)
_TOP = const(7 * 64)  # heights are in 64ths of a level here

# A misfit is the sum of squared distances from whole levels, each up to a limit so that one wrong bar cannot
# drag the scale. Sizes at random leave about 5000.
_WORST_BAR = const(500)
_GOOD_FIT = const(1400)

# The coarse search: how far the tall size, the tilt and the bow are tried, and in what steps.
_TALL_STEP = const(160)
_TILT_STEP = const(200)
_BOW_STEP = const(20)
# Then the four numbers are nudged in turn, by less each round.
_NUDGES = (80, 80, 100, 10, 50, 40, 50, 6, 25, 20, 25, 3)


@micropython.viper
def height_of(size: int, bar: int, low: int, high: int, tilt: int, bow: int) -> int:
    """In 16ths of a level."""
    place = bar - _MIDDLE
    return ((size + ((size * ((tilt + bow * place) * place)) >> 16) - low) * 224 // (high - low) + 1) >> 1


@micropython.viper
def _misfit(sizes: ptr16, limit: int, low: int, high: int, tilt: int, bow: int) -> int:
    """Stops counting at `limit`. A gain has a small cost of its own, so that none is assumed for nothing."""
    total = ((tilt * tilt) >> 9) + ((bow * bow) >> 3)
    per_size = (_TOP << 14) // (high - low)
    for bar in range(_BARS):
        size = sizes[bar]
        if size != NO_SIZE:
            place = bar - _MIDDLE
            error = ((size + ((size * ((tilt + bow * place) * place)) >> 16) - low) * per_size) >> 14
            if place * place != _MIDDLE * _MIDDLE:  # the end bars can only be level 0
                if place == 0 or error > _TOP:
                    error -= _TOP
                elif error > 0:
                    error = ((error + 32) & 63) - 32
            error *= error
            total += error if error < _WORST_BAR else _WORST_BAR
            if total >= limit:
                break
    return total


class LevelFit:
    def __init__(self, sizes: object) -> None:
        self.numbers = [0, 0, 0, 0]
        self.misfit = 0
        self._sizes = sizes

    def start(self, low: int, high: int) -> bool:
        """Takes the reference bars' word for it, and returns whether that is good enough.

        `high` is at least 1500 and twice `low`.
        """
        self.numbers[_LOW] = low
        self.numbers[_HIGH] = high
        self.numbers[_TILT] = self.numbers[_BOW] = 0
        self.misfit = _misfit(self._sizes, 1 << 20, low, high, 0, 0)
        return self.misfit <= _GOOD_FIT

    def improve(self) -> None:
        numbers = self.numbers
        low = numbers[_LOW]
        high = numbers[_HIGH]
        for tilt in range(-2 * _TILT_STEP, 3 * _TILT_STEP, _TILT_STEP):
            for bow in range(-2 * _BOW_STEP, 3 * _BOW_STEP, _BOW_STEP):
                for change in range(-_TALL_STEP, 2 * _TALL_STEP, _TALL_STEP):
                    if self._is_better(_misfit(self._sizes, self.misfit, low, high + change, tilt, bow)):
                        numbers[_HIGH] = high + change
                        numbers[_TILT] = tilt
                        numbers[_BOW] = bow
        for turn in range(len(_NUDGES)):
            if not self._nudge(turn & 3, _NUDGES[turn]):
                self._nudge(turn & 3, -_NUDGES[turn])

    def _nudge(self, which: int, change: int) -> bool:
        self.numbers[which] += change
        if self._is_better(self._measure()):
            return True
        self.numbers[which] -= change
        return False

    def _measure(self) -> int:
        numbers = self.numbers
        return _misfit(self._sizes, self.misfit, numbers[_LOW], numbers[_HIGH], numbers[_TILT], numbers[_BOW])

    def _is_better(self, misfit: int) -> bool:
        if misfit >= self.misfit:
            return False
        self.misfit = misfit
        return True
