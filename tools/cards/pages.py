"""Cards to print and cut out, as a PDF. Lengths are in millimetres, and type sizes in points."""

import importlib.util
import logging
import re
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from fpdf import FPDF
from fpdf.enums import MethodReturnValue, StrokeCapStyle

from .drawing import BLACK, Drawing
from .fonts import choose_fonts
from .layouts import card, place_card
from .paper import Paper

CARD_WIDTH, CARD_HEIGHT = 85.6, 54.0  # a bank card, so that sleeves and laminating pouches fit

_CODE_WIDTH = 80.0
_CODE_TOP = 4.0
_TITLE_WIDTH, _TITLE_HEIGHT = 74.0, 20.0
_TITLE_TOP = 26.0
_TITLE_SIZES = (16, 13, 11, 9)
_LINE_HEIGHT_PER_POINT = 0.44
_LONGEST_TITLE = 300  # characters, which is about what the smallest size fits
_REF_TOP = 47.5
_MARK_GAP, _MARK_LENGTH = 1.5, 5.0
_LEAST_MARGIN = 12.0  # room for the cut marks, inside the area that printers reach
# Right-to-left scripts, and those of South and South-East Asia, whose letters join or change places.
_NEEDS_SHAPING = re.compile("[\u0590-\u109f\u1780-\u18af\ufb1d-\ufdff\ufe70-\ufefc]")


class Card(NamedTuple):
    ref: int
    title: str


