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

_CELLS_WORK = const(400)  # to look among 1024 cells
_CONTRAST_WORK = const(5)  # to measure that of one


@micropython.viper
def _mark_down_like(grid: object, frame: object, contrasts: ptr32, contrast: int) -> int:
    """Returns how many contrasts it had to measure."""
    scores = ptr8(grid.scores)
    sectors = ptr8(grid.sectors)
    origin = int(grid.origin)
    sector = int(grid.sector)
    columns = int(grid.columns)
    size = int(CELL) * int(grid.scale)
    measured = 0
    for row in range(int(grid.rows)):
        first = (row + _REACH) * (columns + _REACH) + _REACH
        for cell in range(first, first + columns):
            if scores[cell] > _LEAST_LEFT and ((sectors[cell] - sector + 1) & 7) < 3:
                if contrasts[cell] == 0:
                    corner = origin + size * (row * int(grid.width) + cell - first)
                    contrasts[cell] = int(cell_contrast(frame, grid.offsets, corner)) | 1
                    measured += 1
                if 16 * contrasts[cell] > _LEAST_CONTRAST * contrast:
                    scores[cell] = _LEAST_LEFT + (((scores[cell] - _LEAST_LEFT) * _KEEP + 16) >> 5)
    return measured


class Kin:
    """Serves one locator. Call `forget` after each of its surveys."""

    def __init__(self, grid: Locator) -> None:
        self._grid = grid
        self._contrasts = zeros("i", len(grid.scores))  # each is 0 until it is measured
        self._is_stale = False

    def forget(self) -> None:
        self._is_stale = True

    def mark_down(self, frame: object) -> int:
        """The kin of the latest anchor. Returns the work that it took."""
        if self._is_stale:
            clear(self._contrasts, len(self._contrasts))
            self._is_stale = False
        measured: int = _mark_down_like(self._grid, frame, self._contrasts, self._anchor_contrast(frame))
        return _CELLS_WORK * self._grid.rows * self._grid.columns // 1024 + _CONTRAST_WORK * measured

    def _anchor_contrast(self, frame: object) -> int:
        grid = self._grid
        half = CELL * grid.scale // 2
        contrast: int = cell_contrast(frame, grid.offsets, (grid.y - half) * grid.width + grid.x - half)
        return contrast
