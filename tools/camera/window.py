"""A live view of the camera, with each code outlined and named."""

import math
import time
from collections.abc import Callable
from contextlib import suppress

from ..cards import geometry
from ..errors import UserError
from ..pictures.finding import Code
from ..video.frames import Frame

try:
    import tkinter

    from PIL import ImageTk
except ImportError as error:
    raise UserError(
        "--show needs Python's tkinter. Install python3-tk with apt, python3-tkinter with dnf, "
        "or python-tk with Homebrew"
    ) from error

_ROOM = 800, 600
_GREEN = "#1ed760"
_FONT = "Helvetica", 13, "bold"
_LONGEST_LABEL = 48
_LABEL_GAP = 16  # pixels
_SILENCE_SECONDS = 1.0
_OVERLAY = "overlay"

_BARS_LENGTH = geometry.bar_x(geometry.BAR_COUNT - 1) - geometry.FIRST_BAR_X
# The card's corners, as multiples of the line from its first bar to its last.
_CORNERS = [
    complex(x - geometry.FIRST_BAR_X, side * geometry.AXIS_Y) / _BARS_LENGTH
    for x, side in ((0, -1), (geometry.CARD_WIDTH, -1), (geometry.CARD_WIDTH, 1), (0, 1))
]


class Window:
    """It is drawn by `show`, so it needs no loop of its own. `label` gives the words for a ref."""

    def __init__(self, label: Callable[[int], str]) -> None:
        try:
            self._root = tkinter.Tk(className="spotscan")
        except tkinter.TclError as error:
            raise UserError(f"--show cannot open a window ({error}). Run it on a desktop") from error
        self.is_closed = False
        self._label = label
        self._root.title("spotscan")
        self._root.resizable(False, False)
        self._root.protocol("WM_DELETE_WINDOW", self._ask_to_close)
        for key in "<Escape>", "q":
            self._root.bind(key, self._ask_to_close)
        self._size = _ROOM[0], _ROOM[0] * 9 // 16
        self._canvas = tkinter.Canvas(
            self._root, width=self._size[0], height=self._size[1], background="black", highlightthickness=0
        )
        self._canvas.pack()
        self._picture = self._canvas.create_image(0, 0, anchor="nw")
        self._photo: ImageTk.PhotoImage | None = None
        self._shown_at = -math.inf

    def show(self, frame: Frame | None, codes: list[Code]) -> None:
        try:
            if frame:
                self._shown_at = time.monotonic()
                self._draw(frame, codes)
            elif time.monotonic() > self._shown_at + _SILENCE_SECONDS:
                self._canvas.delete(_OVERLAY)
                self._write(complex(*self._size) / 2, "Waiting for the camera")
            self._root.update()
        except tkinter.TclError:  # something has destroyed the window
            self.is_closed = True

    def close(self) -> None:
        self._photo = None
        with suppress(tkinter.TclError):
            self._root.destroy()

    def _ask_to_close(self, *_: object) -> None:
        self.is_closed = True

    def _draw(self, frame: Frame, codes: list[Code]) -> None:
        scale = min(_ROOM[0] / frame.size[0], _ROOM[1] / frame.size[1])
        size = max(1, round(frame.size[0] * scale)), max(1, round(frame.size[1] * scale))
        if self._photo is None or size != self._size:
            self._size = size
            self._photo = ImageTk.PhotoImage("RGB", size, master=self._root)
            self._canvas.configure(width=size[0], height=size[1])
            self._canvas.itemconfigure(self._picture, image=self._photo)
        self._photo.paste(frame.draw(size, "RGB"))
        self._canvas.delete(_OVERLAY)
        for code in codes:
            first, last = (complex(*end) * scale for end in code.ends)
            corners = [first + corner * (last - first) for corner in _CORNERS]
            outline = [(corner.real, corner.imag) for corner in corners]
            self._canvas.create_polygon(outline, fill="", outline=_GREEN, width=3, tags=_OVERLAY)
            top, bottom = min(y for _, y in outline), max(y for _, y in outline)
            y = (
                bottom + _LABEL_GAP
                if bottom + 2 * _LABEL_GAP < size[1]
                else max(top - _LABEL_GAP, _LABEL_GAP)
            )
            label = self._label(code.ref)
            if len(label) > _LONGEST_LABEL:
                label = label[:_LONGEST_LABEL] + "…"
            self._write(complex(sum(corners).real / len(corners), y), label)

    def _write(self, centre: complex, words: str) -> None:
        """On a plate, and moved into the window if need be."""
        canvas = self._canvas
        text = canvas.create_text(centre.real, centre.imag, text=words, font=_FONT, tags=_OVERLAY)
        left, _, right, _ = canvas.bbox(text)
        canvas.move(text, max(-left, min(0, self._size[0] - right)), 0)
        left, top, right, bottom = canvas.bbox(text)
        canvas.create_rectangle(left - 4, top - 2, right + 4, bottom + 2, fill=_GREEN, width=0, tags=_OVERLAY)
        canvas.tag_raise(text)
