"""Measures how thick a ridge of ink is, column by column, and finds the axis that it is symmetric about.

Here the sampler's u runs along the ridge. A column is two rays that leave the axis the way the bars lean.
Each adds up its ink, on a scale that is cut off short of both paper and ink. That takes out the noise of
both, what is left of the gaps, and the faint fringe of the neighbouring bars.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16, ptr32
from ..vision.arithmetic import clear_halfwords, zeros
from ..vision.sampling import FIRST_ROW, ORIGIN, Sampler, sample_line

if TYPE_CHECKING:
    from ..viper import object

CENTRE = const(88)  # the column at the sampler's origin
HALF = const(46)  # columns from there to the end of a code, at four to the pitch
_COLUMNS = const(2 * CENTRE + 1)
_BLANK_COLUMNS = const(8)  # at each end, so that a search for the bars need not mind the ends

# The slots of a profile's notes. Each is stored with _ZERO added.
_ZERO = const(1 << 20)
_OFFSET = const(0)  # the axis is a sum of these three Legendre polynomials, in v
_SLOPE = const(1)
_BEND = const(2)
_LEAN = const(3)  # and the lean of these two
_FAN = const(4)
_TERMS = const(5)
# And these as they are:
_COLUMN_STEP = const(5)
_ROW_STEP = const(6)
_CONTRAST = const(7)  # of the ink over the paper, so that shading moves both
_PAPER = const(8)
_NEAR = const(9)  # the shades at the two ends of the latest ray
_FAR = const(10)
_THICKEST = const(11)
_SKEW = const(12)  # the sum of the differences between the two rays of each column
_WORK = const(13)
_CENTRE_CONTRAST = const(14)  # for the next sweep to start with
_CENTRE_PAPER = const(15)
_CHANGE = const(16)  # the sum of the differences in thickness from column to column
_NOTES = const(17)

# The sampler's slots, repeated since viper would have to look an imported name up at each use.
_WIDTH = const(0)
_LAST_X = const(1)
_LAST_Y = const(2)
_ANCHOR_X = const(3)
_ANCHOR_Y = const(4)
_ACROSS_X = const(5)
_ACROSS_Y = const(6)
_SHIFT = const(7)
_FLIP = const(8)
_UNIT = const(4096)

_PAPER_CUT = const(3)  # 16ths of the contrast
_INK_SPAN = const(10)
_LEAST_CONTRAST = const(64)
_BLANK_ROWS = const(2)
_MOST_ROWS = const(20)
_ENDLESS_ROWS = const(17)  # a ray with more ink has left the bars, as from a card's margin
_SETTLING_COLUMNS = const(10)  # after which the shades have been learnt

_LEAST_CHANGE = const(3)  # times the thickest
_LENGTH_SLACK = const(8)  # columns
_MOST_ROUNDS = const(3)
_SYMMETRIC = const(24)
_MOST_SKEW = const(60)
_ROUGH_SKEW = const(140)
_LEAN_DAMPING = const(13)  # 16ths of a correction
_MOST_EFFECT = const(1024)  # so that no one column decides the lean, and no sum overflows

_SWEEP_WORK = const(300)
_WORK_TO_SWEEP = const(6500)
_CORRECTION_WORK = const(1450)
_RAY_WORK = const(17)
_ROW_WORK = const(2)


@micropython.viper
def _reach(x: int, y: int, sampler: object, notes: ptr32, lean: int, step: int) -> int:
    """How far the ink goes from a point, in v. `x` and `y` arrive as u and v, from the sampler's origin."""
    slots = ptr32(sampler.slots)
    frame = ptr8(sampler.frame)
    across_x = slots[_ACROSS_X] - _UNIT
    across_y = slots[_ACROSS_Y] - _UNIT
    shift = slots[_SHIFT] + 2
    width = slots[_WIDTH]
    lean = (lean * step) >> 10
    step_x = (lean * across_x - step * across_y) >> shift
    step_y = (lean * across_y + step * across_x) >> shift
    pixel = slots[_ANCHOR_X] + ((x * across_x - y * across_y) >> shift) + (step_x >> 1)
    y = slots[_ANCHOR_Y] + ((x * across_y + y * across_x) >> shift) + (step_y >> 1)
    x = pixel
    contrast = notes[_CONTRAST]
    if contrast < _LEAST_CONTRAST:
        return 0
    floor = notes[_PAPER] + ((contrast * _PAPER_CUT) >> 4)
    span = (contrast * _INK_SPAN) >> 4
    total = blanks = rows = 0
    while blanks < _BLANK_ROWS and (x | y | (slots[_LAST_X] - x) | (slots[_LAST_Y] - y)) >= 0:
        pixel = (y >> 8) * width + (x >> 8)
        upper = frame[pixel]
        upper = (upper << 8) + (frame[pixel + 1] - upper) * (x & 255)
        pixel += width
        shade = frame[pixel]
        shade = (shade << 8) + (frame[pixel + 1] - shade) * (x & 255)
        shade = (((upper << 8) + (shade - upper) * (y & 255)) >> 12) ^ slots[_FLIP]
        notes[_FAR if rows else _NEAR] = shade
        shade -= floor
        if shade > 0 and (blanks == 0 or total == 0):
            total += shade if shade < span else span
            blanks = 0
        else:
            blanks += 1
        rows += 1
        if rows == _MOST_ROWS:
            break
        x += step_x
        y += step_y
    notes[_WORK] += _RAY_WORK + rows * _ROW_WORK
    return total * notes[_ROW_STEP] // span


