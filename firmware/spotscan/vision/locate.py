"""Finds where a frame looks like a comb, from a sparse sample of it.

Each cell of a grid gets one vector, the sum of a few gradients with their angles doubled, so that the two
edges of a bar add up. An edge or a line agrees with its neighbours along itself; only a comb agrees with
them across itself. That agreement is a cell's score.
"""

from ..viper import const, micropython, ptr8, ptr16, ptr32
from .numbers import length, zeros

CELL = const(8)  # pixels a side, at scale 1

_SAMPLES = const(8)
_SAMPLE_ROWS = b"\x00\x04\x07\x05\x02\x06\x01\x03"  # one a column and no lattice, so no pitch slips between

# Gradients are thresholded softly: past this many gray levels, a dim code counts as much as bright clutter.
_KNEE = const(10)
_VOTE = const(15)  # the longest vector that one sample gives
_NO_VOTES = const(_SAMPLES * _VOTE)  # both parts of a cell's vector are stored with this added
_LEAST_VOTES = const(20)

_REACH = const(3)  # cells to each side that are asked to agree, and so the grid's border
_SECTORS = const(8)
# For each sector of direction, the x and y of the three neighbours on one side, plus _REACH.
_NEIGHBOURS = b"\4\3\5\3\6\3" b"\4\3\5\4\6\4" b"\4\4\5\5\6\6" b"\3\4\4\5\4\6" b"\3\4\3\5\3\6" b"\3\4\2\5\2\6" b"\2\4\1\5\0\6" b"\2\3\1\4\0\4"  # fmt: skip
_COSINES = b"\x20\x1b\x10\x05\x00\x05\x10\x1b"  # of each sector's doubled angle, in sixteenths, plus 16

_SCORES = const(128)
LEAST_SCORE = const(14)

_GRADES = bytearray(511)  # a difference of two pixels, plus 255, to one of 31 grades
_VOTES = zeros("H", 32 * 32)  # two grades to a doubled-angle vector, a byte a part


@micropython.viper
def _fill_tables(grades: ptr8, votes: ptr16) -> int:
    """Grade g stands for a difference of g * (g * g + 48) / 32: fine steps near zero, coarse far from it."""
    grade = 0
    for difference in range(256):
        if grade < 15 and 256 * difference > (2 * grade + 1) * ((2 * grade + 1) * (2 * grade + 1) + 192):
            grade += 1
        grades[255 + difference] = 15 + grade
        grades[255 - difference] = 15 - grade
    for first in range(-15, 16):
        falling = first * (first * first + 48) // 8
        for second in range(-15, 16):
            rising = second * (second * second + 48) // 8
            # The two differences run along the diagonals, which turns the doubled angle by a right angle.
            energy = falling * falling + rising * rising + 16 * _KNEE * _KNEE
            cosine = (4 * _VOTE * falling * rising + energy) // (2 * energy)
            sine = (2 * _VOTE * (falling * falling - rising * rising) + energy) // (2 * energy)
            votes[(first + 15) * 32 + second + 15] = (cosine + _VOTE) << 8 | (sine + _VOTE)
    return 0


_fill_tables(_GRADES, _VOTES)


@micropython.viper
def _vote_row(frame: ptr8, corner: int, offsets: ptr32, vectors: ptr32, first: int, last: int, scale: int, down: int) -> int:
    """Gives cells `first` to `last` their vectors: the cosine part in the top half, the sine in the bottom."""
    grades = ptr8(_GRADES)
    votes = ptr16(_VOTES)
    diagonal = down + scale
    for cell in range(first, last):
        start = corner
        total = 0
        for sample in range(_SAMPLES):
            corner = start + offsets[sample]
            total += votes[
                grades[255 + frame[corner + diagonal] - frame[corner]] << 5
                | grades[255 + frame[corner + scale] - frame[corner + down]]
            ]
        vectors[cell] = (total & 0xFF00) << 8 | total & 0xFF
        corner = start + CELL * scale
    return 0


@micropython.viper
def _sector(vector: int) -> int:
    """Which eighth of a turn a cell's vector lies in, or -1 if it is too short to matter."""
    cosine = (vector >> 16) - _NO_VOTES
    sine = (vector & 0xFFFF) - _NO_VOTES
    if cosine * cosine + sine * sine < _LEAST_VOTES * _LEAST_VOTES:
        return -1
    return 0


@micropython.viper
def _score_row(vectors: ptr32, scores: ptr8, sectors: ptr8, steps: ptr32, queue: ptr32, first: int, last: int) -> int:
    """Scores cells `first` to `last`, and queues those worth a look."""
    cosines = ptr8(_COSINES)
    for cell in range(first, last):
        total = vectors[cell]
        cosine = (total >> 16) - _NO_VOTES
        sine = (total & 0xFFFF) - _NO_VOTES
        score = 0
        if cosine * cosine + sine * sine >= _LEAST_VOTES * _LEAST_VOTES:
            # The sector borders lie at slopes of 5/12 and 12/5.
            sector = 0
            if sine < 0:
                sine = 0 - sine
                cosine = 0 - cosine
                sector = 4
            if 12 * sine > 5 * cosine:
                sector += 1 if 12 * cosine > 5 * sine else 2 if 12 * cosine > -5 * sine else 3 if 12 * sine > -5 * cosine else 4
            sector &= 7
            for slot in range(_REACH * sector, _REACH * sector + _REACH):
                step = steps[slot]
                total += vectors[cell + step] + vectors[cell - step]
            cosine = (total >> 16) - (2 * _REACH + 1) * _NO_VOTES
            sine = (total & 0xFFFF) - (2 * _REACH + 1) * _NO_VOTES
            score = (cosine * (cosines[sector] - 16) + sine * (cosines[(sector + 6) & 7] - 16)) >> 7
            sectors[cell] = sector
        if score >= LEAST_SCORE:
            queue[_SCORES + cell] = queue[score]
            queue[score] = cell
        else:
            score = 0
        scores[cell] = score
    return 0


