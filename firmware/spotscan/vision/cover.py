"""Finds the bars whose tips on one side lie under a thumb, or under the edge of something.

Such a tip looks as firm as any. But its bar's centre is pushed off the axis, as are its neighbours', all the
same way. A crease does that too, but gradually, and only cut tips trace an edge that is convex.

Offsets are an outline's, in which a level adds about 480 to a size.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr16

if TYPE_CHECKING:
    from array import array

OFFSET_ZERO = const(1 << 15)

_BARS = const(23)
_ON_AXIS = const(75)
_MOST_BOW = const(8192)  # a sag of nearly a tall bar
_GOOD_BOW = const(400)  # with errors that add up to less, no other is tried
_EDGE_SLACK = const(160)  # by which a tip may seem to pass the cover's edge
_SUDDEN = const(9)  # some step from bar to bar is this many 16ths of the greatest push; a crease has slopes
_MOST_STRAYS = const(2)  # bars that are off the axis towards the cover


@micropython.viper
def straighten(offsets: ptr16, whole: int) -> int:
    """Takes out the bow that most of the `whole` bars agree on, as a lens or a mug gives it (RANSAC).

    The end bars are too short to be covered, so one more bar fixes a parabola. Returns the bars that are
    on it. A set of bars has bit n for bar n.
    """
    least = 1 << 20
    best = 0
    for turn in range(_BARS - 6):
        chosen = 3 + (turn + 8) % (_BARS - 6)  # the middle bar first, since it fixes a bow best
        bow = ((offsets[chosen] - OFFSET_ZERO) << 8) // (chosen * (_BARS - 1 - chosen))
        total = 0
        for bar in range(_BARS):
            error = offsets[bar] - OFFSET_ZERO - ((bow * bar * (_BARS - 1 - bar)) >> 8)
            error = error if error > 0 else 0 - error
            total += (error if error < _ON_AXIS else _ON_AXIS) * ((whole >> bar) & 1)
        if total < least and bow < _MOST_BOW and bow > 0 - _MOST_BOW:
            least = total
            best = bow
            if total < _GOOD_BOW:
                break
    for bar in range(_BARS):
        offsets[bar] -= (best * bar * (_BARS - 1 - bar)) >> 8
        if offsets[bar] > OFFSET_ZERO + _ON_AXIS or offsets[bar] < OFFSET_ZERO - _ON_AXIS:
            whole &= (1 << bar) ^ -1
    return whole


def count_bars(bars: int) -> int:
    count = 0
    while bars:
        bars &= bars - 1
        count += 1
    return count


def covered_bars(offsets: "array[int]", sizes: "array[int]", whole: int, side: int) -> int:
    """Sets bit n for each bar that a cover on one `side` of a straight axis has cut; 0 if there is none."""
    covered = strays = deepest = steepest = previous = 0
    earlier = latest = earlier_tip = latest_tip = -1  # the last two bars that were cut
    for bar in range(_BARS):
        if ((whole >> bar) & 1) == 0:
            continue
        push = (OFFSET_ZERO - offsets[bar]) * side
        steepest = max(steepest, abs(push - previous))
        previous = push
        if push < -_ON_AXIS:
            strays += 1
        elif push > _ON_AXIS:
            deepest = max(deepest, push)
            tip = (sizes[bar] >> 1) - push
            if latest < 0:
                earlier = latest = bar
                earlier_tip = latest_tip = tip
            for other in range(earlier + 1, bar):
                edge = earlier_tip + (tip - earlier_tip) * (other - earlier) // (bar - earlier)
                reach = (sizes[other] >> 1) + (offsets[other] - OFFSET_ZERO) * side
                if ((whole >> other) & 1) and reach > edge + _EDGE_SLACK:
                    return 0
            covered |= 1 << bar
            earlier = latest
            earlier_tip = latest_tip
            latest = bar
            latest_tip = tip
    if strays > _MOST_STRAYS or earlier == latest or 16 * steepest < _SUDDEN * deepest:
        return 0
    return covered
