"""Marks down the cells that look like an anchor which failed, since clutter repeats itself.

Only a Scanner needs this, so it is loaded when the first one is made. A Tracker remembers failures instead.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr32
from .arithmetic import clear, zeros
from .locate import Locator
from .orientation import CELL, cell_contrast

if TYPE_CHECKING:
    from ..viper import object

# The locator's, repeated since viper would have to look an imported name up at each use.
_REACH = const(3)
_LEAST_LEFT = const(12)

_KEEP = const(20)  # 32nds of what a score has above the least
_LEAST_CONTRAST = const(9)  # kin have the anchor's direction, and over this many 16ths of its contrast

_CELLS_WORK = const(410)  # to look among 1024 cells, or to clear their contrasts
_COMPARISON_WORK = const(1)  # for a cell that has the anchor's direction
_CONTRAST_WORK = const(10)  # to measure that of one


@micropython.viper
def _mark_down_like(grid: object, frame: object, contrasts: ptr32, contrast: int) -> int:
    """Returns the work of the cells that it compared."""
    scores = ptr8(grid.scores)
    sectors = ptr8(grid.sectors)
    origin = int(grid.origin)
    sector = int(grid.sector)
    columns = int(grid.columns)
    size = int(CELL) * int(grid.scale)
    work = 0
    for row in range(int(grid.rows)):
        first = (row + _REACH) * (columns + _REACH) + _REACH
        for cell in range(first, first + columns):
            if scores[cell] > _LEAST_LEFT and ((sectors[cell] - sector + 1) & 7) < 3:
                work += _COMPARISON_WORK
                if contrasts[cell] == 0:
                    corner = origin + size * (row * int(grid.width) + cell - first)
                    contrasts[cell] = int(cell_contrast(frame, grid.offsets, corner)) | 1
                    work += _CONTRAST_WORK
                if 16 * contrasts[cell] > _LEAST_CONTRAST * contrast:
                    scores[cell] = _LEAST_LEFT + (((scores[cell] - _LEAST_LEFT) * _KEEP + 16) >> 5)
    return work


def _anchor_corner(grid: Locator) -> int:
    half = (CELL * grid.scale) // 2
    return ((grid.y - half) * grid.width) + grid.x - half


class Kin:
    """Serves one locator. Call `forget` after each of its surveys."""

    def __init__(self, grid: Locator) -> None:
        self._grid = grid
        self._contrasts = zeros("i", len(grid.scores))  # each is 0 until it is measured
        self._is_stale = False
        self._pass_work = (_CELLS_WORK * grid.rows * grid.columns) // 1024

    def forget(self) -> None:
        self._is_stale = True

    def mark_down(self, frame: object) -> int:
        """The kin of the latest anchor. Returns the work that it took."""
        work = self._pass_work
        if self._is_stale:
            work += self._pass_work
            clear(self._contrasts, len(self._contrasts))
            self._is_stale = False
        contrast = cell_contrast(frame, self._grid.offsets, _anchor_corner(self._grid))
        work += _mark_down_like(self._grid, frame, self._contrasts, contrast)
        return work
