"""A quick look across an anchor: is there a steady rhythm, and at what pitch?"""

from ..viper import const, micropython, ptr16
from .arithmetic import zeros
from .sampling import ORIGIN, Sampler, sample

_LENGTH = const(56)
_STEP = const(176)  # 4 samples to the finest pitch
_LEAST_SWING = const(96)  # 3 gray levels, in the sum of two lines
_LEAST_PITCH = const(512)
# With this many turns, the pitch may be too coarse for the line.
_FEWEST_TURNS = const(3)
_FEW_TURNS = const(6)


@micropython.viper
def _find_turns(line: ptr16, turns: ptr16) -> int:
    """Adds up two lines, and lists the crests (odd) and troughs (even) of the sum in 32nds of a sample."""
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
            # Halfway between the two flanks is steadier than the extreme itself.
            level = line[extreme] - swing * sign
            first = extreme
            while first > 0 and (line[first] - level) * sign > 0:
                first -= 1
            if (line[first] - level) * sign <= 0:
                rise = 16 * first + 16 * (level - line[first]) // (line[first + 1] - line[first])
                drop = 16 * index - 16 * (level - line[index]) // (line[index - 1] - line[index])
                turns[count] = ((rise + drop) & 0xFFFE) | ((sign + 1) >> 1)
                count += 1
            sign = 0 - sign
            extreme = index
    return count


@micropython.viper
def _period(turns: ptr16, count: int) -> int:
    """The spacing of like turns that covers most of the line, or 0 if none covers half of it."""
    best = 16 * _LENGTH
    period = 0
    for candidate in range(2, count):
        spacing = turns[candidate] - turns[candidate - 2]
        total = 0
        agreeing = 0
        for other in range(2, count):
            difference = turns[other] - turns[other - 2] - spacing
            if 36 * difference * difference < spacing * spacing:
                total += spacing + difference
                agreeing += 1
        if total > best and agreeing > 1:
            best = total
            period = total // agreeing
            if 2 * agreeing > count:  # no other spacing can have as many
                break
    return period


@micropython.viper
def _nearest(turns: ptr16, count: int, is_crest: int) -> int:
    best = 16 * _LENGTH
    for index in range(count):
        offset = turns[index] - 16 * _LENGTH
        if (turns[index] & 1) == is_crest and offset * offset < best * best:
            best = offset
    return best


class PitchFinder:
    """After `look`: the `pitch`, and the u of the `light` and `dark` lines nearest to the anchor."""

    def __init__(self, sampler: Sampler) -> None:
        self.sampler = sampler
        self.pitch = self.light = self.dark = 0
        self._turns = zeros("H", _LENGTH)

    def look(self) -> bool:
        step = _STEP
        count = self._survey(step)
        if _FEWEST_TURNS <= count <= _FEW_TURNS:
            step *= 2
            count = self._survey(step)
        self.pitch = (_period(self._turns, count) * step) >> 5
        if self.pitch < _LEAST_PITCH:
            return False
        self.light = ORIGIN + ((_nearest(self._turns, count, 1) * step) >> 5)
        self.dark = ORIGIN + ((_nearest(self._turns, count, 0) * step) >> 5)
        return True

    def _survey(self, step: int) -> int:
        # Two lines side by side, to calm the noise.
        sample(ORIGIN - step * (_LENGTH // 2), ORIGIN - _STEP, step, 0, self.sampler, 0, _LENGTH, 0)
        sample(ORIGIN - step * (_LENGTH // 2), ORIGIN + _STEP, step, 0, self.sampler, _LENGTH, 2 * _LENGTH, 0)
        return _find_turns(self.sampler.line, self._turns)
