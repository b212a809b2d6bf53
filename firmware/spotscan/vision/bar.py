"""Measures one bar: where its ridge runs, how it leans, and where it ends.

A strip is laid where the bar is expected. The rows that look like ink give the bar's rough extent, and their
skew moves and turns the strip until it lies on the ridge. Each tip is then where the shade falls fastest.

A lean is in 1024ths of u per v. Buffers go from kernel to kernel as objects, since a pointer passed as an
argument becomes a big integer on the heap.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr16, ptr32
from .arithmetic import clear
from .sampling import sample_strip, weigh_shade

if TYPE_CHECKING:
    from array import array

    from ..viper import object

# A bar's mark is a sum of these, or 0 for no bar. A tip is firm if the shade falls there, and not only the
# relief: where a line touches the bars, the gaps fill up instead.
TOP_FIRM = const(1)
BOTH_FIRM = const(3)
_SEEN = const(4)
CLEAN = const(7)
_FAINT = const(8)

STEEPEST = const(1024)  # the greatest lean, and so what is added to store one

# The slots of a walk's notes. First, what the last few bars were like, all zero before the first:
_USUAL_RELIEF = const(0)
_USUAL_FALL = const(1)  # of the shade, at a tip
_USUAL_INK = const(2)
_LEAN_WEIGHT = const(3)  # how much the bars so far have said about the lean
_LONGEST_SIZE = const(4)
_BARS_SEEN = const(5)
# Then of the latest strip:
_FIRST_ROW = const(6)
_FIRST_INK_ROW = const(7)
_LAST_INK_ROW = const(8)
_LAST_ROW = const(9)
_AMPLITUDE = const(10)  # the relief that some rows would have, were they on the ridge
_NEW_LEAN_WEIGHT = const(11)
_FALL = const(12)
_LESSER_FALL = const(13)
_GREATER_FALL = const(14)
# And of the latest bar:
BAR_U = const(15)
BAR_V = const(16)
BAR_LEAN = const(17)
BAR_SIZE = const(18)
BAR_LOOK = const(19)  # what was usual after it, for `recall`
NOTES = const(20)

# The layout of a sampler's rows, repeated since viper would have to look an imported name up at each use.
_RELIEFS = const(120)
_SKEWS = const(240)
_SCORES = const(360)
_ZERO = const(16384)

_CENTRE = const(62)  # the row at the bar's expected centre
_FARTHEST_ROW = const(52)  # from the centre; the search for a tip looks a few rows further
_STEP = const(52)  # from row to row, in 256ths of a pitch
_SHARP_STEP = const(60)  # where the bars are strong, fewer rows will do
_SHORTEST_STEP = const(200)  # steps finer than this add nothing
_SHORTEST_SIDE = const(150)  # between a row's samples; with less, its ends lie in the bar's own blur
_TALL_ROWS = const(20)  # the step shrinks until the longest bar has this many rows
# Half a bar is at most 2.4 pitches long seen square on, but far more round the side of a cup. The wider
# limit waits until a chain has shown a few bars, or every stripe would be followed that far.
_LONGEST_AT_FIRST = const(8)
_LONGEST = const(10)

_BARS_TO_KNOW = const(9)  # after this many, none will be much longer

_LEAST_RELIEF = const(32)
_FLOOR = const(5)  # 16ths of the usual relief; a row with more looks like ink
# In a sharp, strong picture it can be higher, which keeps marks behind a clear plate out of the bars.
_SHARP_FLOOR = const(6)
_SHARP_RELIEF = const(600)
_FAINTEST = const(4)  # a ridge with less than the usual relief over this is no bar
_SOFT = const(4)  # a tip is not firm if the shade falls by less than this many 16ths of the relief
_FILLED = const(20)  # with a fall of more 16ths of the relief, blur or side walls have filled the gaps
_FILLED_AT_FIRST = const(40)
_FILLED_WHEN_FINE = const(6)  # at a pitch under _FINE_PITCH, the pixels themselves all but fill them
_FINE_PITCH = const(800)

# How far the ridge may be from the strip, in 256ths of a pitch.
_CENTRED = const(30)
_CENTRED_AT_TIPS = const(13)
_ASTRAY = const(130)
_TRIES = const(3)
_FIRST_TRIES = const(3)  # the first bar gets this many times as many, since its lean may be well off
_SMALL_TURN = const(30)  # of the lean; another try would find the same
_MOST_LEAN_WEIGHT = const(20)  # with more, the lean lags behind the fan of a steep view
_CLEAR_RELIEF = const(1000)  # a bar with this much says twice as much about its lean as a faint one

# A wide filter calms the noise at a tip, but makes a bar of few rows seem longer.
_ROWS_FOR_WIDE_FILTER = const(7)
_ROWS_FOR_MIDDLE_FILTER = const(4)


@micropython.viper
def _find_ink(rows: ptr16, notes: ptr32, least: int) -> int:
    """Notes the run of rows with the greatest total score (Kadane's method), if that reaches `least`.

    Otherwise it notes the three central rows, and returns 0.
    """
    best = least - 1
    total = 0
    start = notes[_FIRST_ROW]
    notes[_FIRST_INK_ROW] = _CENTRE - 1
    notes[_LAST_INK_ROW] = _CENTRE + 1
    for row in range(start, notes[_LAST_ROW] + 1):
        total += rows[row + _SCORES] - _ZERO
        if total <= 0:
            total = 0
            start = row + 1
        elif total > best:
            best = total
            notes[_FIRST_INK_ROW] = start
            notes[_LAST_INK_ROW] = row
    return 1 if best >= least else 0


@micropython.viper
def _offset(rows: ptr16, notes: ptr32, first: int, last: int) -> int:
    """How far the ridge is from the middle of some rows, in 256ths of a pitch. Notes their _AMPLITUDE."""
    count = last + 1 - first
    cosine = sine = 0 - count * _ZERO
    for row in range(first, last + 1):
        cosine += rows[row + _RELIEFS]
        sine += rows[row + _SKEWS]
    along = cosine if cosine > 0 else 0 - cosine
    aside = sine if sine > 0 else 0 - sine
    # Within 7% of the hypotenuse, and within 4 degrees of the arctangent.
    notes[_AMPLITUDE] = ((3 * (along + aside) + 5 * (along if along > aside else aside)) >> 3) // count
    phase = 64 * aside // (along + aside + 1)
    if cosine < 0:
        phase = 128 - phase
    return phase if sine > 0 else 0 - phase


@micropython.viper
def _lay_strip(sampler: object, buffer: object, u: int, v: int, pitch: int, lean: int, step: int) -> int:
    """Samples the strip along the ridge nearest to (u, v), and notes its centre row's place.

    Returns 0 if there is no ridge.
    """
    rows = sampler.rows
    notes = ptr32(buffer)
    reach = (_LONGEST if notes[_BARS_SEEN] > 2 else _LONGEST_AT_FIRST) * pitch // step
    reach = reach if reach < _FARTHEST_ROW else _FARTHEST_ROW
    side = (pitch + 2) >> 2 if pitch > 4 * _SHORTEST_SIDE else _SHORTEST_SIDE
    relief = notes[_USUAL_RELIEF]
    fall = notes[_USUAL_FALL]
    filled = _FILLED if pitch > _FINE_PITCH else _FILLED_WHEN_FINE
    weigh_shade(sampler.slots, (fall - ((relief * filled) >> 4)) >> 1, fall, notes[_USUAL_INK])
    moved = 0  # in 256ths of a pitch
    for tries_left in range(_TRIES - 1, -1, -1):
        if relief < _LEAST_RELIEF or _FAINTEST * relief < notes[_USUAL_RELIEF]:
            break
        is_sharp = relief > _SHARP_RELIEF and fall > 0 and 4 * fall < 5 * relief
        floor = (relief * (_SHARP_FLOOR if is_sharp else _FLOOR)) >> 4
        step_u = (step * lean + 512) >> 10
        notes[_LAST_ROW] = int(
            sample_strip(u, v, sampler, step_u, step, side, _CENTRE, _CENTRE + reach, floor)
        )
        notes[_FIRST_ROW] = int(
            sample_strip(
                u - step_u,
                v - step,
                sampler,
                0 - step_u,
                0 - step,
                side,
                _CENTRE - 1,
                _CENTRE - reach,
                floor,
            )
        )
        has_ink = int(_find_ink(rows, buffer, floor))
        first = notes[_FIRST_INK_ROW]
        last = notes[_LAST_INK_ROW]
        half = (last - first) >> 1
        turn = weight = 0
        if half > 1:
            twist = int(_offset(rows, buffer, last - half, last))
            twist -= int(_offset(rows, buffer, first, first + half))
            turn = 4 * twist * pitch // ((last - first - half) * step)
            # What a bar says about its lean grows with the cube of its length.
            weight = 2 * half * step // pitch
            weight = ((weight * weight * weight + half) * (_CLEAR_RELIEF + relief)) // _CLEAR_RELIEF
            turn = turn * weight // (weight + notes[_LEAN_WEIGHT] + 2)
        offset = int(_offset(rows, buffer, first, last))
        middle = ((first + last - 2 * _CENTRE) * step) >> 1
        u += ((offset * pitch) >> 8) - ((middle * turn) >> 10)
        moved += offset
        lean += turn
        if lean * lean > STEEPEST * STEEPEST:
            break
        swing = turn * half * step // (4 * pitch)  # how far the turn moved the tips
        is_centred = (
            offset * offset <= _CENTRED * _CENTRED and swing * swing <= _CENTRED_AT_TIPS * _CENTRED_AT_TIPS
        )
        if has_ink and (is_centred or tries_left == 0):
            notes[BAR_U] = u
            notes[BAR_V] = v
            notes[BAR_LEAN] = lean + STEEPEST
            notes[_NEW_LEAN_WEIGHT] = weight
            return 1
        if moved * moved > _ASTRAY * _ASTRAY:
            break
        if has_ink == 0:  # this bar may be in a shadow that the others were not
            weigh_shade(sampler.slots, 0, 0, 0)
            relief = notes[_AMPLITUDE] if notes[_AMPLITUDE] < relief else relief
        elif first > _CENTRE or last < _CENTRE:
            u += (middle * lean) >> 10
            v += middle
    return 0


@micropython.viper
def _find_edge(line: ptr16, notes: ptr32, outward: int, run: int) -> int:
    """Where a `run` of rows falls fastest near one end of the ink, in 256ths of a row from the centre.

    It is the peak of a step filter, placed between rows by a parabola. Notes the _FALL.
    """
    row = run + notes[_LAST_INK_ROW if outward > 0 else _FIRST_INK_ROW]
    end = run + notes[_LAST_ROW if outward > 0 else _FIRST_ROW]
    line[end + outward] = line[end + 2 * outward] = line[end]
    ink_rows = notes[_LAST_INK_ROW] + 1 - notes[_FIRST_INK_ROW]
    far = 1 if ink_rows >= _ROWS_FOR_WIDE_FILTER else 0
    near = 1 if far else 2 if ink_rows >= _ROWS_FOR_MIDDLE_FILTER else 4
    between = 4 - near - far
    best = -1 << 20
    before = after = previous = place = 0
    row -= 3 * outward
    for candidate in range(6):  # the first and the last are only neighbours
        fall = near * (line[row] - line[row + outward]) + between * (
            line[row - outward] - line[row + 2 * outward]
        )
        if far:
            fall += line[row - 2 * outward] - line[row + 3 * outward]
        if fall > best and candidate > 0 and candidate < 5:
            best = fall
            before = previous
            place = row
        elif row == place + outward:
            after = fall
        previous = fall
        row += outward
    place = 256 * (place - run - _CENTRE) * outward
    if before > best or after > best:  # the true edge is further off
        notes[_FALL] = best >> 3 if best > 0 else 0
        return place if before > after else place + 256
    notes[_FALL] = best >> 2 if best > 0 else 0
    return place + 128 + 128 * (after - before) // (2 * best - before - after + 1)


@micropython.viper
def _learn(notes: ptr32, relief: int, ink: int, size: int) -> int:
    """Takes a whole bar into what is usual, and returns _FAINT if it fell well short of that."""
    usual = notes[_USUAL_RELIEF]
    if notes[_BARS_SEEN]:
        notes[_USUAL_RELIEF] = ((relief if relief < 2 * usual else 2 * usual) + 2 * usual) // 3
        notes[_USUAL_FALL] = (notes[_LESSER_FALL] + 2 * notes[_USUAL_FALL]) // 3
    else:
        notes[_USUAL_RELIEF] = relief
        notes[_USUAL_FALL] = notes[_LESSER_FALL]
    notes[_USUAL_INK] = ink
    weight = notes[_NEW_LEAN_WEIGHT] + ((3 * notes[_LEAN_WEIGHT]) >> 2)
    notes[_LEAN_WEIGHT] = weight if weight < _MOST_LEAN_WEIGHT else _MOST_LEAN_WEIGHT
    notes[_BARS_SEEN] += 1
    if size > notes[_LONGEST_SIZE]:
        notes[_LONGEST_SIZE] = size
    return _FAINT if 3 * relief < usual else 0


@micropython.viper
def _find_tips(rows: object, buffer: object, pitch: int, step: int) -> int:
    """Finishes the latest bar's notes from the strip that was just laid, and returns its mark."""
    notes = ptr32(buffer)
    first = notes[_FIRST_INK_ROW]
    last = notes[_LAST_INK_ROW]
    _offset(rows, buffer, first + ((last - first) >> 2), last - ((last - first) >> 2))
    relief = notes[_AMPLITUDE]
    mark = _SEEN
    size = shift = tips = greater = falls = 0
    for outward in range(1, -2, -2):
        if (notes[_LAST_ROW] - last if outward > 0 else first - notes[_FIRST_ROW]) >= 3:
            reach = int(_find_edge(rows, buffer, outward, 0))
            fall = notes[_FALL]
            falls += fall
            greater = fall if fall > greater else greater
            if 16 * fall < _SOFT * relief:
                reach = int(_find_edge(rows, buffer, outward, _RELIEFS))
            else:
                mark |= TOP_FIRM if outward > 0 else BOTH_FIRM - TOP_FIRM
            reach = (reach * step) >> 8
            tips += 1
            size += reach
            shift += (reach * outward) >> 1
    notes[_GREATER_FALL] = greater
    notes[_LESSER_FALL] = falls - greater
    if tips < 2:  # a lone tip is mirrored
        size = 2 * size if mark != _SEEN else 0
        shift = 0
    if 4 * size < pitch:
        return 0
    if (
        notes[_BARS_SEEN] >= (_BARS_TO_KNOW if mark == CLEAN else 2)
        and size > 6 * pitch
        and 2 * size > 3 * notes[_LONGEST_SIZE]
    ):
        return 0  # this is the edge of something that covers the bar
    if tips == 2:
        mark |= int(_learn(buffer, relief, ptr16(rows)[(first + last) >> 1], size))
    notes[BAR_U] += (shift * (notes[BAR_LEAN] - STEEPEST)) >> 10
    notes[BAR_V] += shift
    notes[BAR_SIZE] = size
    notes[BAR_LOOK] = (notes[_USUAL_RELIEF] << 12) | notes[_USUAL_INK]
    return mark


@micropython.viper
def measure_bar(sampler: object, buffer: object, u: int, v: int, pitch: int, lean: int) -> int:
    """Looks for a bar near (u, v) that is like those before, notes it, and returns its mark."""
    notes = ptr32(buffer)
    step = (pitch * (_SHARP_STEP if notes[_USUAL_RELIEF] > _SHARP_RELIEF else _STEP)) >> 8
    if notes[_BARS_SEEN] > 3 and notes[_LONGEST_SIZE] < _TALL_ROWS * step:
        step = notes[_LONGEST_SIZE] // _TALL_ROWS
    if step < _SHORTEST_STEP:
        step = _SHORTEST_STEP
    if int(_lay_strip(sampler, buffer, u, v, pitch, lean, step)):
        return int(_find_tips(sampler.rows, buffer, pitch, step))
    return 0


@micropython.viper
def measure_first_bar(sampler: object, buffer: object, u: int, v: int, pitch: int) -> int:
    """Like `measure_bar`, with no bars before."""
    notes = ptr32(buffer)
    sample_strip(u, v - (pitch >> 2), sampler, 0, pitch >> 2, pitch >> 2, _CENTRE, _CENTRE + 2, 0)
    u += (int(_offset(sampler.rows, buffer, _CENTRE, _CENTRE + 2)) * pitch) >> 8
    relief = notes[_AMPLITUDE]
    mark = lean = fall = 0
    for _ in range(_FIRST_TRIES):
        clear(buffer, NOTES)
        notes[_USUAL_RELIEF] = relief
        notes[_USUAL_FALL] = fall
        mark = int(measure_bar(sampler, buffer, u, v, pitch, lean))
        if mark == 0:
            break
        turn = notes[BAR_LEAN] - STEEPEST - lean
        lean += turn
        u = notes[BAR_U] + (((v - notes[BAR_V]) * lean) >> 10)
        greater = notes[_GREATER_FALL]
        if fall == 0 and 16 * greater > _FILLED_AT_FIRST * relief and 2 * notes[_LESSER_FALL] < greater:
            fall = greater  # relief alone lost the bar halfway, but one tip has shown what the shade can do
        elif mark == CLEAN or turn * turn < _SMALL_TURN * _SMALL_TURN:
            break
    return mark


def clarity(notes: "array[int]") -> int:
    """How far the shade fell at the latest bar's tips. A gap passes for a bar, but has no such fall."""
    return 3 * notes[_LESSER_FALL] + notes[_GREATER_FALL]


def is_plain(notes: "array[int]") -> bool:
    """Whether the shade fell at both tips of the latest bar nearly as far as it does at its sides."""
    return 3 * notes[_LESSER_FALL] > 2 * notes[_USUAL_RELIEF]


@micropython.viper
def recall(notes: ptr32, look: int) -> int:
    """Makes usual again what was usual at an earlier bar, from its BAR_LOOK."""
    notes[_USUAL_RELIEF] = look >> 12
    notes[_USUAL_INK] = look & 4095
    return 0
