"""All that the scanner knows of its hardware."""

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import TypeAlias

    Frame: TypeAlias = bytes | bytearray | memoryview


class Board:
    """What a driver provides. Any method may raise: the loop reports it and tries again."""

    name: str
    folder: str  # holds the settings and stored scans; ends in "/"

    def open_camera(self) -> tuple[int, int]:
        """Starts the camera afresh, with its own exposure control. Gives the frames' width and height."""
        raise NotImplementedError

    def close_camera(self) -> None:
        """Releases the camera, in whatever state it is."""

    def capture(self) -> "Frame":
        """The camera's own buffer, valid until the next call. It may hold one frame taken earlier."""
        raise NotImplementedError

    def expose(self, microseconds: int, gain: int) -> None:
        """Fixes the exposure, if the camera can. A time of 0 hands control back to the camera."""

    def receive(self) -> int:
        """The console's next byte, or -1 if none waits."""
        raise NotImplementedError

    def can_send(self) -> bool:
        """False if the console is known to be full."""
        raise NotImplementedError

    def send(self, data: bytes) -> None:
        """Writes to the console, with no change to line endings."""
        raise NotImplementedError

    def set_up(self, part: str, how: str) -> None:
        """Claims the pins of "button", "led", "buzzer", "lamp" or "uart". `how` is as in the settings."""
        raise NotImplementedError

    def switch(self, part: str, on: bool) -> None:
        """Drives "led", "buzzer" or "lamp", if it is set up."""
        raise NotImplementedError

    def is_pressed(self) -> bool:
        raise NotImplementedError

    def send_uart(self, data: bytes) -> None:
        """Writes to the UART, if it is set up."""
        raise NotImplementedError

    def feed_watchdog(self) -> None:
        """The first call starts the watchdog, which only a hard reset stops."""
        raise NotImplementedError
