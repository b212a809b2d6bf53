"""Finds the places where a frame looks like a comb, and hands them out best first.

An edge agrees with its neighbours along its own length; only a comb agrees with them across. Stripes and
wood grain agree both ways, so a cell scores what it has across less what it has along.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr32
from .arithmetic import clear, length, zeros
from .orientation import CELL, NO_VOTES, sample_offsets, vote_row

if TYPE_CHECKING:
    from ..viper import object

_LEAST_VOTES = const(25)  # a shorter vector has no direction worth following
_LEAST_SCORE = const(16)  # noise alone seldom reaches it
_SCORES = const(256)  # a perfect comb scores under half of this
# People aim, so a score is doubled at the centre of the frame, and less so out to this many cells from it.
_AIM = const(16)

# The cells round an anchor that failed are marked down, not ruled out: on a code, another may do better.
_ANCHOR_REACH = const(24)  # 8ths of a cell
_ANCHOR_KEEPS = const(11)  # 16ths of a score

_REACH = const(3)  # cells to each side that are asked to agree, and so the width of the grid's border
_SECTORS = const(8)  # of a half turn
_FARTHEST = ((3, 0), (3, 1), (3, 3), (1, 3), (0, 3), (-1, 3), (-3, 3), (-3, 1))  # neighbour, in each sector
_COSINES = b"\x20\x1b\x10\x05\x00\x05\x10\x1b"  # of each sector's doubled angle: 16ths, plus 16


@micropython.viper
def _score_row(
    vectors: ptr32, cell: int, stop: int, scores: ptr8, sectors: ptr8, steps: ptr32, queue: ptr32, down: int
) -> int:
    """Scores the row of cells that lies `down` from the centre, and queues those worth a look."""
    cosines = ptr8(_COSINES)
    none = int(NO_VOTES)
    middle = (cell + stop) >> 1
    while cell < stop:
        total = vectors[cell]
        cosine = (total >> 16) - none
        sine = (total & 0xFFFF) - none
        score = 0
        if cosine * cosine + sine * sine >= _LEAST_VOTES * _LEAST_VOTES:
            sector = 0
            if sine < 0:
                sine = 0 - sine
                cosine = 0 - cosine
                sector = 4
            # The borders between sectors have slopes of 5/12 and 12/5.
            if 12 * cosine > 5 * sine:
                sector += 1 if 12 * sine > 5 * cosine else 0
            else:
                sector += 2 if 12 * cosine > -5 * sine else 3 if 12 * sine > -5 * cosine else 4
            sector &= 7
            sectors[cell] = sector
            # A sum of running sums weighs the cell 4 and its neighbours 3, 2 and 1: 16 in all.
            running = total
            for slot in range(_REACH * sector, _REACH * sector + _REACH):
                running += vectors[cell + steps[slot]] + vectors[cell - steps[slot]]
                total += running
            cosine = cosines[sector] - 16
            sine = cosines[(sector + 6) & 7] - 16
            zero = none * (cosine + sine)
            score = ((total >> 16) * cosine + (total & 0xFFFF) * sine - 16 * zero) >> 8
            # Only the cell that agrees least counts on each side, since codes on a sheet have gaps between.
            nearest = _REACH * (sector ^ 4)
            side = 1
            while side >= -1 and score >= _LEAST_SCORE:
                least = _SCORES
                slot = nearest + _REACH
                while least > 0 and slot > nearest:
                    slot -= 1
                    total = vectors[cell + side * steps[slot]]
                    along = ((total >> 16) * cosine + (total & 0xFFFF) * sine - zero) >> 4
                    if along < least:
                        least = along
                if least > 0:
                    score -= least
                side -= 2
        if score >= _LEAST_SCORE:
            near = _AIM * _AIM - down * down - (cell - middle) * (cell - middle)
            if near > 0:
                score += score * near // (_AIM * _AIM)
            queue[_SCORES + cell] = queue[score]
            queue[score] = cell
        else:
            score = 0
        scores[cell] = score
        cell += 1
    return 0


@micropython.viper
def _pop(queue: ptr32, scores: ptr8, score: int) -> int:
    """The best cell that scores `score` or less, or 0. The queue is a linked list for each score."""
    while score >= _LEAST_SCORE:
        cell = queue[score]
        if cell == 0:
            score -= 1
            continue
        queue[score] = queue[_SCORES + cell]
        now = scores[cell]
        if now == score:
            return cell
        if now >= _LEAST_SCORE:  # marked down since it was queued
            queue[_SCORES + cell] = queue[now]
            queue[now] = cell
    return 0


@micropython.viper
def _mark_down(grid: object, x: int, y: int, run_x: int, run_y: int, reach: int, keep: int) -> int:
    """Lengths are in 8ths of a cell, from the centre of the grid's first. The run is under 2**14."""
    scores = ptr8(grid.scores)
    sectors = ptr8(grid.sectors)
    sector = int(grid.sector)
    stride = int(grid.stride)
    rows = int(grid.rows) + _REACH
    limit = reach * int(length(run_x, run_y))
    left = ((x + run_x if run_x < 0 else x) - reach) >> 3
    right = ((x + run_x if run_x > 0 else x) + reach + 8) >> 3
    top = ((y + run_y if run_y < 0 else y) - reach) >> 3
    bottom = ((y + run_y if run_y > 0 else y) + reach + 8) >> 3
    for row in range(top if top > 0 else 0, bottom if bottom < rows else rows):
        for column in range(left if left > 0 else 0, right if right < stride else stride):
            cell = row * stride + column
            if scores[cell] and (keep == 0 or ((sectors[cell] - sector + 1) & 7) < 3):
                aside = (8 * column - x) * run_y - (8 * row - y) * run_x
                if aside <= limit and 0 - aside <= limit:
                    scores[cell] = (scores[cell] * keep) >> 4
    return 0


