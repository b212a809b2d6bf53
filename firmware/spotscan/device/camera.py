"""The board's camera, opened when needed, with a scanner and a meter of its size."""

import gc

from ..scanner import Scanner
from .board import Board
from .exposure import Exposure
from .faults import describe
from .meter import Meter

TYPE_CHECKING = False

if TYPE_CHECKING:
    from .board import Frame


class CameraError(Exception):
    """The camera failed and has been closed. The next capture opens it anew."""


class Camera:
    scanner: Scanner
    meter: Meter

    def __init__(self, board: Board) -> None:
        self._board = board
        self.exposure = Exposure(board)
        self.is_open = False
        self.size = (0, 0)
        self.change = 0  # percent of the view, between the last two frames
        self.wants_short_exposure = True
        self._has_short_exposure = False

    def capture(self, fresh: bool = False) -> "Frame":
        """A frame, valid until the next call. A fresh one was taken after this call began."""
        try:
            if not self.is_open:
                self._open()
            if self._has_short_exposure != self.wants_short_exposure:
                self.exposure.take_over(self.wants_short_exposure)
                self._has_short_exposure = self.wants_short_exposure
            if fresh:
                self._board.capture()
            frame = self._board.capture()
            change = self.meter.measure(frame)
            self.change = change if self.exposure.is_settled() else 0
            return frame
        except MemoryError:
            raise
        except Exception as error:
            raise self._failure(error)

    def adapt_exposure(self, may_look: bool) -> None:
        try:
            self.exposure.adapt(self.meter, may_look)
        except (OSError, RuntimeError, ValueError) as error:
            raise self._failure(error)

    def close(self) -> None:
        self.is_open = False
        try:
            self._board.close_camera()
        except Exception:
            pass  # a camera that has failed may fail to close too; opening it is the test

    def _open(self) -> None:
        self.close()  # an attempt that ran out of memory may have left it half open
        size = self._board.open_camera()
        if size != self.size:
            gc.collect()
            self.scanner = Scanner(*size)
            self.meter = Meter(*size)
            self.size = size
        self._has_short_exposure = False
        self.is_open = True

    def _failure(self, error: Exception) -> CameraError:
        self.close()
        return CameraError(describe(error))
