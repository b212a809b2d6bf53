"""Drives a 128x64 SSD1306 or SH1106 over I2C, in page mode, which both have."""

from ...viper import TYPE_CHECKING, const

if TYPE_CHECKING:
    from ..board import I2C

WIDTH = const(128)
PAGES = const(8)
PAGE_ROWS = const(8)

_ADDRESSES = (0x3C, 0x3D)  # a jumper on the module chooses
_COMMANDS = b"\x00"  # the first byte of a transfer says what follows
_DATA = b"\x40"
_OFF = b"\xae"
_ON = b"\xaf"
_SET_PAGE = const(0xB0)
_SET_HIGH_COLUMN = const(0x10)
_SET_UP = (
    b"\xd5\x80"  # the clock
    b"\xa8\x3f"  # 64 rows
    b"\xd3\x00\x40"  # with no offset, from the first line of the RAM
    b"\xa1\xc8"  # turned so that the module's pins are at the top
    b"\xda\x12"  # rows are wired to alternate sides
    b"\x81\xcf"  # the contrast
    b"\xa4\xa6"  # show the RAM, not inverted
)
# Each one's own commands, which start its charge pump, and its first visible column.
_CONTROLLERS = {"ssd1306": (b"\x8d\x14\xd9\xf1\xdb\x30\x20\x02", 0), "sh1106": (b"\xad\x8b", 2)}
_NO_ANSWER = "no display answers; check its four wires"


class Oled:
    def __init__(self, bus: "I2C", controller: str) -> None:
        """Finds the display, and leaves it dark. Its RAM holds noise until each page has been written."""
        self._bus = bus
        own_commands, first_column = _CONTROLLERS[controller]
        self._set_up = _COMMANDS + _SET_UP + own_commands
        self._place = bytearray(_COMMANDS + bytes((_SET_PAGE, first_column, _SET_HIGH_COLUMN)))
        self._data = bytearray(_DATA + bytes(WIDTH))
        for address in _ADDRESSES:
            self._address = address
            try:
                self.switch(False)
                return
            except OSError:
                pass
        raise OSError(_NO_ANSWER)

    def switch(self, on: bool) -> None:
        """Also sets the controller up, in case it has lost power since."""
        self._write(self._set_up + (_ON if on else _OFF))

    def write_page(self, page: int, pixels: bytearray) -> None:
        self._place[1] = _SET_PAGE + page
        self._data[1:] = pixels
        self._write(self._place)
        self._write(self._data)

    def _write(self, data: bytes | bytearray) -> None:
        try:
            if self._bus.writeto(self._address, data) == len(data):
                return
        except OSError:
            pass
        raise OSError(_NO_ANSWER)
