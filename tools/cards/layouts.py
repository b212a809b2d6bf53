"""Codes as drawings: one card, or a sheet for trying a scanner."""

from spotscan import encode

from . import geometry
from .drawing import BLACK, WHITE, Box, Colour, Drawing, Label

SHEET_WIDTH_MM = 180.0  # with the height, inside the printable area of both A4 and US Letter
_SHEET_HEIGHT_MM = 240.0
_SHEET_CARD_WIDTHS_MM = (80, 60, 45, 30, 20)
_SHEET_TINTS: tuple[tuple[str, Colour, Colour], ...] = (
    ("green", BLACK, (30, 215, 96)),
    ("faint", (120, 120, 120), (170, 170, 170)),
)
_FIRST_SHEET_REF = 57639171874
_SHEET_REF_STEP = 1234567891  # far apart, so that the refs are easy to tell from each other


def card(ref: int, bars: Colour, background: Colour | None) -> Drawing:
    """The official card, with a plain disc for the logo."""
    return Drawing(geometry.CARD_WIDTH, geometry.CARD_HEIGHT, background, _marks(ref, bars))


def place_card(page: Drawing, piece: Drawing, left: float, top: float, width: float) -> float:
    """Copies a card onto a page, and returns where its lower edge lies."""
    scale = width / piece.width
    height = piece.height * scale
    if piece.background:
        page.boxes.append(Box(left + width / 2, top + height / 2, width, height, 0, piece.background))
    for x, y, across, high, radius, colour in piece.boxes:
        page.boxes.append(
            Box(left + x * scale, top + y * scale, across * scale, high * scale, radius * scale, colour)
        )
    return top + height


def trial_sheet(ref: int | None) -> Drawing:
    """Labelled cards from large to small, dark and light, in millimetres. All carry `ref`, if given."""
    page = Drawing(SHEET_WIDTH_MM, _SHEET_HEIGHT_MM, WHITE)
    page.labels += [
        Label(5, 10, 6, "spotscan test sheet"),
        Label(5, 17, 3.2, "Print at actual size. Each card should give the number below it, any way up."),
        Label(5, 22, 3.2, "If only the large cards read, turn the lens while `spotscan focus` runs."),
    ]
    rows = [
        [(width, f"{width} mm", BLACK, WHITE), (width, f"{width} mm", WHITE, BLACK)]
        for width in _SHEET_CARD_WIDTHS_MM
    ]
    rows.append([(60, f"60 mm, {name}", bars, background) for name, bars, background in _SHEET_TINTS])
    top = 32.0
    for row, cards in enumerate(rows):
        for column, (width, note, bars, background) in enumerate(cards):
            shown = _FIRST_SHEET_REF + (2 * row + column) * _SHEET_REF_STEP if ref is None else ref
            left = 5 + 90 * column
            bottom = place_card(page, card(shown, bars, background), left, top, width)
            page.labels.append(Label(left, bottom + 6, 3, f"{shown}   ({note})"))
        top = bottom + 22
    return page


def _marks(ref: int, colour: Colour) -> list[Box]:
    disc, bar = 2 * geometry.LOGO_RADIUS, geometry.BAR_WIDTH
    return [Box(geometry.LOGO_X, geometry.AXIS_Y, disc, disc, disc / 2, colour)] + [
        Box(geometry.bar_x(index), geometry.AXIS_Y, bar, geometry.bar_height(level), bar / 2, colour)
        for index, level in enumerate(encode(ref))
    ]
