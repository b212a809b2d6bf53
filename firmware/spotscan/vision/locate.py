"""Finds the places where a frame looks like a comb, and hands them out best first.

An edge agrees with its neighbours along its own length; only a comb agrees with them across. Stripes and
wood grain agree both ways, so a cell scores what it has across less what it has along.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16, ptr32
from .arithmetic import length, zeros
from .orientation import CELL, FAINT_LOOK, NO_VOTES, sample_offsets, vote
from .place import Band
from .work import CELL_WORK

if TYPE_CHECKING:
    from ..viper import object

_MARGIN = const(4)  # pixels; no whole code has its axis this near the frame's edge
_LEAST_VOTES = const(25)  # a shorter vector has no direction worth following
_LEAST_SCORE = const(16)  # noise alone seldom reaches it
_LEAST_LEFT = const(12)  # an anchor that is marked down below this is not tried
_SCORES = const(256)  # a perfect comb scores under half of this
# People aim, so a score is doubled at the centre of the frame, and less so out to this many cells from it.
_AIM = const(16)
_LEAST_AIMED_SCORE = const(80)
_AIMED_AT = const(3)  # an anchor within this many cells of the centre is never dropped for being weak

# The cells round an anchor that failed are marked down, not ruled out: on a code, another may do better.
_ANCHOR_REACH = const(44)  # 8ths of a cell
_ANCHOR_KEEPS = const(11)  # 16ths of a score

_REACH = const(3)  # cells to each side that are asked to agree, and so the width of the border round the rows
_FIRST_CENTRE = const(8 * _REACH - 4)  # of the first cell within the border, in 8ths of a cell
_LONGEST_RUN = const(8192)
_WIDE_PARTS = const(0xFF00FF)  # a vector with 16 bits a part, so that several can be added
# Above a cell's sector, its byte holds the 256ths of its score that failures in earlier frames cost it.
_FAILURE_MASK = const(0xF8)
_SECTORS = const(8)  # of a half turn
# The farthest neighbour in each sector: cells to the right, plus 3, and cells down.
_FARTHEST_RIGHT = b"\6\6\6\4\3\2\0\0"
_FARTHEST_DOWN = b"\0\1\3\3\3\3\3\1"
_COSINES = b"\x20\x1b\x10\x05\x00\x05\x10\x1b"  # of each sector's doubled angle: 16ths, plus 16


@micropython.viper
def _score(grid: object, memory: int, look: int) -> int:
    """Scores each cell, notes the peak of each row, and returns how many cells had a direction."""
    vectors = ptr16(grid.vectors)
    scores = ptr8(grid.scores)
    sectors = ptr8(grid.sectors)
    steps = ptr32(grid.steps)
    cosines = ptr8(_COSINES)
    none = int(NO_VOTES)
    # A blank cell forgets its failures, unless this look may merely have skipped it.
    forgets = 0 if look == int(FAINT_LOOK) else 1
    columns = int(grid.columns)
    rows = int(grid.rows)
    count = 0
    for row in range(rows):
        down = row - (rows >> 1)
        cell = (row + _REACH) * (columns + _REACH) + _REACH
        stop = cell + columns
        middle = (cell + stop) >> 1
        peak = 0
        while cell < stop:
            total = vectors[cell]
            cosine = (total >> 8) - none
            sine = (total & 255) - none
            score = sector = 0
            if cosine * cosine + sine * sine >= _LEAST_VOTES * _LEAST_VOTES:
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
                count += 1
                # A sum of running sums weighs the cell 4 and its neighbours 3, 2 and 1: 16 in all.
                running = total = ((total << 8) | total) & _WIDE_PARTS
                for slot in range(_REACH * sector, _REACH * sector + _REACH):
                    ahead = vectors[cell + steps[slot]]
                    behind = vectors[cell - steps[slot]]
                    running += (((ahead << 8) | ahead) & _WIDE_PARTS) + (
                        ((behind << 8) | behind) & _WIDE_PARTS
                    )
                    total += running
                cosine = cosines[sector] - 16
                sine = cosines[(sector + 6) & 7] - 16
                zero = none * (cosine + sine)
                score = ((total >> 16) * cosine + (total & 0xFFFF) * sine - 16 * zero) >> 8
                # On each side only the cell that agrees least counts, since codes on a sheet have gaps.
                nearest = _REACH * (sector ^ 4)
                side = 1
                while side >= -1 and 2 * score >= _LEAST_SCORE:
                    least = _SCORES
                    slot = nearest + _REACH
                    while least > 0 and slot > nearest:
                        slot -= 1
                        total = vectors[cell + side * steps[slot]]
                        along = ((total >> 8) * cosine + (total & 255) * sine - zero) >> 4
                        if along < least:
                            least = along
                    if least > 0:
                        score -= least
                    side -= 2
                near = _AIM * _AIM - down * down - (cell - middle) * (cell - middle)
                if near > 0:
                    score += score * near // (_AIM * _AIM)
            if score >= _LEAST_SCORE:
                failure = ((sectors[cell] & _FAILURE_MASK) * memory) >> 4
                sectors[cell] = (failure & _FAILURE_MASK) | sector
                score -= ((score - _LEAST_SCORE) * failure) >> 8
                peak = score if score > peak else peak
            else:
                score = 0
                if forgets:
                    sectors[cell] = 0
            scores[cell] = score
            cell += 1
        ptr8(grid.peaks)[row] = peak
    return count


@micropython.viper
def _best_cell(scores: ptr8, peaks: ptr8, rows: int, stride: int) -> int:
    """The cell with the best score. No cell of a row exceeds its peak, which is lowered only when need be."""
    while True:
        row = 0
        for other in range(rows):
            if peaks[other] > peaks[row]:
                row = other
        cell = (row + _REACH) * stride
        for other in range(cell, cell + stride):
            if scores[other] > scores[cell]:
                cell = other
        if scores[cell] == peaks[row]:
            return cell
        peaks[row] = scores[cell]


@micropython.viper
def _mark_down(grid: object, x: int, y: int, reach: int, keep: int) -> int:
    """Along the grid's run from (x, y). Lengths are in 8ths of a cell, from the centre of its first."""
    run_x = int(grid.run_x)
    run_y = int(grid.run_y)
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
                    if keep:
                        failure = 255 - (((255 - sectors[cell]) * keep) >> 4)
                        sectors[cell] = (failure & _FAILURE_MASK) | (sectors[cell] & 7)
    return 0


