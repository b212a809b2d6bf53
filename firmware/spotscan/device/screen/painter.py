"""Brings the display up to date in steps, each of which takes about as long as writing one page."""

from ...viper import TYPE_CHECKING, const
from ..clock import Countdown, since, ticks_ms
from .oled import PAGES, WIDTH, Oled

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from .layout import Strip

_STEP_MS = const(5)  # of drawing
_BEFORE_WRITING_MS = const(1)  # after more drawing than this, a page waits for the next step
_REFRESH_MS = const(1000)


class Painter:
    def __init__(self, oled: Oled) -> None:
        self._oled = oled
        self._pages = [bytearray(WIDTH) for _ in range(PAGES)]
        self._unsent = list(range(PAGES))  # the pages of which the display holds something else
        self._drawing: Iterator[None] | None = None
        self._drawn = 0  # how many pages of the latest screen
        self._is_lit = False
        self._refresh_pause = Countdown(_REFRESH_MS)
        self._refreshed = 0

    def show(self, *parts: "Iterable[Strip | None]") -> None:
        self._drawing, self._drawn = self._draw(parts), 0

    def is_busy(self) -> bool:
        return self._drawn < PAGES or bool(self._unsent)

    def step(self, is_wanted: bool) -> None:
        """A dark display is lit only once its picture is whole. After an exception, `show` it again."""
        if self._is_lit and not is_wanted:
            self._switch(False)
        elif self.is_busy():
            self._draw_and_send()
        elif is_wanted and not self._is_lit:
            self._switch(True)
        elif not self._refresh_pause.is_running():
            self._refresh()

    def _switch(self, on: bool) -> None:
        self._oled.switch(on)
        self._is_lit = on

    def _draw_and_send(self) -> None:
        began = ticks_ms()
        if not self._has_page_ready():
            for _ in self._drawing or ():
                if self._has_page_ready() or since(began) >= _STEP_MS:
                    break
        if self._has_page_ready() and since(began) <= _BEFORE_WRITING_MS:
            page = self._unsent[0]
            self._oled.write_page(page, self._pages[page])
            self._unsent.pop(0)
        if self._drawn == PAGES:
            self._drawing = None  # its strips take some heap

    def _has_page_ready(self) -> bool:
        return bool(self._unsent) and self._unsent[0] < self._drawn

    def _draw(self, parts: "tuple[Iterable[Strip | None], ...]") -> "Iterator[None]":
        strips = []
        for part in parts:
            for strip in part:
                if strip:
                    strips.append(strip)
                yield
        for page in range(PAGES):
            pixels = bytearray(WIDTH)
            for strip in strips:
                yield from strip.draw(page, pixels)
            if pixels != self._pages[page] and page not in self._unsent:
                self._unsent = sorted(self._unsent + [page])
            self._pages[page] = pixels
            self._drawn = page + 1
            yield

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
