"""A quick look across a seed: is there a steady rhythm, and at what pitch?"""

from ..viper import const, micropython, ptr16
from .numbers import zeros
from .sampling import FLIP, sample

_LENGTH = const(64)
_STEP = const(176)  # 256ths of a pixel: 4 samples for the finest pitch, and 3 periods of the coarsest
_LEAST_SWING = const(2 * 16 * 3)


@micropython.viper
def _find_turns(line: ptr16, turns: ptr16) -> int:
    """Adds the two halves of `line`, and lists the sum's crests and troughs in 16ths of a sample."""
    movement = 0
    for index in range(_LENGTH):
        line[index] += line[_LENGTH + index]
    for index in range(_LENGTH // 4, 3 * _LENGTH // 4):
        change = line[index + 1] - line[index - 1]
        movement += change if change > 0 else 0 - change
    swing = movement * 3 // (2 * _LENGTH)
    if swing < _LEAST_SWING:
        swing = _LEAST_SWING
    count = 0
    sign = 1
    extreme = 0
    for index in range(1, _LENGTH):
        fall = (line[extreme] - line[index]) * sign
        if fall < 0:
            extreme = index
        elif fall > swing:
            # The middle of the stretch near the extreme is steadier than the extreme itself.
            level = line[extreme] * sign - swing
            first = extreme
            while first > 0 and line[first] * sign > level:
                first -= 1
            if line[first] * sign <= level:
                rise = 16 * first + 16 * (level * sign - line[first]) // (line[first + 1] - line[first])
                drop = 16 * index - 16 * (level * sign - line[index]) // (line[index - 1] - line[index])
                turns[count] = (rise + drop) & 0xFFFE | (1 if sign > 0 else 0)
                count += 1
            sign = 0 - sign
            extreme = index
    return count


@micropython.viper
def _period(turns: ptr16, count: int) -> int:
    """The spacing that most pairs of turns agree on, in 32nds of a sample; or 0 if too few do."""
    best = 0
    period = 0
    for candidate in range(2, count):
        spacing = turns[candidate] - turns[candidate - 2]
        total = 0
        agreeing = 0
        for other in range(2, count):
            difference = turns[other] - turns[other - 2] - spacing
            if 6 * difference < spacing and -6 * difference < spacing:
                total += spacing + difference
                agreeing += 1
        if total > best and agreeing >= 2:
            best = total
            period = total // agreeing
    return period if best >= 32 * _LENGTH // 2 else 0


@micropython.viper
def _nearest(turns: ptr16, count: int, is_crest: int) -> int:
    best = 32 * _LENGTH
    for index in range(count):
        offset = turns[index] - 16 * _LENGTH
        if turns[index] & 1 == is_crest and offset * offset < best * best:
            best = offset
    return best


class Probe:
    """After `look`: `pitch`, and how far along the normal the nearest light and dark lines lie."""

    def __init__(self, view: "array[int]") -> None:
        self.pitch = self.light = self.dark = 0
        self._view = view
        self._line = zeros("H", 2 * _LENGTH)
        self._turns = zeros("H", _LENGTH)

    def look(self, frame: object, x: int, y: int, normal_x: int, normal_y: int, scale: int) -> bool:
        step = _STEP * scale
        step_x = normal_x * step + 2048 >> 12
        step_y = normal_y * step + 2048 >> 12
        x -= step_x * (_LENGTH // 2)
        y -= step_y * (_LENGTH // 2)
        self._view[FLIP] = 0
        # Two lines side by side, to calm the noise.
        sample(x + step_y, y - step_x, step_x, step_y, frame, self._view, self._line, 0, _LENGTH, 0)
        sample(x - step_y, y + step_x, step_x, step_y, frame, self._view, self._line, _LENGTH, 2 * _LENGTH, 0)
        count = _find_turns(self._line, self._turns)
        self.pitch = _period(self._turns, count) * step >> 5
        self.light = _nearest(self._turns, count, 1) * step >> 5
        self.dark = _nearest(self._turns, count, 0) * step >> 5
        return self.pitch >= 2 * 256 * scale
