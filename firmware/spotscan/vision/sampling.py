"""Reads the frame in narrow strips, by bilinear sampling.

A sampler is turned to suit one candidate: u runs across its bars and v along them, both in 256ths of a pixel
times the candidate's scale. The anchor is at u = v = ORIGIN, so neither is ever negative.

A strip is a run of rows, each of five samples. Laid along a bar, a row reaches from the gap on one side to
the gap on the other. It is reduced to three numbers, in 16ths of a gray level and with ink high:

- its shade is the mean of the middle three samples;
- its relief is how far the middle stands above both ends, which a shadow or a backdrop does not change;
- its skew is how far the ink lies to one side.

Relief and skew are the cosine and the sine of one bin of a DFT, with any slope in the lighting taken out.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16, ptr32
from .arithmetic import clear_halfwords, zeros
from .work import ROW_WORK, STRIP_WORK, WorkBudget

if TYPE_CHECKING:
    from ..viper import object

ORIGIN = const(1 << 20)
# A sampler's rows are four runs: shades, reliefs, skews and scores. Those before FIRST_ROW are working space.
FIRST_ROW = const(5)
RELIEFS = const(120)
SKEWS = const(240)
SCORES = const(360)
_ROWS = const(480)
ZERO = const(16384)  # added to a relief, a skew or a score, to store it

_WHITE = const(4095)
_UNIT = const(4096)  # the length of the u axis's vector, whose parts are stored with this added

# The slots of a sampler.
_WIDTH = const(0)
_LAST_X = const(1)
_LAST_Y = const(2)
_ANCHOR_X = const(3)
_ANCHOR_Y = const(4)
_ACROSS_X = const(5)
_ACROSS_Y = const(6)
_SHIFT = const(7)
_FLIP = const(8)
_SHADE_WEIGHT = const(9)
_EDGE_DEPTH = const(10)
_LOWEST_EDGE = const(11)
_STRIP_PRICE = const(12)  # a kernel reaches a slot sooner than an imported name
_ROW_PRICE = const(13)
_SLOTS = const(14)

_ROWS_PAST = const(4)  # a strip goes this far past its ink, to show the background; one less if it is quick
_STOP = const(2)  # and until it has fallen short by as much as this many blank rows do
# With a floor this high, noise is no worry, and a strip is sampled sparingly: its ends at the nearest
# pixel, its shade from the middle alone, and its skew, counted twice, in every other row of ink.
_QUICK_FLOOR = const(200)
_QUICK_SIDE = const(256)  # unless the bars are under four pixels apart


@micropython.viper
def weigh_shade(slots: ptr32, weight: int, fall: int, ink: int) -> int:
    """Lets shade add up to `weight` to a row's score, where the shade `ink` falls by `fall` at a tip."""
    slots[_SHADE_WEIGHT] = weight if weight > 0 else 0
    slots[_EDGE_DEPTH] = (3 * fall) >> 3
    slots[_LOWEST_EDGE] = ink - ((3 * fall) >> 2) if ink > fall else 0
    return 0


