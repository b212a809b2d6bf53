"""The board's camera, opened when needed, with a tracker and a meter of its size."""

import gc

from ..tracker import Tracker
from ..viper import TYPE_CHECKING, const
from .console import Console
from .exposure import Exposure
from .faults import describe
from .meter import Meter

if TYPE_CHECKING:
    from .board import Board, Frame

_SWEEP_LEVELS = const(3)  # between two exposures of a sweep


class CameraError(Exception):
    """The camera failed and has been closed. The next capture opens it anew."""


class Camera:
    tracker: Tracker
    meter: Meter

    def __init__(self, board: "Board", console: Console) -> None:
        self.board = board
        self.exposure = Exposure(board, console)
        self.is_open = False
        self.size = (0, 0)
        self.change = 0  # percent of the view, between the last two frames
        self._frames_to_skip = 0

    def start_afresh(self) -> None:
        """Makes sure that nothing which the camera saw before this call leads to a read."""
        self._frames_to_skip = max(self._frames_to_skip, self.board.early_frames)
        if self.is_open:
            self.tracker.reset()

    def skip_waiting_frame(self) -> None:
        """Call it before a pause, through which a finished frame may wait in a buffer."""
        self._frames_to_skip = min(1, self.board.early_frames)

    def capture(self) -> "Frame":
        """A frame, valid until the next call or until the exposure is adapted."""
        try:
            if not self.is_open:
                self._open()
            self.exposure.follow_setting()
            while self._frames_to_skip:
                self.board.capture()
                self._frames_to_skip -= 1
            frame = self.board.capture()
            change = self.meter.measure(frame)
            self.change = change if self.exposure.is_settled() else 0
            return frame
        except Exception as error:
            raise self._failure(error)

    def adapt_exposure(self, may_look: bool) -> None:
        try:
            self.exposure.adapt(self.meter, may_look)
        except Exception as error:
            raise self._failure(error)

    def sweep(self) -> list[tuple[int, int, int]]:
        """Tries exposures from end to end, and gives the microseconds, gain and mean gray of each."""
        self.capture()
        results = []
        try:
            for time, gain in self.exposure.levels[::_SWEEP_LEVELS]:
                self.board.expose(time, gain)
                for _ in range(self.exposure.lag()):
                    self.meter.measure(self.board.capture())
                results.append((time, gain, self.meter.mean))
        finally:
            if self.exposure.levels:
                self.close()  # opening it again puts every control back
        return results

    def close(self) -> None:
        self.is_open = False
        try:
            self.board.close_camera()
        except Exception:
            pass  # a camera that has failed may fail to close too; opening it is the test

    def _open(self) -> None:
        self.close()  # an attempt that ran out of memory may have left it half open
        size = self.board.open_camera()
        if size != self.size:
            gc.collect()
            self.tracker = Tracker(*size)
            self.meter = Meter(*size)
            self.size = size
        self.tracker.reset()
        self.exposure.restart()
        self.is_open = True

    def _failure(self, error: Exception) -> Exception:
        if isinstance(error, MemoryError):
            return error
        self.close()
        return CameraError(describe(error))
