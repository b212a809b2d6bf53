"""Finds where a coarse copy of the frame has a ridge: a stretch of ink with plain paper to both sides.

One buffer first holds each cell's gray, and then its ridge: a score in the high four bits, then whether the
ink is dark, then a direction. A ridge is stored a margin before its cell, where no gray is needed any more.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8
from ..vision.place import Band

if TYPE_CHECKING:
    from ..viper import object

# Pixels a side, in a frame of 320x240. Surveys take them in turn, since each suits bars about that far apart.
# There are never more cells than at first, so smaller ones cover only the middle of the frame.
_CELLS = b"\x08\x06\x08\x0b"
_OCTAVE_SIDE = const(360)  # cells are doubled until the frame's shorter side would be under this
_MOST_CELLS = const(100)  # a side, so that a step fits a byte
_BORDER = const(3)  # cells that are too near the grid's edge to be scored
_CELL_WORK = const(7)
_POINT_WORK = const(110)

# The steps from a cell to its neighbours along a ridge, plus 2. Three further on is the step to its paper.
_DIRECTIONS = const(6)
_RIGHT = b"\4\4\3\2\1\0\0\0\1"
_DOWN = b"\2\3\4\4\4\3\2\1\0"
_DARK = const(8)
_SCORE_MASK = const(0xF0)

_LEAST_CONTRAST = const(10)  # gray levels
_PROMISING = const(2 * _LEAST_CONTRAST * _LEAST_CONTRAST)
_CALM = const(2)  # paper that varies by this much may as well be plain
_LEAST_SCORE = const(32)
# What a ridge loses for its squared distance from the centre, in 8ths of a point.
_USUAL_PULL = const(2)
_AIMED_PULL = const(64)


@micropython.viper
def _shrink(pixel: int, cell: int, frame: ptr8, grays: ptr8, stop: int, size: int, width: int) -> int:
    """Gives each cell of a row the mean of two pixels at its centre."""
    while cell < stop:
        grays[cell] = (frame[pixel] + frame[pixel - width - 1]) >> 1
        pixel += size
        cell += 1
    return 0


@micropython.viper
def _score(grays: ptr8, cell: int, along: int, across: int, flip: int) -> int:
    """How well three cells in a row stand out from the six beside them, against how much those vary."""
    ink = lightest = 255
    darkest = 0
    cell -= along
    for _ in range(3):
        gray = grays[cell] ^ flip
        ink = gray if gray < ink else ink
        for _side in range(2):
            across = 0 - across
            gray = grays[cell + across] ^ flip
            lightest = gray if gray < lightest else lightest
            darkest = gray if gray > darkest else darkest
        if ink < darkest + _LEAST_CONTRAST:
            return 0
        cell += along
    ink -= darkest
    return 256 * ink // (ink + 3 * (darkest - lightest + _CALM))


@micropython.viper
def _find_ridges(buffer: object, steps: ptr8, margin: int, count: int) -> int:
    """A row runs on into the next, which seldom makes a ridge."""
    cells = ptr8(buffer)
    for cell in range(margin, margin + count):
        best = 0
        gray = cells[cell]
        direction = (
            cell & 1
        )  # a ridge has many cells, so like those of a chessboard they share the directions
        while direction < _DIRECTIONS:
            across = steps[direction + 3]
            rise = gray - cells[cell + across]
            if rise * rise > _PROMISING and rise * (gray - cells[cell - across]) > _PROMISING:
                score = int(_score(buffer, cell, steps[direction], across, 0 if rise > 0 else 255))
                if score > best:
                    best = (score & _SCORE_MASK) | (direction if rise > 0 else direction + _DARK)
            direction += 2
        cells[cell - margin] = best
    return 0


@micropython.viper
def _best_ridge(index: int, ridges: ptr8, columns: int, pull: int) -> int:
    """Of those before `index`, or -1."""
    middle_row = index // (2 * columns)
    best = -1
    most = -1 << 20
    while index:
        index -= 1
        if ridges[index] >= _LEAST_SCORE:
            right = (index % columns) + _BORDER - (columns >> 1)
            down = (index // columns) - middle_row
            worth = 8 * (ridges[index] & _SCORE_MASK) - pull * (right * right + down * down)
            if worth > most:
                most = worth
                best = index
    return best


class Ridges:
    """Call `survey`, then `next_ridge` for each place to try.

    That is the pixel `x`, `y`, on a ridge that runs along `along_x`, `along_y` and `is_dark` or light.
    """

    def __init__(self, width: int, height: int) -> None:
        self.octave = 0
        while (min(width, height) >> self.octave) >= _OCTAVE_SIDE:
            self.octave += 1
        self._width = width
        self._height = height
        self._turn = self._pull = self.x = self.y = self.along_x = self.along_y = 0
        self.is_dark = False
        self._steps = bytearray(len(_DOWN))
        self._lay_grid()
        self._cells = bytearray(self._columns * self._rows)

    def restart(self) -> None:
        self._turn = 0

    def survey(self, frame: object) -> int:
        """Returns the work that it took."""
        self._lay_grid()
        self._turn = (self._turn + 1) % len(_CELLS)
        self._pull = _USUAL_PULL
        for row in range(self._rows):
            self._shrink_row(frame, row)
        _find_ridges(self._cells, self._steps, self._margin, self._count)
        return _CELL_WORK * self._columns * self._rows

    def start_at_centre(self) -> None:
        """Until the next survey, nearness counts for more than the score."""
        self._pull = _AIMED_PULL

    def next_ridge(self) -> bool:
        index = _best_ridge(self._count, self._cells, self._columns, self._pull)
        if index < 0:
            return False
        ridge = self._cells[index]
        self._cells[index] = 0
        self.x = self._left + ((index + self._margin) % self._columns) * self.cell_size
        self.y = self._top + ((index + self._margin) // self._columns) * self.cell_size
        self.along_x = _RIGHT[ridge % _DARK] - 2
        self.along_y = _DOWN[ridge % _DARK] - 2
        self.is_dark = bool(ridge & _DARK)
        return True

    def rule_out(self, band: Band, is_dark: bool) -> int:
        """Drops the ridges of one shade along the middle of a band, and returns the work that it took."""
        points = max(abs(band.to_x - band.x), abs(band.to_y - band.y)) // (2 * self.cell_size) + 1
        for point in range(points + 1):
            self._drop_round(self._index_on(band, point, points), is_dark)
        return _POINT_WORK * (points + 1)

    def _index_on(self, band: Band, point: int, points: int) -> int:
        column = (band.x + (band.to_x - band.x) * point // points - self._left) // self.cell_size
        row = (band.y + (band.to_y - band.y) * point // points - self._top) // self.cell_size
        return row * self._columns + column - self._margin

    def _drop_round(self, first: int, is_dark: bool) -> None:
        for corner in range(4):
            index = first + (corner & 1) + (corner >> 1) * self._columns
            if 0 <= index < self._count and bool(self._cells[index] & _DARK) == is_dark:
                self._cells[index] = 0

    def _lay_grid(self) -> None:
        self.cell_size = _CELLS[self._turn] << self.octave
        size = max(self.cell_size, _CELLS[0] << self.octave)
        self._columns = (min(self._width // size, _MOST_CELLS) - 2) | 1
        self._rows = (min(self._height // size, _MOST_CELLS) - 2) | 1
        # Later turns move the grid by half a cell, since a ridge that lies between two rows may be missed.
        shift = 1 + (self._turn >> 1)
        self._left = (self._width - (self._columns - shift) * self.cell_size) >> 1
        self._top = (self._height - (self._rows - shift) * self.cell_size) >> 1
        self._margin = _BORDER * (self._columns + 1)
        self._count = self._columns * self._rows - 2 * self._margin
        for direction in range(len(_DOWN)):
            self._steps[direction] = abs((_DOWN[direction] - 2) * self._columns + _RIGHT[direction] - 2)

    def _shrink_row(self, frame: object, row: int) -> None:
        _shrink(
            (self._top + row * self.cell_size) * self._width + self._left,
            row * self._columns,
            frame,
            self._cells,
            (row + 1) * self._columns,
            self.cell_size,
            self._width,
        )
