"""What the loop does after an exception: it reports a fault, and tries again ever more slowly."""

import gc

from ..viper import const
from .camera import CameraError
from .clock import Countdown
from .dispatcher import Dispatcher
from .faults import Faults

_FIRST_RETRY_MS = const(250)
_SLOWEST_RETRY_MS = const(2000)
_PROVEN_MS = const(3000)  # a fault is over after this long without it
_RETRIED = ("camera", "memory", "firmware")


class Recovery:
    def __init__(self, faults: Faults, outputs: Dispatcher) -> None:
        self._faults, self._outputs = faults, outputs
        self._pause = Countdown()
        self._on_trial = Countdown()
        self._retry_ms = 0  # 0 while all is well

    def is_retrying(self) -> bool:
        return self._retry_ms > 0

    def is_waiting(self) -> bool:
        return self._pause.is_running()

    def note_failure(self, error: Exception) -> None:
        """Slows down and reports the fault. Neither may fail for lack of memory."""
        if not self._retry_ms:
            self._outputs.signal(False)
        if not self._pause.is_running():
            self._retry_ms = min(max(2 * self._retry_ms, _FIRST_RETRY_MS), _SLOWEST_RETRY_MS)
            self._pause.start(self._retry_ms)
        self._on_trial.start(self._retry_ms + _PROVEN_MS)
        gc.collect()
        try:
            if isinstance(error, MemoryError):
                self._faults.report("memory", error)
            else:
                self._faults.report("camera" if isinstance(error, CameraError) else "firmware", error)
        except MemoryError:
            pass

    def note_success(self) -> None:
        if self._retry_ms and not self._on_trial.is_running():
            for part in _RETRIED:
                self._faults.clear(part)
            self._retry_ms = 0
