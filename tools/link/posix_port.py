"""pyserial's port on Linux and macOS, corrected for boards that reset easily and that come and go."""

import fcntl
import termios
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial


@contextmanager
def _termios_errors_as_os_errors() -> Iterator[None]:
    """A `termios.error` is no OSError. pyserial lets some escape, and wraps others without their number."""
    try:
        yield
    except termios.error as error:
        raise serial.SerialException(*error.args) from error
    except serial.SerialException as error:
        if isinstance(error.__context__, termios.error):
            raise serial.SerialException(*error.__context__.args) from error
        raise


class PosixPort(serial.Serial):
    """The methods with an underscore are pyserial's hooks for each platform."""

    def open(self) -> None:
        with _termios_errors_as_os_errors():
            super().open()

    def close(self) -> None:
        # A child process that is just starting shares the descriptor, and would keep the lock until its exec.
        if self.is_open:
            with suppress(OSError):
                fcntl.flock(self.fileno(), fcntl.LOCK_UN)
        super().close()

    def _reconfigure_port(self, force_update: bool = False) -> None:
        with _termios_errors_as_os_errors():
            super()._reconfigure_port(force_update)  # type: ignore[misc]

    def _update_dtr_state(self) -> None:
        # The system asserts both lines as a port opens, and pyserial would clear DTR first.
        # RTS without DTR is what resets an ESP32.
        if not self.is_open and not self.rts:
            self._update_rts_state()  # type: ignore[attr-defined]
        super()._update_dtr_state()  # type: ignore[misc]