@micropython.viper
def sample_strip(
    x: int, y: int, sampler: object, step_u: int, step_v: int, side: int, row: int, stop: int, floor: int
) -> int:
    """Fills the rows from `row` towards `stop`, and returns the last. `x` and `y` arrive as u and v.

    Rows are a step apart. Their samples are a `side` apart along u, or along v if the step has no v. A row
    outside the frame is moved inside. Once the work is spent no row has any relief, which ends any walk.

    With a `floor`, each row also gets a score, which is positive if the row looks like ink: its relief is
    above the floor, or its shade is high. The strip then ends soon after the ink does, by a CUSUM test.
    """
    slots = ptr32(sampler.slots)
    frame = ptr8(sampler.frame)
    rows = ptr16(sampler.rows)
    across_x = slots[_ACROSS_X] - _UNIT
    across_y = slots[_ACROSS_Y] - _UNIT
    shift = slots[_SHIFT]
    weight = slots[_SHADE_WEIGHT]
    edge = slots[_LOWEST_EDGE]
    balance = ptr32(sampler.balance)
    work = balance[0] - slots[_STRIP_PRICE]
    if work <= 0:
        side = weight = 0
    side_x = (side * (across_x if step_v else 0 - across_y) + (2 << shift)) >> (shift + 2)
    side_y = (side * (across_y if step_v else across_x) + (2 << shift)) >> (shift + 2)
    step_x = (step_u * across_x - step_v * across_y + (2 << shift)) >> (shift + 2)
    step_y = (step_u * across_y + step_v * across_x + (2 << shift)) >> (shift + 2)
    x = (x - ORIGIN) >> 2
    y = (y - ORIGIN) >> 2
    row_x = slots[_ANCHOR_X] + ((x * across_x - y * across_y) >> shift)
    row_y = slots[_ANCHOR_Y] + ((x * across_y + y * across_x) >> shift)
    # A row whose middle is within these limits lies inside the frame.
    end_x = 2 * side_x
    end_y = 2 * side_y
    left = end_x if end_x > 0 else 0 - end_x
    top = end_y if end_y > 0 else 0 - end_y
    right = slots[_LAST_X] - left
    bottom = slots[_LAST_Y] - top
    width = slots[_WIDTH]
    flip = slots[_FLIP]
    is_quick = 1 if floor >= _QUICK_FLOOR and side >= _QUICK_SIDE else 0
    direction = 1 if stop > row else -1
    shortfall = rows_past = 0
    while True:
        x = row_x
        y = row_y
        if ((x - left) | (y - top) | (right - x) | (bottom - y)) < 0:
            x = left if x < left else x if x < right else right
            y = top if y < top else y if y < bottom else bottom
        reach = 2  # columns to each side that are sampled bilinearly
        if is_quick:
            rows[0] = (frame[((y - end_y + 128) >> 8) * width + ((x - end_x + 128) >> 8)] << 4) ^ flip
            rows[4] = (frame[((y + end_y + 128) >> 8) * width + ((x + end_x + 128) >> 8)] << 4) ^ flip
            reach = 0 if (row & 1) | (rows_past >> 1) else 1
        column = 2 + reach
        x += reach * side_x
        y += reach * side_y
        while True:
            pixel = (y >> 8) * width + (x >> 8)
            upper = frame[pixel]
            upper = (upper << 8) + (frame[pixel + 1] - upper) * (x & 255)
            pixel += width
            lower = frame[pixel]
            lower = (lower << 8) + (frame[pixel + 1] - lower) * (x & 255)
            rows[column] = (((upper << 8) + (lower - upper) * (y & 255)) >> 12) ^ flip
            if column + reach == 2:
                break
            column -= 1
            x -= side_x
            y -= side_y
        work -= slots[_ROW_PRICE] + ((5 * reach) >> 1)
        x = rows[2]  # x and y are the two locals that viper keeps in registers: now the shade and the relief
        y = x - ((rows[0] + rows[4]) >> 1)
        skew = ZERO
        if reach:
            skew += (2 * (rows[3] - rows[1]) - rows[4] + rows[0]) >> (reach - 1)
            if reach == 2:
                x = (rows[1] + rows[3] + 2 * x) >> 2
        rows[row] = x
        rows[row + RELIEFS] = y + ZERO
        rows[row + SKEWS] = skew
        if floor:
            y = y - floor if y < 2 * floor else floor
            if weight:
                if x - slots[_EDGE_DEPTH] > edge:
                    edge = x - slots[_EDGE_DEPTH]
                x -= edge
                y += weight if x > weight else x if x + weight > 0 else 0 - weight
            rows[row + SCORES] = y + ZERO
            shortfall -= y
            rows_past += 1
            if shortfall <= 0:
                shortfall = rows_past = 0
            elif rows_past + is_quick >= _ROWS_PAST and shortfall >= _STOP * (floor + weight):
                break
        if row == stop:
            break
        row += direction
        row_x += step_x
        row_y += step_y
    balance[0] = work if work > 0 else 0
    return row


@micropython.viper
def sample_line(sampler: object, u: int, v: int, step_u: int, step_v: int, last_row: int) -> int:
    """Fills the shades from FIRST_ROW on with a strip of no width."""
    return int(sample_strip(u, v, sampler, step_u, step_v, 0, FIRST_ROW, last_row, 0))


@micropython.viper
def _place(slots: ptr32, u: int, v: int, axis: int) -> int:
    """A point's x on axis 0, and its y on axis 1."""
    u = ((u - ORIGIN) >> 2) * (slots[_ACROSS_X + axis] - _UNIT)
    v = ((v - ORIGIN if axis else ORIGIN - v) >> 2) * (slots[_ACROSS_Y - axis] - _UNIT)
    return slots[_ANCHOR_X + axis] + ((u + v) >> slots[_SHIFT])


class Sampler:
    """Where one candidate is seen from, and its latest strip. Each strip is charged to `work`."""

    def __init__(self, width: int, height: int, work: WorkBudget) -> None:
        self.frame: object = None
        self.work = work
        self.balance = work.balance
        self.rows = zeros("H", _ROWS)
        self.slots = slots = zeros("i", _SLOTS)
        slots[_WIDTH] = width
        slots[_LAST_X] = ((width - 1) << 8) - 1
        slots[_LAST_Y] = ((height - 1) << 8) - 1
        slots[_STRIP_PRICE] = STRIP_WORK
        slots[_ROW_PRICE] = ROW_WORK

    def open(self, frame: object) -> None:
        """Takes a frame, and leaves nothing of an earlier one in the rows."""
        self.frame = frame
        clear_halfwords(self.rows, _ROWS)

    def aim(self, x: int, y: int, across_x: int, across_y: int, octave: int) -> None:
        """Puts the origin at a pixel, u along a vector of length 4096, and the scale at 2**octave."""
        slots = self.slots
        slots[_ANCHOR_X] = x << 8
        slots[_ANCHOR_Y] = y << 8
        slots[_ACROSS_X] = across_x + _UNIT
        slots[_ACROSS_Y] = across_y + _UNIT
        slots[_SHIFT] = 10 - octave
        slots[_FLIP] = 0

    def set_ink(self, is_dark: bool) -> None:
        self.slots[_FLIP] = _WHITE if is_dark else 0

    def is_ink_dark(self) -> bool:
        return self.slots[_FLIP] != 0

    def octave(self) -> int:
        return 10 - self.slots[_SHIFT]

    def x(self, u: int, v: int) -> int:
        """In 256ths of a pixel."""
        return _place(self.slots, u, v, 0)

    def y(self, u: int, v: int) -> int:
        return _place(self.slots, u, v, 1)
