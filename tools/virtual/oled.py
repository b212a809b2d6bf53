"""What an SSD1306 or an SH1106 on a 128x64 module shows, given the I2C transfers that it has had.

It was written from the controllers' command sets, and the tests check it against the bytes of luma.oled.
"""

import random

from PIL import Image

WIDTH, HEIGHT = 128, 64
CONTROLLERS = ("ssd1306", "sh1106")

_PAGES = HEIGHT // 8
_ONLY_ONE = 0x80  # bits of a control byte: another control byte follows the next byte
_IS_DATA = 0x40
_HORIZONTAL, _VERTICAL, _PAGE_MODE = range(3)
_SHARED_ARGUMENTS = dict.fromkeys((0x81, 0xA8, 0xD3, 0xD5, 0xD9, 0xDA, 0xDB), 1)
_ARGUMENTS = {
    "ssd1306": _SHARED_ARGUMENTS | {0x20: 1, 0x21: 2, 0x22: 2, 0x8D: 1},
    "sh1106": _SHARED_ARGUMENTS | {0xAD: 1},
}
_RAM_COLUMNS = {"ssd1306": 128, "sh1106": 132}


class Controller:
    """Starts as at power-on: off, in page mode, and with noise in its RAM."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._columns = _RAM_COLUMNS[name]
        noise = random.Random(0)
        self._ram = [bytearray(noise.randbytes(self._columns)) for _ in range(_PAGES)]
        self._command: list[int] = []  # its arguments may come in a later transfer
        self._mode = _PAGE_MODE
        self._page = self._column = self._start_line = self._offset = 0
        self._column_range, self._page_range = (0, WIDTH - 1), (0, _PAGES - 1)
        self._rows = HEIGHT
        self._has_supply = name == "sh1106"  # its converter starts on, and the other's charge pump off
        self._is_on = self._is_inverted = self._is_all_lit = False
        self._are_columns_remapped = self._are_rows_remapped = False
        self._are_rows_alternate = True

    @property
    def is_lit(self) -> bool:
        return self._is_on and self._has_supply

    def take(self, transfer: bytes) -> None:
        """The bytes that follow the address."""
        while transfer:
            control = transfer[0]
            end = 2 if control & _ONLY_ONE else len(transfer)
            for byte in transfer[1:end]:
                (self._take_data if control & _IS_DATA else self._take_command)(byte)
            transfer = transfer[end:]

    def picture(self) -> Image.Image:
        """As it is seen with the module's pins at the top, which needs both remappings."""
        picture = Image.new("1", (WIDTH, HEIGHT))
        margin = (self._columns - WIDTH) // 2
        for driven in range(self._rows if self.is_lit else 0):
            line = (driven + self._start_line + self._offset) % HEIGHT
            y = driven if self._are_rows_remapped else HEIGHT - 1 - driven
            if not self._are_rows_alternate:  # the panel is wired for alternate ones
                y = (2 * y) % HEIGHT + (2 * y) // HEIGHT
            visible = self._ram[line // 8][margin : margin + WIDTH]
            for x, byte in enumerate(visible if self._are_columns_remapped else reversed(visible)):
                is_set = bool((byte >> (line % 8)) & 1)
                picture.putpixel((x, y), 255 * (self._is_all_lit or is_set != self._is_inverted))
        return picture

    def _take_command(self, byte: int) -> None:
        self._command.append(byte)
        if len(self._command) > _ARGUMENTS[self.name].get(self._command[0], 0):
            command, self._command = self._command, []
            self._carry_out(command)

    def _carry_out(self, command: list[int]) -> None:
        match command:
            case [0x20, mode]:
                self._mode = mode & 3
            case [0x21, first, last]:
                self._column_range, self._column = (first, last), first
            case [0x22, first, last]:
                self._page_range, self._page = (first, last), first
            case [0x8D, pump]:
                self._has_supply = bool(pump & 4)
            case [0xAD, converter]:
                self._has_supply = bool(converter & 1)
            case [0xA8, ratio]:
                self._rows = (ratio % HEIGHT) + 1
            case [0xD3, offset]:
                self._offset = offset
            case [0xDA, wiring]:
                self._are_rows_alternate = bool(wiring & 0x10)
            case [0xA0 | 0xA1 as code]:
                self._are_columns_remapped = code == 0xA1
            case [0xA4 | 0xA5 as code]:
                self._is_all_lit = code == 0xA5
            case [0xA6 | 0xA7 as code]:
                self._is_inverted = code == 0xA7
            case [0xAE | 0xAF as code]:
                self._is_on = code == 0xAF
            case [0xC0 | 0xC8 as code]:
                self._are_rows_remapped = code == 0xC8
            case [code] if 0x40 <= code <= 0x7F:
                self._start_line = code - 0x40
            case [code] if self._mode == _PAGE_MODE:
                self._move_in_page_mode(code)

    def _move_in_page_mode(self, code: int) -> None:
        if code <= 0x0F:
            self._column = (self._column & 0xF0) | code
        elif code <= 0x1F:
            self._column = (self._column & 0x0F) | ((code & 0x0F) << 4)
        elif 0xB0 <= code <= 0xB7:
            self._page = code - 0xB0

    def _take_data(self, byte: int) -> None:
        if self._column < self._columns:
            self._ram[self._page][self._column] = byte
        if self._mode == _PAGE_MODE:
            self._column = self._column + 1 if self.name == "sh1106" else (self._column + 1) % WIDTH
            return
        next_column, next_page = _next(self._column, self._column_range), _next(self._page, self._page_range)
        ends_row, ends_column = next_column <= self._column, next_page <= self._page
        if self._mode == _HORIZONTAL or ends_column:
            self._column = next_column
        if self._mode == _VERTICAL or ends_row:
            self._page = next_page


def _next(place: int, limits: tuple[int, int]) -> int:
    return place + 1 if place < limits[1] else limits[0]
