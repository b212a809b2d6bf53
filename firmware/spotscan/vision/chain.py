"""Steps from bar to bar, both ways from an anchor, and so follows a chain through perspective and curves."""

from ..viper import TYPE_CHECKING, const, micropython, ptr32
from .arithmetic import clear, zeros
from .bar import BOTH_FOUND, PROFILE_SLOTS, STEEPEST, measure_bar
from .sampling import ORIGIN, Sampler

if TYPE_CHECKING:
    from ..viper import object

ANCHOR = const(23)  # the slot of the first bar: a code fits on either side of it
SLOTS = const(2 * ANCHOR + 1)

_TIPS = const(3)  # BOTH_FOUND, which viper would have to look up
_LEAST_PITCH = const(400)
_GREATEST_PITCH = const(24 * 256)
_LONGEST_GAP = const(2)  # missing bars in a row
_SETTLED = const(4)  # bars after which the chain's course is known

# A walk gathers doubt, sheds 1 for each bar that is where it should be, and ends when it has too much.
_MISSING_DOUBT = const(3)
_STRAY_DOUBT = const(2)
_MOST_DOUBT = const(8)

# Stripes and lettering are much of a size. A code may be too, near one anchor, but it has others.
_BARS_TO_VARY = const(6)
_LEAST_VARIETY = const(28)  # 16ths: the longest bar over the shortest


@micropython.viper
def _seek(chain: object, slot: int, u: int, v: int, pitch: int, rise: int, lean: int, count: int) -> int:
    """Measures the bar expected at (u, v), in more than one way if need be. `count` bars came before it."""
    us = ptr32(chain.us)
    vs = ptr32(chain.vs)
    sizes = ptr32(chain.sizes)
    aside = 0
    while True:
        found = int(measure_bar(chain, slot, u + ((aside * lean) >> 10), v + aside, pitch, rise, lean, 0))
        if found or count >= _SETTLED or aside < 0:
            break
        # Until the course is known, a short bar may lie to either side of it.
        aside = 0 - aside if aside else (3 * pitch) >> 2
    if found:
        turn = ptr32(chain.leans)[slot] - int(STEEPEST) - lean
        if (
            ((turn if turn > 0 else 0 - turn) * sizes[slot]) >> 8
        ) > pitch:  # its tips were sought off its line
            found = int(measure_bar(chain, slot, us[slot], vs[slot], pitch, rise, lean + turn, 0))
    stray = vs[slot] - v if (found & _TIPS) == _TIPS else pitch
    stray = stray if stray > 0 else 0 - stray
    if 4 * stray > pitch and count >= _SETTLED - 1 and slot != ANCHOR:
        first_u = us[slot]
        first_v = vs[slot]
        first_size = sizes[slot]
        again = int(measure_bar(chain, slot, u, v, pitch, rise, lean, pitch >> 1))
        if (again & _TIPS) == _TIPS and 3 * (vs[slot] - v if vs[slot] > v else v - vs[slot]) < 2 * stray:
            return again
        us[slot] = first_u
        vs[slot] = first_v
        sizes[slot] = first_size
    return found


@micropython.viper
def _follow(chain: object, direction: int, pitch: int, rise: int, count: int) -> int:
    """Measures the anchor's bar, walks one way from it, and returns the last slot that holds a bar.

    It is an alpha-beta tracker. `pitch` and `rise` lead to the next slot up, and rest on `count` bars.
    """
    us = ptr32(chain.us)
    vs = ptr32(chain.vs)
    leans = ptr32(chain.leans)
    steepest = int(STEEPEST)
    slot = last = ANCHOR
    u = us[slot]
    v = vs[slot]
    lean = leans[slot] - steepest
    doubt = drift = 0
    while slot >= 0 and slot < SLOTS and pitch > _LEAST_PITCH and pitch < _GREATEST_PITCH:
        gap = (slot - last) * direction
        if (
            gap > _LONGEST_GAP + 1
            or gap > count + 1
            or doubt > _MOST_DOUBT
            or lean * lean > steepest * steepest
        ):
            break
        us[slot] = u
        vs[slot] = v
        leans[slot] = lean + steepest
        found = int(_seek(chain, slot, u, v, pitch, rise, lean, count))
        ptr32(chain.marks)[slot] = found
        if found == 0:
            doubt += _MISSING_DOUBT if gap else _MOST_DOUBT + 1
        elif gap == 0:
            u = us[slot]
            v = vs[slot]
        else:
            count += 1
            last = slot
            along = vs[slot] - v
            across = us[slot] - u - ((along * lean) >> 10)
            # One wrong tip moves a bar's centre a long way, and must not take the course with it.
            limit = 0
            if (found & _TIPS) == _TIPS:
                limit = 2 * pitch if count < _SETTLED else pitch >> (1 if count < 6 else 2)
            if along > limit or along < 0 - limit:
                along = limit if along > 0 else 0 - limit
                doubt += _STRAY_DOUBT
            elif limit == 0 or 6 * across > pitch or -6 * across > pitch:
                doubt += _STRAY_DOUBT
            elif doubt:
                doubt -= 1
            # The gains along the bars, in 16ths, fall as the bars so far outweigh the new one.
            rise += direction * along * (16 if count < 3 else 8 if count < 5 else 4) // (16 * gap)
            rise = 2 * pitch if rise > 2 * pitch else rise if rise > -2 * pitch else -2 * pitch
            pitch += direction * across * 6 // (16 * gap)
            along = (along * (16 if count < 3 else 13 if count < 5 else 10)) >> 4
            u += ((across * 13) >> 4) + ((along * lean) >> 10)
            v += along
            if count == _BARS_TO_VARY and direction > 0 and chain.is_uniform(slot):
                break
        # In perspective the bars fan out, so the lean has a drift of its own.
        turn = leans[slot] - steepest - lean
        drift += turn >> 3 if count > 2 else 0
        pitch -= (rise * (turn + drift)) >> 10
        lean += turn + drift
        u += direction * (pitch + ((rise * lean) >> 10))
        v += direction * rise
        slot += direction
    return last


