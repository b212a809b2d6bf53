"""Finds where the 23 bars stand in a profile that shows no gaps between them.

It is the timing recovery of a modem. The thickness is level about the centre of each bar, and steps halfway
to the next. Both ends are nearly known, and perspective leaves one more number: how far the middle bar is
shifted towards the far end. So no guess at the levels goes into it.
"""

from ..viper import const, micropython, ptr16, ptr32
from ..vision.arithmetic import zeros
from .profile import Profile

_BARS = const(23)
_MIDDLE = const(11)

# Places along the profile are in 256ths of a column, and a pitch is about four columns.
_END_MARGIN = const(340)  # from the last ink to the centre of the end bar
_MOST_SHIFT = const(2880)
_SHIFT_STEP = const(192)
_FIRST_NUDGE = const(128)
_LAST_NUDGE = const(32)
_MOST_NUDGES = const(5)  # of one size

# How much of the change in thickness lies between the bars, and not on them, in 256ths.
_LEAST_CLARITY = const(170)
_TRIAL_WORK = const(130)


@micropython.viper
def _clarity(thicknesses: ptr16, places: ptr32, first: int, middle: int, last: int) -> int:
    """Fills in the places of the bars, as perspective spaces them, and returns how clear the steps are."""
    half = (last - first) >> 1
    recession = ((middle - first - half) << 10) // half
    on_bars = between = before = 0
    for bar in range(_BARS):
        depth = (_MIDDLE << 10) + recession * (bar - _MIDDLE)
        places[bar] = place = first + half + half * (((bar - _MIDDLE) << 10) + recession * _MIDDLE) // depth
        quarter = (place - places[bar - 1]) >> 2 if bar else half // (4 * _MIDDLE)
        place -= quarter
        for side in range(2):
            thickness = thicknesses[place >> 8]
            thickness += ((thicknesses[(place >> 8) + 1] - thickness) * (place & 255)) >> 8
            step = thickness - before if thickness > before else before - thickness
            if side:
                on_bars += step
            elif bar:
                between += step
            before = thickness
            place += 2 * quarter
    return (between << 8) // (between + on_bars + 1)


class Spacing:
    """After `find`, the `places` of the bars."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self.places = zeros("i", _BARS)
        self._marks = [0, 0, 0]  # the places of the first, the middle and the last bar
        self._best = 0

    def find(self) -> bool:
        """Returns whether the profile steps as 23 bars would."""
        marks = self._marks
        marks[0] = (self._profile.first << 8) + _END_MARGIN
        marks[2] = (self._profile.last << 8) - _END_MARGIN
        self._find_middle()
        nudge = _FIRST_NUDGE
        while nudge >= _LAST_NUDGE:
            self._climb(nudge)
            nudge >>= 1
        return self._try() >= _LEAST_CLARITY

    def thickness(self, bar: int) -> int:
        thicknesses, place = self._profile.thicknesses, self.places[bar]
        before = thicknesses[place >> 8]
        return before + (((thicknesses[(place >> 8) + 1] - before) * (place & 255)) >> 8)

    def _find_middle(self) -> None:
        marks = self._marks
        best = centre = (marks[0] + marks[2]) >> 1
        marks[1] = centre - _MOST_SHIFT
        self._best = 0
        while marks[1] <= centre + _MOST_SHIFT:
            if self._is_better():
                best = marks[1]
            marks[1] += _SHIFT_STEP
        marks[1] = best

    def _climb(self, nudge: int) -> None:
        for mark in (0, 2, 1):
            if not self._push(mark, nudge):
                self._push(mark, -nudge)

    def _push(self, mark: int, nudge: int) -> int:
        """Moves one mark for as long as that helps, and returns how often it did."""
        count = 0
        while count < _MOST_NUDGES:
            self._marks[mark] += nudge
            if not self._is_better():
                self._marks[mark] -= nudge
                break
            count += 1
        return count

    def _is_better(self) -> bool:
        clarity = self._try()
        if clarity <= self._best:
            return False
        self._best = clarity
        return True

    def _try(self) -> int:
        self._profile.sampler.work.spend(_TRIAL_WORK)
        marks = self._marks
        clarity: int = _clarity(self._profile.thicknesses, self.places, marks[0], marks[1], marks[2])
        return clarity