class Locator:
    """Call `survey`, then `next_anchor` for each pixel `x`, `y` to try. A cell is CELL << octave wide."""

    def __init__(self, width: int, height: int, octave: int) -> None:
        self.octave = octave
        self.x = self.y = self.across_x = self.across_y = 0
        self.score = self.strength = self.sector = self._cell = 0
        self._width = width
        self._scale = scale = 1 << octave
        self._size = size = CELL * scale
        self.columns = (width - scale) // size
        self.rows = (height - scale) // size
        self._left = (width - scale) % size // 2
        self._top = (height - scale) % size // 2
        self.stride = self.columns + 2 * _REACH
        cells = self.stride * (self.rows + 2 * _REACH)
        self.scores = bytearray(cells)
        self.sectors = bytearray(cells)
        self._queue = zeros("i", _SCORES + cells)
        self._offsets = sample_offsets(width, scale)
        self._vectors = zeros("i", cells)
        for cell in range(cells):
            self._vectors[cell] = (NO_VOTES << 16) | NO_VOTES
        self._steps = zeros("i", _SECTORS * _REACH)
        for slot in range(_SECTORS * _REACH):
            x, y = _FARTHEST[slot // _REACH]
            thirds = slot % _REACH + 1
            self._steps[slot] = abs((y * thirds + 1) // 3 * self.stride + (x * thirds + 1) // 3)

    def survey(self, frame: object) -> None:
        vectors = self._vectors
        corner = _REACH * self.stride + _REACH
        for row in range(self.rows):
            first = corner + row * self.stride
            pixel = (self._top + row * self._size) * self._width + self._left
            vote_row(
                frame, pixel, self._offsets, vectors, first, first + self.columns, self._scale, self._width
            )
        clear(self._queue, _SCORES)
        for row in range(self.rows):
            first = corner + row * self.stride
            stop = first + self.columns
            down = row - self.rows // 2
            _score_row(vectors, first, stop, self.scores, self.sectors, self._steps, self._queue, down)
        self.score = _SCORES - 1

    def next_anchor(self) -> bool:
        """Sets `score`, which no later anchor exceeds, and `strength`: the score, had it not been for aim."""
        cell = self._cell = _pop(self._queue, self.scores, self.score)
        self.score = self.scores[cell]  # cell 0 is on the border, and scores nothing
        column = cell % self.stride - _REACH
        row = cell // self.stride - _REACH
        self.x = self._left + column * self._size + self._size // 2
        self.y = self._top + row * self._size + self._size // 2
        # This undoes the bonus that _score_row gave.
        column -= self.columns // 2
        row -= self.rows // 2
        near = max(0, _AIM * _AIM - column * column - row * row)
        self.strength = self.score * _AIM * _AIM // (_AIM * _AIM + near)
        return cell > 0

    def find_direction(self) -> None:
        """Sets a vector of length 4096 across the teeth of the comb at the anchor."""
        self.sector = self.sectors[self._cell]
        self._turn_to(self._vectors[self._cell] + self._neighbours(0) + self._neighbours(1))

    def _neighbours(self, nearness: int) -> int:
        step = self._steps[_REACH * self.sector + nearness]
        return self._vectors[self._cell + step] + self._vectors[self._cell - step]

    def _turn_to(self, total: int) -> None:
        """From the sum of 5 vectors."""
        x = ((total >> 16) - 5 * NO_VOTES) << 3
        y = ((total & 0xFFFF) - 5 * NO_VOTES) << 3
        # Halving the angle: a vector plus its own length along the x axis bisects the two.
        size = length(x, y) or 1
        if x < 0:
            x, y = y, size - x
        else:
            x += size
        size = length(x, y)
        self.across_x = (x << 12) // size
        self.across_y = (y << 12) // size

    def mark_down_anchor(self) -> None:
        x = self._cell % self.stride * CELL
        _mark_down(self, x, self._cell // self.stride * CELL, 0, 0, _ANCHOR_REACH, _ANCHOR_KEEPS)

    def mark_down(self, x: int, y: int, to_x: int, to_y: int, reach: int, keep: int) -> None:
        """Leaves the cells within `reach` pixels of a line `keep` 16ths of their scores.

        Unless it keeps nothing, it spares cells whose direction is not the latest anchor's.
        """
        octave = self.octave
        corner = _REACH * CELL - CELL // 2
        _mark_down(
            self,
            ((x - self._left) >> octave) + corner,
            ((y - self._top) >> octave) + corner,
            max(-8192, min((to_x - x) >> octave, 8192)),
            max(-8192, min((to_y - y) >> octave, 8192)),
            reach >> octave,
            keep,
        )
