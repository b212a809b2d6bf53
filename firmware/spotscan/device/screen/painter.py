"""Brings the display up to date in steps, none of which writes more than one page."""

from ...viper import TYPE_CHECKING, const
from ..clock import Countdown
from .oled import PAGES, WIDTH, Oled

if TYPE_CHECKING:
    from .layout import Strip

_REFRESH_MS = const(1000)
_PAGES_A_STEP = const(2)  # are compared, at most


class Painter:
    def __init__(self, oled: Oled) -> None:
        self._oled = oled
        self._pages = [bytearray(WIDTH) for _ in range(PAGES)]
        self._unknown = list(range(PAGES))  # the pages of which the display may hold something else
        self._strips: list[Strip] = []
        self._next_page = PAGES
        self._is_lit = False
        self._refresh_pause = Countdown(_REFRESH_MS)
        self._refreshed = 0

    def show(self, strips: "list[Strip]") -> None:
        self._strips, self._next_page = strips, 0

    def is_drawing(self) -> bool:
        return self._next_page < PAGES

    def step(self, is_wanted: bool) -> None:
        """A dark display is lit only once its picture is whole."""
        if self._is_lit and not is_wanted:
            self._switch(False)
        elif self._draw_changed_page():
            pass
        elif is_wanted and not self._is_lit:
            self._switch(True)
        elif not self._refresh_pause.is_running():
            self._refresh()

    def _switch(self, on: bool) -> None:
        self._oled.switch(on)
        self._is_lit = on

    def _draw_changed_page(self) -> bool:
        """Returns whether there was work to do."""
        if not self.is_drawing():
            return False
        for page in range(self._next_page, min(self._next_page + _PAGES_A_STEP, PAGES)):
            pixels = bytearray(WIDTH)
            for strip in self._strips:
                strip.draw(page, pixels)
            is_changed = pixels != self._pages[page] or page in self._unknown
            if is_changed:
                self._oled.write_page(page, pixels)
                self._pages[page] = pixels
                if page in self._unknown:
                    self._unknown.remove(page)
            self._next_page += 1
            if is_changed:
                break
        if not self.is_drawing():
            self._strips.clear()
        return True

    def _refresh(self) -> None:
        """Sends the set-up and each page again in turn.

        That notices a display that was pulled out, and mends one that lost its power for a moment.
        """
        self._refresh_pause.start(_REFRESH_MS)
        self._refreshed = (self._refreshed + 1) % (PAGES + 1)
        if self._refreshed < PAGES:
            self._oled.write_page(self._refreshed, self._pages[self._refreshed])
        else:
            self._switch(self._is_lit)
