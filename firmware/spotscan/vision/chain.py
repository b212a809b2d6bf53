"""Steps from bar to bar, both ways from an anchor, and so follows a code through perspective and creases."""

from ..viper import TYPE_CHECKING, const, micropython, ptr32
from .arithmetic import clear, zeros
from .bar import (
    BAR_LEAN,
    BAR_LOOK,
    BAR_SIZE,
    BAR_U,
    BAR_V,
    BOTH_FIRM,
    CLEAN,
    NOTES,
    STEEPEST,
    clarity,
    measure_bar,
    measure_first_bar,
    recall,
)
from .sampling import ORIGIN, Sampler

if TYPE_CHECKING:
    from ..viper import object

ANCHOR = const(23)  # the slot of the first bar: a code fits on either side of it
SLOTS = const(2 * ANCHOR + 1)

_LEAST_PITCH = const(400)
_GREATEST_PITCH = const(24 * 256)
_STEEPEST_RISE = const(3)  # pitches
_SHORT_GAP = const(2)  # missing bars in a row that any walk steps over
_SETTLED = const(4)  # bars after which the chain's course is known

# A walk gathers doubt and ends when it has too much, as in a CUSUM test. A bar adds the 16ths of a pitch by
# which it strays from where it was expected. Lettering strays much further than a creased code.
_ACROSS_DOUBT = const(24)  # for a pitch across; along it is 16
_MOST_STRAY = const(14)
_SOFT_TIP_DOUBT = const(5)
_MISSING_DOUBT = const(8)
_USUAL_STRAY = const(6)  # this much is forgiven at each bar
_MOST_DOUBT = const(20)
_SWERVE = const(3)  # after a bar this far along, the next is also looked for further that way
# One wrong tip moves a bar's centre a long way, and must not take the course further than this.
_PULL = const(8)
_PULL_AT_FIRST = const(32)

# The gains of the settled tracker, in 16ths.
_U_GAIN = const(13)
_V_GAIN = const(11)
_PITCH_GAIN = const(7)
_RISE_GAIN = const(5)
_DRIFT_GAIN = const(1)
_GROWTH_GAIN = const(2)  # in 64ths

# From one bar of a code to the next, both tips move, and in opposite directions. In stripes neither does, and
# in lettering one stays on the baseline. A sequential test tells them apart: each bar adds to a dullness, and
# takes off the 64ths of the longest bar by which its size changed about its centre.
_FIRST_DULLNESS = const(40)  # at 0 the chain has passed, and the test is over
_DULLNESS_A_BAR = const(10)
_MOST_DULLNESS = const(84)
_SHIFT_WEIGHT = const(10)  # in quarters; a lone tip shifts the centre by half of the change in size

# The slots of a chain's tally.
_COUNT = const(0)
_LONGEST = const(1)
_STRAYS = const(2)
_DULLNESS = const(3)

_LEAST_TO_EXTEND = const(7)  # steps between clean bars
_MOST_TO_EXTEND = const(30)
_RAGGED = const(7)  # a chain whose bars stray this much on average is not extended
_BASELINE = const(5)  # steps that give an extension its course


@micropython.viper
def _keep(chain: object, notes: ptr32, tally: ptr32, slot: int) -> int:
    """Copies the latest bar from the notes to a slot."""
    ptr32(chain.us)[slot] = notes[int(BAR_U)]
    ptr32(chain.vs)[slot] = notes[int(BAR_V)]
    ptr32(chain.leans)[slot] = notes[int(BAR_LEAN)]
    ptr32(chain.sizes)[slot] = size = notes[int(BAR_SIZE)]
    ptr32(chain.looks)[slot] = notes[int(BAR_LOOK)]
    tally[_COUNT] += 1
    if size > tally[_LONGEST]:
        tally[_LONGEST] = size
    return 0