@micropython.viper
def _pop(queue: ptr32, scores: ptr8, score: int) -> int:
    """The best cell that scores `score` or less, or 0. The queue is a linked list for each score."""
    while score >= LEAST_SCORE:
        cell = queue[score]
        if cell == 0:
            score -= 1
            continue
        queue[score] = queue[_SCORES + cell]
        now = scores[cell]
        if now == score:
            return cell
        if now >= LEAST_SCORE:  # marked down since it was queued
            queue[_SCORES + cell] = queue[now]
            queue[now] = cell
    return 0


@micropython.viper
def _mark_down(scores: ptr8, marks: ptr8, cell: int, columns: int, rows: int, stride: int, keep: int, mark: int) -> int:
    for _ in range(rows):
        for place in range(cell, cell + columns):
            if marks[place] != mark:
                marks[place] = mark
                scores[place] = scores[place] * keep >> 4
        cell += stride
    return 0


@micropython.viper
def _clear(queue: ptr32) -> int:
    for score in range(_SCORES):
        queue[score] = 0
    return 0


class Locator:
    """Call `survey`, then `next_seed` for each place to try, best first. `scale` multiplies every length."""

    def __init__(self, width: int, height: int, scale: int) -> None:
        self.scale = scale
        self.x = self.y = self.normal_x = self.normal_y = self.score = 0
        self._width = width
        self._size = size = CELL * scale
        self._columns = (width - scale) // size
        self._rows = (height - scale) // size
        self._left = (width - scale - size * self._columns) // 2
        self._top = (height - scale - size * self._rows) // 2
        self._stride = stride = self._columns + 2 * _REACH
        self.cells = cells = stride * (self._rows + 2 * _REACH)
        self._vectors = zeros("i", cells)
        for cell in range(cells):
            self._vectors[cell] = _NO_VOTES << 16 | _NO_VOTES
        self._scores = bytearray(cells)
        self._sectors = bytearray(cells)
        self._marks = bytearray(cells)
        self._mark = 0
        self._queue = zeros("i", _SCORES + cells)
        self._offsets = zeros("i", _SAMPLES)
        for column, row in enumerate(_SAMPLE_ROWS):
            self._offsets[column] = scale * (row * width + column)
        self._steps = zeros("i", _SECTORS * _REACH)
        for slot in range(_SECTORS * _REACH):
            self._steps[slot] = abs((_NEIGHBOURS[2 * slot + 1] - _REACH) * stride + _NEIGHBOURS[2 * slot] - _REACH)

    def survey(self, frame: object) -> None:
        for row in range(self._rows):
            first = (row + _REACH) * self._stride + _REACH
            corner = (self._top + row * self._size) * self._width + self._left
            _vote_row(frame, corner, self._offsets, self._vectors, first, first + self._columns, self.scale, self.scale * self._width)
        _clear(self._queue)
        for row in range(self._rows):
            first = (row + _REACH) * self._stride + _REACH
            _score_row(self._vectors, self._scores, self._sectors, self._steps, self._queue, first, first + self._columns)
        self.score = _SCORES - 1

    def next_seed(self) -> bool:
        """Sets `x` and `y` in 256ths of a pixel, `score`, and the unit vector across the bars in 4096ths."""
        cell = _pop(self._queue, self._scores, self.score)
        if not cell:
            return False
        self.score = self._scores[cell]
        self.x = (self._left + (cell % self._stride - _REACH) * self._size << 8) + (self._size << 7)
        self.y = (self._top + (cell // self._stride - _REACH) * self._size << 8) + (self._size << 7)
        vectors = self._vectors
        total = vectors[cell]
        for slot in range(_REACH * self._sectors[cell], _REACH * self._sectors[cell] + 2):
            total += vectors[cell + self._steps[slot]] + vectors[cell - self._steps[slot]]
        cosine = (total >> 16) - 5 * _NO_VOTES << 4
        sine = (total & 0xFFFF) - 5 * _NO_VOTES << 4
        # Halving an angle: the sum of a vector and the x axis bisects them.
        size = length(cosine, sine)
        if cosine < 0:
            cosine, sine = sine, size - cosine
        else:
            cosine += size
        size = length(cosine, sine) or 1
        self.normal_x = (cosine << 12) // size
        self.normal_y = (sine << 12) // size
        self._mark = self._mark % 255 + 1
        return True

    def mark_down(self, x: int, y: int, reach: int, keep: int) -> None:
        """Leaves the cells within `reach` of a point `keep` sixteenths of their scores, once a seed."""
        size = self._size
        x = (x >> 8) - self._left
        y = (y >> 8) - self._top
        reach >>= 8
        left = max(0, (x - reach) // size)
        top = max(0, (y - reach) // size)
        columns = min(self._columns, (x + reach) // size + 1) - left
        rows = min(self._rows, (y + reach) // size + 1) - top
        _mark_down(self._scores, self._marks, (top + _REACH) * self._stride + left + _REACH, columns, rows, self._stride, keep, self._mark)