def card_pages(
    cards: Sequence[Card], paper: Paper, own_fonts: Sequence[Path], report: Callable[[str], None]
) -> bytes:
    """Each title that cannot be shown as it is written is passed to `report`."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on every table that it leaves out
    pdf = FPDF(unit="mm", format=paper)
    pdf.set_auto_page_break(False)
    pdf.c_margin = 0
    pdf.alias_nb_pages("")  # or "{nb}" in a title would become the number of pages
    pdf.set_title("spotscan cards")
    cards = [Card(ref, _tidy(title)) for ref, title in cards]
    titles = _Titles(pdf, "".join(title for _, title in cards), own_fonts, report)
    columns = int((paper.width - 2 * _LEAST_MARGIN) // CARD_WIDTH)
    rows = int((paper.height - 2 * _LEAST_MARGIN) // CARD_HEIGHT)
    # The cards touch, so that one cut serves two of them.
    xs = [(paper.width - columns * CARD_WIDTH) / 2 + n * CARD_WIDTH for n in range(columns + 1)]
    ys = [(paper.height - rows * CARD_HEIGHT) / 2 + n * CARD_HEIGHT for n in range(rows + 1)]
    for index, (ref, title) in enumerate(cards):
        row, column = divmod(index % (rows * columns), columns)
        if row == column == 0:
            pdf.add_page()
            _draw_cut_marks(pdf, xs, ys)
        left, top = xs[column], ys[row]
        _draw_code(pdf, ref, left + (CARD_WIDTH - _CODE_WIDTH) / 2, top + _CODE_TOP)
        titles.draw(ref, title, left + (CARD_WIDTH - _TITLE_WIDTH) / 2, top + _TITLE_TOP)
        pdf.set_font_size(6)
        pdf.set_xy(left, top + _REF_TOP)
        pdf.cell(CARD_WIDTH, 3, str(ref), align="C")
    return bytes(pdf.output())


def _draw_cut_marks(pdf: FPDF, xs: list[float], ys: list[float]) -> None:
    """Marks in the margins, and a small cross at each inner corner for when the margins are gone."""
    pdf.set_line_width(0.15)
    near, far = _MARK_GAP, _MARK_GAP + _MARK_LENGTH
    for x in xs:
        pdf.line(x, ys[0] - near, x, ys[0] - far)
        pdf.line(x, ys[-1] + near, x, ys[-1] + far)
    for y in ys:
        pdf.line(xs[0] - near, y, xs[0] - far, y)
        pdf.line(xs[-1] + near, y, xs[-1] + far, y)
    with pdf.local_context(draw_color=(170, 170, 170)):
        for x in xs:
            for y in ys:
                pdf.line(x - 1, y, x + 1, y)
                pdf.line(x, y - 1, x, y + 1)


def _draw_code(pdf: FPDF, ref: int, left: float, top: float) -> None:
    placed = Drawing(pdf.w, pdf.h, None)
    place_card(placed, card(ref, BLACK, None), left, top, _CODE_WIDTH)
    with pdf.local_context(stroke_cap_style=StrokeCapStyle.ROUND):
        for box in placed.boxes:
            reach = (box.height - box.width) / 2
            if reach > 0:  # a bar is a thick line with round ends
                pdf.set_line_width(box.width)
                pdf.line(box.x, box.y - reach, box.x, box.y + reach)
            else:
                pdf.ellipse(box.x - box.width / 2, box.y - box.height / 2, box.width, box.height, "F")


class _Titles:
    """Sets titles in whichever fonts have their characters."""

    def __init__(
        self, pdf: FPDF, text: str, own_fonts: Sequence[Path], report: Callable[[str], None]
    ) -> None:
        self._pdf = pdf
        self._report = report
        characters = set(text + "0123456789?. ")
        fonts, self._missing = choose_fonts(characters, own_fonts)
        names = [f"font{index}" for index in range(len(fonts))]
        for name, path in zip(names, fonts, strict=True):
            pdf.add_font(name, fname=path)
        if any(character.isascii() for character in self._missing):
            # Every PDF viewer has Helvetica, which covers western European languages.
            pdf.core_fonts_encoding = "cp1252"
            pdf.set_font("helvetica")
            self._missing = {
                character for character in characters if not character.encode("cp1252", "ignore")
            }
            self._can_shape = False
        else:
            pdf.set_font(names[0])
            pdf.set_fallback_fonts(names[1:])
            self._can_shape = importlib.util.find_spec("uharfbuzz") is not None

    def draw(self, ref: int, title: str, left: float, top: float) -> None:
        title = self._showable(ref, title)
        needs_shaping = bool(_NEEDS_SHAPING.search(title))
        if needs_shaping and not self._can_shape:
            self._report(
                f"the title of {ref} is in a script whose letters will be unjoined or out of order; "
                "run `pip install uharfbuzz` and print it again"
            )
        if _mixes_directions(title):  # fpdf2 can misplace a number or a space where the direction changes
            self._report(f"the title of {ref} mixes two writing directions, so check the order of its words")
        self._pdf.set_text_shaping(needs_shaping and self._can_shape)
        fitted = self._fit(title)
        if fitted != title:
            self._report(f"the title of {ref} is too long for its card, and was cut short")
        self._pdf.set_xy(left, top + (_TITLE_HEIGHT - self._height(fitted)) / 2)
        self._pdf.multi_cell(_TITLE_WIDTH, self._line_height(), fitted, align="C")
        self._pdf.set_text_shaping(False)

    def _showable(self, ref: int, title: str) -> str:
        missing = [character for character in dict.fromkeys(title) if character in self._missing]
        if visible := [character for character in missing if not _is_invisible(character)]:
            self._report(
                f"no font has {' '.join(visible[:10])} in the title of {ref}, so '?' is printed instead; "
                "install a font that has them, or name one with --font"
            )
        return title.translate({ord(character): "?" * (character in visible) for character in missing})

    def _fit(self, title: str) -> str:
        """Selects the largest size at which the title fits, and shortens the title if there is none."""
        if len(title) > _LONGEST_TITLE:
            title = title[:_LONGEST_TITLE] + "..."
        for size in _TITLE_SIZES:
            self._pdf.set_font_size(size)
            # Chinese and Japanese have no spaces, and may be broken anywhere.
            words = [word for word in title.split() if word.isascii()]
            widest_word = max(map(self._pdf.get_string_width, words), default=0)
            if widest_word <= _TITLE_WIDTH and self._height(title) <= _TITLE_HEIGHT:
                return title
        if self._height(title) <= _TITLE_HEIGHT:
            return title
        while self._height(title + "...") > _TITLE_HEIGHT:
            title = title[: len(title) * 9 // 10].rstrip()
        return title + "..."

    def _height(self, text: str) -> float:
        height = self._pdf.multi_cell(
            _TITLE_WIDTH, self._line_height(), text, align="C", dry_run=True, output=MethodReturnValue.HEIGHT
        )
        assert isinstance(height, float)
        return height

    def _line_height(self) -> float:
        return self._pdf.font_size_pt * _LINE_HEIGHT_PER_POINT


def _tidy(title: str) -> str:
    """On one line, and with each accent joined to its letter, as fonts have them."""
    title = " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", title).split())
    return unicodedata.normalize("NFC", title)


def _mixes_directions(title: str) -> bool:
    classes = set(map(unicodedata.bidirectional, title))
    return bool(classes & {"R", "AL"}) and bool(classes & {"L", "EN", "AN"})


def _is_invisible(character: str) -> bool:
    is_variation_selector = "\ufe00" <= character <= "\ufe0f"
    return is_variation_selector or unicodedata.category(character) == "Cf"