@micropython.viper
def _axis_at(notes: ptr32, place: int) -> int:
    """The axis's v. A `place` is in 256ths of the way from the origin to the end of a code."""
    bend = ((notes[_BEND] - _ZERO) * (((3 * place * place) >> 9) - 128)) >> 8
    return notes[_OFFSET] - _ZERO + (((notes[_SLOPE] - _ZERO) * place) >> 8) + bend


@micropython.viper
def _sweep(profile: object, buffer: object, direction: int, is_steering: int) -> int:
    """Fills the columns to one side of the centre, and returns the last that has ink.

    If it `is_steering`, it finds its own way by the middles of the columns, as an alpha-beta tracker.
    """
    notes = ptr32(buffer)
    sampler = profile.sampler
    thicknesses = ptr16(profile.thicknesses)
    middles = ptr32(profile.middles)
    step = notes[_ROW_STEP]
    column = CENTRE
    swerve = rise = 0
    while column >= _BLANK_COLUMNS and column < _COLUMNS - _BLANK_COLUMNS:
        place = ((column - CENTRE) << 8) // HALF
        u = (column - CENTRE) * notes[_COLUMN_STEP]
        v = int(_axis_at(buffer, place)) + swerve
        lean = notes[_LEAN] - _ZERO + (((notes[_FAN] - _ZERO) * place) >> 8)
        up = int(_reach(u, v, sampler, buffer, lean, step))
        paper = notes[_FAR]
        ink = notes[_NEAR]
        down = int(_reach(u, v, sampler, buffer, lean, 0 - step))
        thickness = up + down
        if thickness < step or (up if up > down else down) > _ENDLESS_ROWS * step:
            break
        thicknesses[column] = thickness
        change = thickness - thicknesses[column - direction]
        notes[_CHANGE] += change if change > 0 else 0 - change
        middles[column] = _ZERO + swerve + ((up - down) >> 1)
        notes[_SKEW] += up - down if up > down else down - up
        if thickness > notes[_THICKEST]:
            notes[_THICKEST] = thickness
        notes[_PAPER] += ((paper if paper < notes[_FAR] else notes[_FAR]) - notes[_PAPER] + 4) >> 3
        if thickness > 6 * step:  # blur fades the thin parts
            notes[_CONTRAST] += (((ink + notes[_NEAR]) >> 1) - notes[_PAPER] - notes[_CONTRAST] + 4) >> 3
        if column == CENTRE + _SETTLING_COLUMNS * direction:
            notes[_CENTRE_CONTRAST] = notes[_CONTRAST]
            notes[_CENTRE_PAPER] = notes[_PAPER]
        if is_steering:
            pull = (up - down) * 3 * step // (thickness + 4 * step)
            rise += pull >> 3
            swerve += pull + rise
        column += direction
    return column - direction


@micropython.viper
def _correct(profile: object, notes: ptr32, term: int, first: int, last: int) -> int:
    """Fits one term to the columns' middles by least squares, takes it out of them, and returns its change.

    A wrong lean shifts the two halves of the outline against each other, which moves the middles by the
    thickness times its slope.
    """
    thicknesses = ptr16(profile.thicknesses)
    middles = ptr32(profile.middles)
    step = notes[_COLUMN_STEP]
    products = squares = change = 0
    for is_taking_out in range(2):
        for column in range(first + 2, last - 1):
            place = ((2 * column - first - last) << 8) // (last - first)
            effect = 256 if term == _OFFSET else ((3 * place * place) >> 9) - 128 if term == _BEND else place
            if term >= _LEAN:
                effect = (
                    (thicknesses[column - 2] - thicknesses[column + 2]) * (thicknesses[column] >> 6) // step
                )
                effect = (effect * (256 if term == _LEAN else place)) >> 8
                effect = effect if effect < _MOST_EFFECT else _MOST_EFFECT
                effect = effect if effect > 0 - _MOST_EFFECT else 0 - _MOST_EFFECT
            if is_taking_out:
                middles[column] -= (change * effect) >> 8
            else:
                products += ((middles[column] - _ZERO) * effect) >> 4
                squares += (effect * effect) >> 8
        change = (products * (16 if term < _LEAN else _LEAN_DAMPING)) // (squares + 16)
    notes[term] += change
    return change


