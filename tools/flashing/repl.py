"""A board's raw REPL, through mpremote."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from ..link.port import NoAnswer, closing_port, open_port

Repl = Any  # mpremote's SerialTransport, which has no type hints

_READ_SECONDS = 5
# The first may meet a board that opening the port has reset, or OpenMV 4's own soft reset after main.py.
_HANDSHAKES = 3


@contextmanager
def raw_repl(port_name: str) -> Iterator[Repl]:
    """Stops whatever the board runs, and gives it a soft reset."""
    with closing_port(open_port(port_name)) as port:
        # mpremote would assert DTR and RTS, and so stop an ESP32-CAM-MB. It gets our port instead.
        repl = SerialTransport("loop://")
        repl.serial.close()
        repl.serial = port
        port.timeout = _READ_SECONDS
        for _ in range(_HANDSHAKES):
            with suppress(TransportError), redirect_stdout(io.StringIO()):  # it prints what it did not expect
                repl.enter_raw_repl()
                break
        else:
            raise NoAnswer(
                f"no MicroPython answers on {port_name}. Press the board's reset button and try again. "
                "A new ESP32 needs a MicroPython image first, and IO0 left free: see docs/esp32.md"
            )
        try:
            yield repl
        finally:
            with suppress(OSError):
                repl.exit_raw_repl()


def hard_reset(repl: Repl) -> None:
    """OpenMV runs main.py after no other kind."""
    repl.exec_raw_no_follow("import machine, time; time.sleep_ms(100); machine.reset()")