@micropython.viper
def _is_too_dull(tally: ptr32, change: int, shift: int) -> int:
    """Takes in a bar's `change` of size from the one before, and its centre's `shift` from the course."""
    dullness = tally[_DULLNESS]
    if dullness:
        change = change if change > 0 else 0 - change
        change -= (_SHIFT_WEIGHT * (shift if shift > 0 else 0 - shift)) >> 2
        dullness += _DULLNESS_A_BAR - (64 * change // tally[_LONGEST] if change > 0 else 0)
        tally[_DULLNESS] = dullness if dullness > 0 else 0
    return 1 if dullness > _MOST_DULLNESS else 0


@micropython.viper
def _follow(chain: object, last: int, direction: int, count: int) -> int:
    """Walks one way from the bar in slot `last`, and returns the last slot that holds one.

    It is an alpha-beta tracker. The chain's `pitch` and `rise` lead to the next slot up, and rest on
    `count` bars.
    """
    pitch = int(chain.pitch)
    rise = int(chain.rise)
    longest_gap = int(chain.longest_gap)
    us = ptr32(chain.us)
    vs = ptr32(chain.vs)
    leans = ptr32(chain.leans)
    sizes = ptr32(chain.sizes)
    steepest = int(STEEPEST)
    firm = int(BOTH_FIRM)
    sampler = chain.sampler
    notes = chain.notes
    tally = chain.tally
    marks = ptr32(chain.marks)
    recall(notes, ptr32(chain.looks)[last])
    slot = last
    u = us[slot]
    v = vs[slot]
    lean = leans[slot] - steepest
    doubt = drift = growth = swerve = 0
    while doubt <= _MOST_DOUBT and pitch > _LEAST_PITCH and pitch < _GREATEST_PITCH:
        u += direction * (pitch + ((rise * lean) >> 10))
        v += direction * rise
        slot += direction
        gap = (slot - last) * direction
        if slot < 0 or slot >= SLOTS or gap > longest_gap + 1 or gap > count + 1:
            break
        if lean * lean > steepest * steepest:
            break
        mark = int(measure_bar(sampler, notes, u, v, pitch, lean))
        # Until the course is known, a short bar may lie to either side of it.
        aside = pitch if count < _SETTLED else swerve
        while aside and mark == 0:
            mark = int(measure_bar(sampler, notes, u + ((aside * lean) >> 10), v + aside, pitch, lean))
            aside = 0 - aside if aside > 0 and count < _SETTLED else 0
        marks[slot] = mark
        if mark == 0:
            us[slot] = u
            vs[slot] = v
            leans[slot] = lean + steepest
            sizes[slot] = 0
            doubt += _MISSING_DOUBT if gap <= _SHORT_GAP else 0
            if longest_gap == _SHORT_GAP and count > _SETTLED and 3 * sizes[last] < ptr32(tally)[_LONGEST]:
                break  # nothing follows a short bar, so this is most likely the code's end
        else:
            count += 1
            _keep(chain, notes, tally, slot)
            along = vs[slot] - v
            change = sizes[slot] - sizes[last]
            last = slot
            if int(_is_too_dull(tally, change, along)):
                break
            across = us[slot] - u - ((along * lean) >> 10)
            pull = (pitch * (_PULL_AT_FIRST if count < _SETTLED else _PULL)) >> 4
            if count > _SETTLED and (mark & firm) and (mark & firm) != firm:
                along >>= 2  # the other tip may be a cover's edge, which says little about the axis
            stray = 16 * (along if along > 0 else 0 - along)
            swerve = 0 if stray < _SWERVE * pitch else pitch if along > 0 else 0 - pitch
            stray = (stray + _ACROSS_DOUBT * (across if across > 0 else 0 - across)) // (pitch * gap)
            if count <= _SETTLED:
                stray >>= 1
            if (mark & firm) != firm:
                pull >>= 2
                stray += _SOFT_TIP_DOUBT
            stray = stray if stray < _MOST_STRAY else _MOST_STRAY
            ptr32(tally)[_STRAYS] += stray
            doubt = doubt + stray - _USUAL_STRAY if doubt + stray > _USUAL_STRAY else 0
            along = pull if along > pull else along if along + pull > 0 else 0 - pull
            across = pull if across > pull else across if across + pull > 0 else 0 - pull
            # The gains along the bars fall as the bars so far outweigh the new one.
            rise += direction * along * (16 if count < 3 else 8 if count < 5 else _RISE_GAIN) // (16 * gap)
            pull = _STEEPEST_RISE * pitch
            rise = pull if rise > pull else rise if rise + pull > 0 else 0 - pull
            pitch += direction * across * _PITCH_GAIN // (16 * gap)
            growth += (direction * across * _GROWTH_GAIN + 32 * gap) // (64 * gap) - ((growth + 8) >> 4)
            along = (along * (16 if count < 3 else 13 if count < 5 else _V_GAIN)) >> 4
            u += ((across * _U_GAIN) >> 4) + ((along * lean) >> 10)
            v += along
        # In perspective the bars spread and fan out, so the pitch has a growth and the lean a drift.
        turn = leans[slot] - steepest - lean
        drift += (turn * _DRIFT_GAIN) >> 4 if count > 2 else 0
        pitch += growth - ((rise * (turn + drift)) >> 10)
        lean += turn + drift
    return last


class Chain:
    """The bars that a walk met, in slots `first` to `last`.

    Each has its centre in `us` and `vs`, its extent along v in `sizes`, its lean in `leans`, and in `marks`
    what was found of it. An empty slot within the chain holds where a bar was expected, and no size.
    """

    def __init__(self, sampler: Sampler) -> None:
        self.sampler = sampler
        self.pitch = self.rise = self.longest_gap = 0  # for the next stretch of the walk
        self.first = self.last = ANCHOR
        self.is_silhouette = False  # and not the result of a walk
        self.us = zeros("i", SLOTS)
        self.vs = zeros("i", SLOTS)
        self.sizes = zeros("i", SLOTS)
        self.leans = zeros("i", SLOTS)
        self.marks = zeros("i", SLOTS)
        self.looks = zeros("i", SLOTS)
        self.tally = zeros("i", _DULLNESS + 1)
        self.notes = zeros("i", NOTES)

    def wipe(self) -> None:
        """Leaves nothing of an earlier frame in the slots."""
        clear(self.us, SLOTS)
        clear(self.vs, SLOTS)
        clear(self.sizes, SLOTS)
        clear(self.leans, SLOTS)
        clear(self.looks, SLOTS)

    def start(self, u: int, v: int) -> int:
        """Begins a chain at the bar nearest to a point, and returns how clear its tips are; 0 for no bar."""
        clear(self.marks, SLOTS)
        self.first = self.last = ANCHOR
        self.is_silhouette = False
        self.marks[ANCHOR] = measure_first_bar(self.sampler, self.notes, ORIGIN + u, ORIGIN + v, self.pitch)
        clear(self.tally, _DULLNESS + 1)
        _keep(self, self.notes, self.tally, ANCHOR)
        return clarity(self.notes) if (self.marks[ANCHOR] & BOTH_FIRM) == BOTH_FIRM else 0

    def walk(self, rise: int, count: int) -> None:
        """Walks both ways from the first bar, with a `rise` that is as sure as `count` bars would make it."""
        # With a known rise, this was a code a moment ago, however alike its bars are.
        self.tally[_DULLNESS] = _FIRST_DULLNESS if count == 1 else 0
        self.rise = rise
        self.longest_gap = _SHORT_GAP
        self.last = _follow(self, ANCHOR, 1, count)
        if count == 1 and self.last > ANCHOR:  # the first steps of the way out show the course
            count = min(self.last + 1 - ANCHOR, _SETTLED)
            self._set_course(ANCHOR, ANCHOR + count - 1)
        if not self.is_dull():
            self.first = _follow(self, ANCHOR, -1, count)

    def extend(self, longest_gap: int) -> None:
        """Gives a promising chain a fresh course at each end, and lets it cross wider gaps."""
        first = self.first
        last = self.last
        while first < ANCHOR and self.marks[first] != CLEAN:
            first += 1
        while last > ANCHOR and self.marks[last] != CLEAN:
            last -= 1
        if _LEAST_TO_EXTEND <= last - first < _MOST_TO_EXTEND and not (self.is_dull() or self.is_ragged()):
            self.longest_gap = longest_gap
            self._set_course(first, first + _BASELINE)
            self.first = _follow(self, first, -1, _BASELINE + _SETTLED)
            self._set_course(last, last - _BASELINE)
            self.last = _follow(self, last, 1, _BASELINE + _SETTLED)

    def _set_course(self, slot: int, other: int) -> None:
        """From the line between two bars. The pitch is square to the one in `slot`."""
        rise = (self.vs[other] - self.vs[slot]) // (other - slot)
        self.pitch = (self.us[other] - self.us[slot]) // (other - slot)
        self.pitch -= (rise * (self.leans[slot] - STEEPEST)) >> 10
        self.rise = max(-_STEEPEST_RISE * self.pitch, min(rise, _STEEPEST_RISE * self.pitch))

    def carry_on(self, slot: int, inward: int) -> int:
        """Goes inward to the first bar, carries its course on to the slots passed, and returns its slot."""
        end = slot
        while not self.marks[end]:
            end += inward
        while slot != end:
            self.us[slot] = (
                self.us[end] + (self.us[end + 3 * inward] - self.us[end]) * (slot - end) * inward // 3
            )
            self.vs[slot] = (
                self.vs[end] + (self.vs[end + 3 * inward] - self.vs[end]) * (slot - end) * inward // 3
            )
            self.leans[slot] = self.leans[end]
            self.sizes[slot] = 0
            slot += inward
        return end

    def is_ragged(self) -> bool:
        return self.tally[_STRAYS] > _RAGGED * self.tally[_COUNT]

    def is_dull(self) -> bool:
        return self.tally[_DULLNESS] > _MOST_DULLNESS

    def x(self, slot: int) -> int:
        """The pixel at the centre of a bar."""
        return (self.sampler.x(self.us[slot], self.vs[slot]) + 128) >> 8

    def y(self, slot: int) -> int:
        return (self.sampler.y(self.us[slot], self.vs[slot]) + 128) >> 8