@micropython.viper
def _greatest(marks: ptr32, sizes: ptr32, first: int, last: int, sign: int) -> int:
    """The greatest of the bars' sizes times `sign`."""
    greatest = -1 << 20
    for slot in range(first, last + 1):
        if marks[slot] and sign * sizes[slot] > greatest:
            greatest = sign * sizes[slot]
    return greatest


class Chain:
    """The bars that a walk met, in slots `first` to `last`.

    Each has its centre in `us` and `vs`, its extent along v in `sizes`, its lean in `leans`, and in `marks`
    what was found of it. An empty slot within the chain holds where a bar was expected.
    """

    def __init__(self, sampler: Sampler) -> None:
        self.sampler = sampler
        self.pitch = 0  # at the anchor; the caller sets it
        self.first = self.last = ANCHOR
        self.us = zeros("i", SLOTS)
        self.vs = zeros("i", SLOTS)
        self.sizes = zeros("i", SLOTS)
        self.leans = zeros("i", SLOTS)
        self.marks = zeros("i", SLOTS)
        self.profile = zeros("i", PROFILE_SLOTS)

    def size_at(self, u: int) -> int:
        """The size of the bar at u, level with the anchor; or 0 unless both its tips are found."""
        clear(self.profile, PROFILE_SLOTS)
        return (
            self.sizes[ANCHOR]
            if measure_bar(self, ANCHOR, u, ORIGIN, self.pitch, 0, 0, 0) == BOTH_FOUND
            else 0
        )

    def walk(self, u: int) -> None:
        self.us[ANCHOR] = u
        self.vs[ANCHOR] = ORIGIN
        self.leans[ANCHOR] = STEEPEST
        clear(self.marks, SLOTS)
        clear(self.profile, PROFILE_SLOTS)
        self.first = ANCHOR
        self.last = _follow(self, 1, self.pitch, 0, 1)
        if self.marks[ANCHOR] and not (
            self.last - ANCHOR >= _BARS_TO_VARY - 1 and self.is_uniform(self.last)
        ):
            self._walk_back(min(self.last - ANCHOR, _SETTLED - 1))

    def _walk_back(self, count: int) -> None:
        """The first `count` steps of the way out show the course."""
        pitch = self.pitch
        rise = 0
        if count:
            rise = (self.vs[ANCHOR + count] - self.vs[ANCHOR]) // count
            pitch = (self.us[ANCHOR + count] - self.us[ANCHOR]) // count
            pitch -= (rise * (self.leans[ANCHOR] - STEEPEST)) >> 10
        rise = max(-2 * pitch, min(rise, 2 * pitch))
        clear(self.profile, PROFILE_SLOTS)
        self.first = _follow(self, -1, pitch, rise, count + 1)

    def longest(self, first: int, last: int) -> int:
        return _greatest(self.marks, self.sizes, first, last, 1)

    def is_uniform(self, last: int) -> bool:
        shortest = -_greatest(self.marks, self.sizes, ANCHOR, last, -1)
        return 16 * self.longest(ANCHOR, last) < _LEAST_VARIETY * shortest

    def x(self, slot: int) -> int:
        """The pixel at the centre of a bar."""
        return (self.sampler.x(self.us[slot], self.vs[slot]) + 128) >> 8

    def y(self, slot: int) -> int:
        return (self.sampler.y(self.us[slot], self.vs[slot]) + 128) >> 8