class Profile:
    """The `thicknesses` of the columns from `first` to `last`. Call `start`, then `trace` or `sweep`.

    `skew` is the mean difference between the two halves of a column, in 1024ths of the `thickest`.
    """

    def __init__(self, sampler: Sampler) -> None:
        self.sampler = sampler
        self.thicknesses = zeros("H", _COLUMNS)
        self.middles = zeros("i", _COLUMNS)  # from the axis, plus _ZERO
        self.notes = zeros("i", _NOTES)
        self.first = self.last = self.thickest = self.skew = 0

    def probe(self, reach: int) -> None:
        """Takes the shade of the ink from the sampler's origin, and the paper's from `reach` to each side."""
        sample_line(self.sampler, ORIGIN, ORIGIN - reach, 0, reach, FIRST_ROW + 2)
        rows = self.sampler.rows
        self.notes[_CENTRE_PAPER] = (rows[FIRST_ROW] + rows[FIRST_ROW + 2]) >> 1
        self.notes[_CENTRE_CONTRAST] = max(0, rows[FIRST_ROW + 1] - self.notes[_CENTRE_PAPER])

    def start(self, column_step: int, row_step: int) -> None:
        """Takes the sampler's u for the axis, with the bars square to it."""
        for term in range(_TERMS):
            self.notes[term] = _ZERO
        self.notes[_COLUMN_STEP] = column_step
        self.notes[_ROW_STEP] = row_step

    def trace(self) -> None:
        """Follows the ridge wherever it leads."""
        self._sweep(1)

    def sweep(self, lean: int) -> None:
        """Along the axis as it stands, with one lean for all bars."""
        self.notes[_LEAN] = _ZERO + lean
        self.notes[_FAN] = _ZERO
        self._sweep(0)

    def is_jagged(self) -> bool:
        """Whether the thickness goes up and down as a code's does, unlike a whole card's or a line's."""
        return self.notes[_CHANGE] >= _LEAST_CHANGE * self.thickest

    def has_full_length(self) -> bool:
        return abs(self.last - self.first - 2 * HALF) <= _LENGTH_SLACK

    def settle(self) -> bool:
        """After a sweep, moves the axis and the lean, and returns whether the outline became symmetric."""
        rounds = 0
        before = 2 * self.skew
        while rounds < _MOST_ROUNDS and self.skew > _SYMMETRIC and 4 * self.skew <= 3 * before:
            if not self.has_full_length() or self.sampler.work.spend(_CORRECTION_WORK) < _WORK_TO_SWEEP:
                break
            before = self.skew
            rounds += 1
            self._correct()
            self._sweep(0)
        return self.skew <= _MOST_SKEW and self.has_full_length()

    def u(self, column: int) -> int:
        """Of a `column` in 256ths, as are those of the next two."""
        return ORIGIN + (((column - (CENTRE << 8)) * self.notes[_COLUMN_STEP]) >> 8)

    def v(self, column: int) -> int:
        """Of the ink's middle."""
        return self.axis(column) + self.middles[column >> 8] - _ZERO

    def axis(self, column: int) -> int:
        axis: int = _axis_at(self.notes, (column - (CENTRE << 8)) // HALF)
        return ORIGIN + axis

    def lean(self, column: int) -> int:
        place = (column - (CENTRE << 8)) // HALF
        return self.notes[_LEAN] - _ZERO + (((self.notes[_FAN] - _ZERO) * place) >> 8)

    def _correct(self) -> None:
        # While the lean is far off, a fan would only make one half of the code look right.
        for term in range(_TERMS if self.skew < _ROUGH_SKEW else _FAN):
            _correct(self, self.notes, term, self.first, self.last)

    def _sweep(self, is_steering: int) -> None:
        notes = self.notes
        clear_halfwords(self.thicknesses, _COLUMNS)
        notes[_THICKEST] = notes[_SKEW] = notes[_CHANGE] = 0
        notes[_WORK] = _SWEEP_WORK
        self.middles[CENTRE] = _ZERO
        self.first = self._sweep_side(-1, is_steering)
        self.last = self._sweep_side(1, is_steering)
        self.thickest = notes[_THICKEST]
        self.skew = ((notes[_SKEW] // max(1, self.last - self.first)) << 10) // (self.thickest + 1)
        self.sampler.work.spend(notes[_WORK])

    def _sweep_side(self, direction: int, is_steering: int) -> int:
        self.notes[_CONTRAST] = self.notes[_CENTRE_CONTRAST]
        self.notes[_PAPER] = self.notes[_CENTRE_PAPER]
        last: int = _sweep(self, self.notes, direction, is_steering)
        return last