@micropython.viper
def _drop_weak(grid: object, least: int, spared: int, least_spared: int) -> int:
    """Spares those within `spared` cells of the centre, if they score `least_spared` or more."""
    scores = ptr8(grid.scores)
    peaks = ptr8(grid.peaks)
    columns = int(grid.columns)
    rows = int(grid.rows)
    for row in range(rows):
        if peaks[row] == 0:
            continue
        peak = 0
        down = row - (rows >> 1)
        first = (row + _REACH) * (columns + _REACH) + _REACH
        for cell in range(first, first + columns):
            if scores[cell]:
                aside = cell - first - (columns >> 1)
                far = down * down + aside * aside
                bonus = 2 * _AIM * _AIM - far if far < _AIM * _AIM else _AIM * _AIM
                if _AIM * _AIM * scores[cell] < least * bonus and (
                    far > spared * spared or scores[cell] < least_spared
                ):
                    scores[cell] = 0
                elif scores[cell] > peak:
                    peak = scores[cell]
        peaks[row] = peak
    return 0


class Locator:
    """Call `survey`, then `next_anchor` for each pixel `x`, `y` to try. A cell is CELL << octave wide."""

    def __init__(self, width: int, height: int, octave: int) -> None:
        self.octave = octave
        self.x = self.y = self.across_x = self.across_y = self.run_x = self.run_y = 0
        self.score = self.strength = self.sector = self._cell = 0
        self.is_aimed_at = False
        self.width = width
        self.scale = scale = 1 << octave
        self._size = size = CELL * scale
        self.columns = (width - 2 * (scale + _MARGIN)) // size
        self.rows = (height - 2 * (scale + _MARGIN)) // size
        self._left = (width - 2 * scale - self.columns * size) // 2
        self._top = (height - 2 * scale - self.rows * size) // 2
        self.origin = self._top * width + self._left  # the first cell's first pixel
        self.stride = self.columns + _REACH
        cells = self.stride * (self.rows + 2 * _REACH) + _REACH
        self.scores = bytearray(cells)
        self.sectors = bytearray(cells)
        self.peaks = bytearray(self.rows)
        self.offsets = sample_offsets(width, scale)
        self.vectors = zeros("H", cells)
        for cell in range(cells):
            self.vectors[cell] = (NO_VOTES << 8) | NO_VOTES
        self.steps = zeros("i", _SECTORS * _REACH)
        for slot in range(_SECTORS * _REACH):
            x = _FARTHEST_RIGHT[slot // _REACH] - _REACH
            y = _FARTHEST_DOWN[slot // _REACH]
            thirds = slot % _REACH + 1
            self.steps[slot] = abs((y * thirds + 1) // 3 * self.stride + (x * thirds + 1) // 3)

    def survey(self, frame: object, memory: int, look: int) -> int:
        """Scores the cells, and keeps `memory` 16ths of their failures in earlier frames.

        Returns the work that it took, beyond what a blank frame takes.
        """
        vote(frame, self.origin, self, _REACH, look)
        self.score = _SCORES - 1
        count: int = _score(self, memory, look)
        return CELL_WORK * count

    def next_anchor(self) -> bool:
        """Sets `score`, which no later anchor exceeds, and `strength`: the score, had it not been for aim."""
        cell = self._cell = _best_cell(self.scores, self.peaks, self.rows, self.stride)
        self.score = self.scores[cell] if self.scores[cell] >= _LEAST_LEFT else 0
        self.scores[cell] = min(self.score, 1)  # not 0, or a failure here would go unmarked
        column = cell % self.stride - _REACH
        row = cell // self.stride - _REACH
        self.x = self._left + column * self._size + self._size // 2
        self.y = self._top + row * self._size + self._size // 2
        # This undoes the bonus that _score gave.
        column -= self.columns // 2
        row -= self.rows // 2
        near = max(0, _AIM * _AIM - column * column - row * row)
        self.is_aimed_at = near >= _AIM * _AIM - _AIMED_AT * _AIMED_AT and self.score >= _LEAST_AIMED_SCORE
        self.strength = self.score * _AIM * _AIM // (_AIM * _AIM + near)
        return self.score > 0

    def find_direction(self) -> None:
        """Sets a vector of length 4096 across the teeth of the comb at the anchor."""
        self.sector = self.sectors[self._cell] & 7
        self._turn_to(self._wide(self._cell) + self._neighbours(0) + self._neighbours(1))

    def _wide(self, cell: int) -> int:
        return ((self.vectors[cell] << 8) | self.vectors[cell]) & _WIDE_PARTS

    def _neighbours(self, nearness: int) -> int:
        step = self.steps[_REACH * self.sector + nearness]
        return self._wide(self._cell + step) + self._wide(self._cell - step)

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
        self.run_x = self.run_y = 0
        _mark_down(
            self,
            self._cell % self.stride * CELL,
            self._cell // self.stride * CELL,
            _ANCHOR_REACH,
            _ANCHOR_KEEPS,
        )

    def drop_weak(self, least_strength: int) -> None:
        _drop_weak(self, least_strength, _AIMED_AT, _LEAST_AIMED_SCORE)

    def drop_beyond(self, radius: int) -> None:
        """Keeps only the cells within so many pixels of the centre."""
        _drop_weak(self, _SCORES, radius // self._size, 0)

    def mark_down(self, band: Band, keep: int) -> None:
        """Leaves the cells in a band `keep` 16ths of their scores.

        Unless it keeps nothing, it spares cells whose direction is not the latest anchor's.
        """
        x = ((band.x - self._left) >> self.octave) + _FIRST_CENTRE
        y = ((band.y - self._top) >> self.octave) + _FIRST_CENTRE
        self.run_x = max(-_LONGEST_RUN, min((band.to_x - band.x) >> self.octave, _LONGEST_RUN))
        self.run_y = max(-_LONGEST_RUN, min((band.to_y - band.y) >> self.octave, _LONGEST_RUN))
        _mark_down(self, x, y, band.reach >> self.octave, keep)
