"""Finds every code in a whole picture, by showing the firmware's Scanner each of its views."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol, TypeVar

from PIL import Image, ImageDraw

from ..cards.geometry import BAR_COUNT
from .budgets import SAME_PLACE, PrintBudgets
from .page import Page
from .second_looks import MOST_TRACED_PIXELS, second_looks
from .silhouettes import SilhouetteScanner
from .views import View, views

Ends = tuple[tuple[int, int], tuple[int, int]]  # the centres of the first and the last bar

_PAINTED_HEIGHT = 0.2  # of a code's length: nearly its tallest bar, and clear of any neighbour
# A Scanner's work is bounded, so a view is scanned again if it gave this many codes, this close together.
_CROWD = 3
_CROWDED_PIXELS = 200_000
_MOST_SILHOUETTE_PIXELS = 300_000  # a larger view is surveyed as coarsely as its halving


class Code(NamedTuple):
    """A read, in the pixels of the upright picture."""

    ref: int
    x: int
    y: int
    ends: Ends
    corrected: int  # bars


class _Placed(Protocol):
    @property
    def x(self) -> int: ...
    @property
    def y(self) -> int: ...
    @property
    def ends(self) -> Ends: ...


_Item = TypeVar("_Item", bound=_Placed)


def search_pages(pages: Iterable[Page]) -> Iterator[tuple[Page, list[Code]]]:
    """Each page with its codes. In an animation or a TIFF, a ref counts only where it first shows."""
    seen: set[int] = set()
    for page in pages:
        codes = [code for code in search(page) if not (page.may_repeat and code.ref in seen)]
        seen.update(code.ref for code in codes)
        yield page, codes


def search(picture: Image.Image | Page) -> list[Code]:
    """Each code once, row by row. A ref that is printed twice is listed twice."""
    reads: list[Code] = []
    budgets = PrintBudgets()
    for view in _views_for(picture if isinstance(picture, Page) else Page(picture), reads):
        # A read that needed correcting stays in sight, for the other views to confirm or dispute.
        paint_over(view, [read.ends for read in reads if not read.corrected])
        while True:
            found = list(_scan(view, budgets))
            is_crowded = len(found) >= max(_CROWD, view.pixels / _CROWDED_PIXELS)
            is_new = any(not any(_is_near(read, old) for old in reads) for read in found)
            reads += found
            if not (is_crowded and is_new):
                break
            paint_over(view, [read.ends for read in found])
    return row_by_row(agreed(reads))


def agreed(reads: Iterable[Code]) -> list[Code]:
    """The cleanest read of each place, unless the views disagree about what is there."""
    places: list[list[Code]] = []
    for read in reads:
        place = next((place for place in places if _is_near(read, place[0])), None)
        if place:
            place.append(read)
        else:
            places.append([read])
    return [
        min(place, key=lambda read: read.corrected)
        for place in places
        if all(read.ref == place[0].ref for read in place)
    ]


def _views_for(page: Page, reads: list[Code]) -> Iterator[View]:
    """The page's views, and then second looks and silhouettes while `reads` is still empty."""
    small = []
    for view in views(page):
        if view.channel == "gray" and view.pixels <= MOST_TRACED_PIXELS:
            small.append(view)
        yield view
    if not reads:
        yield from second_looks(page, small)
    if not reads:
        for view in small:
            if view.pixels <= _MOST_SILHOUETTE_PIXELS:
                yield view._replace(scanner_type=SilhouetteScanner, effort=1)


def _scan(view: View, budgets: PrintBudgets) -> Iterator[Code]:
    """Every read of a search comes from here."""
    for read in view.scanner(budgets).scan(view.image.tobytes()):
        first, last = (view.to_picture(*end) for end in read.ends)
        yield Code(read.ref, *view.to_picture(read.x, read.y), (first, last), read.corrected)


def paint_over(view: View, codes: Iterable[Ends]) -> None:
    """Takes codes, given by their ends, out of a view, so that the Scanner spends no work on them."""
    pen = ImageDraw.Draw(view.image)
    for ends in codes:
        first, last = (view.from_picture(*end) for end in ends)
        pitch = (last - first) / (BAR_COUNT - 1)
        start, end = first - pitch, last + pitch
        if 0 <= start.real < view.image.width and 0 <= start.imag < view.image.height:
            background = view.image.getpixel((int(start.real), int(start.imag)))
            width = round(_PAINTED_HEIGHT * abs(last - first))
            pen.line((start.real, start.imag, end.real, end.imag), background, width)


def _reach(code: _Placed) -> float:
    return SAME_PLACE * math.dist(*code.ends)


def _is_near(one: Code, other: Code) -> bool:
    return math.hypot(one.x - other.x, one.y - other.y) < min(_reach(one), _reach(other))


def row_by_row(codes: list[_Item]) -> list[_Item]:
    rows: list[list[_Item]] = []
    for code in sorted(codes, key=lambda code: code.y):
        if not rows or code.y - rows[-1][0].y > _reach(code):
            rows.append([])
        rows[-1].append(code)
    return [code for row in rows for code in sorted(row, key=lambda code: code.x)]
