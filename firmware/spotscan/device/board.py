"""All that the scanner knows of its hardware. Only the type checker reads this file; no board gets it."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

Frame: TypeAlias = bytes | bytearray | memoryview


class Stream(Protocol):
    """A TCP connection that never blocks. Where it would have to, it gives None."""

    def write(self, data: memoryview) -> int | None: ...

    def readinto(self, buffer: bytearray) -> int | None: ...

    def close(self) -> None: ...


class Radio(Protocol):
    def join(self, name: bytes, password: bytes) -> None:
        """Starts the radio if need be, and an attempt to join a network. It does not wait for the outcome."""

    def state(self) -> str:
        """One of "joined", "joining", "absent", "refused" and "failed"."""

    def leave(self) -> None:
        """Ends the attempt, or leaves the network."""

    def switch_off(self) -> None:
        """An ESP32's radio still keeps some of the internal RAM that it took."""

    def reset_board(self) -> None: ...

    def identity(self) -> str:
        """Its hardware address, as 12 hex digits."""

    def look_up(self, host: str, port: int) -> object:
        """An address for `dial`. It blocks, unless `host` is an IP address."""

    def dial(self, address: object) -> Stream:
        """Starts to connect, and does not wait."""


class I2C(Protocol):
    def writeto(self, address: int, data: bytes | bytearray) -> int:
        """Gives how many bytes were acknowledged. It never waits long."""


class Keyboard(Protocol):
    is_connected: bool  # a PC has taken it up
    was_cut_off: bool  # the PC dropped it with keys still to come
    lights: bytearray  # one byte, as the PC last set it
    unsent: int  # how many reports the PC has yet to take

    def send(self, reports: Sequence[bytes]) -> None:
        """Starts sending them. It needs `unsent` to be 0."""

    def advance(self) -> None:
        """Tries again to send a report that the USB stack has refused."""


class Board(Protocol):
    """What a driver provides. Any method may raise: the loop reports it and tries again."""

    name: str
    image_fault: str  # what is wrong with the MicroPython image, or ""
    features: list[str]  # the optional ones that are installed
    absent_features: dict[str, str]  # the others, each with the reason
    card_features: list[str]  # those that were installed on an SD card

    folder: str  # the root of the internal flash; like the folders below, it ends in "/"
    settings_folders: list[str]  # each gets a copy of the settings
    store_folders: list[str]  # each gets a copy of the stored scans
    root_store_risk: str  # a warning against storing scans in `folder`, or ""
    is_usb_drive: bool  # a PC may mount the disk

    sensor_name: str
    sensor: dict[str, int]  # its entry in boards/sensors.py, or empty if it has none
    early_frames: int  # how many of the next frames may have begun before they were asked for
    camera_lacks_memory: bool  # that is why it last failed to open
    has_noise: bool  # no two frames are alike

    usual_model: dict[str, Any]  # its entry in boards/models.py
    # From the next `set_up` on: entries that replace the model's, and why some parts cannot be set up.
    pins: tuple[dict[str, Any], dict[str, str]]

    def open_camera(self) -> tuple[int, int]:
        """Starts the camera afresh, with its own exposure control. Gives the frames' width and height."""

    def close_camera(self) -> None:
        """Releases the camera, in whatever state it is."""

    def capture(self) -> Frame:
        """The camera's own buffer, valid until the next call of this method or of `expose`."""

    def expose(self, microseconds: int, gain: int) -> None:
        """Fixes the exposure of a sensor that has an entry. A time of 0 hands control back to the camera."""

    def receive(self) -> int:
        """The console's next byte, or -1 if none waits."""

    def can_send(self) -> bool:
        """False if the console is known to be full."""

    def send(self, data: bytes) -> None:
        """Writes to the console, with no change to line endings."""

    def set_up(self, part: str, how: str) -> None:
        """Claims or frees "button", "led", "error_led", "buzzer", "lamp" or "uart". `how` is a setting."""

    def switch(self, part: str, on: bool) -> None:
        """Drives "led", "error_led", "buzzer" or "lamp", if it is set up."""

    def is_pressed(self) -> bool:
        """Whether the button is down."""

    def send_uart(self, data: bytes) -> None:
        """Writes to the UART, if it is set up."""

    def make_radio(self) -> Radio:
        """Leaves it switched off."""

    def open_display_bus(self) -> I2C:
        """Claims the display's two pins."""

    def open_keyboard(self) -> Keyboard:
        """The first call adds a keyboard to the USB port, which stays until a reset."""

    def feed_watchdog(self) -> None:
        """The first call starts the watchdog, which only a hard reset stops."""
