"""Draws the pages of a PDF with PDFium, whose build runs no scripts and follows no links."""

import ctypes
from collections.abc import Iterator

import pypdfium2
from PIL import Image
from pypdfium2 import raw

from ...errors import UserError
from ..page import Shape
from . import deadline
from .outlines import LEAST_SHAPES, as_cut
from .sheet import Sheet, check_page_size, pixel_size

MAX_PAGES = 200
MAX_DEPTH = 25  # of forms within forms; PDFium leaves out much deeper ones without a word

_MM_PER_POINT = 25.4 / 72
_LEAST_SEGMENTS = 7 * LEAST_SHAPES  # fewer than 23 rectangles have, and more than a page's crop marks
_TRANSPARENT = 255, 255, 255, 0


def draw(content: bytes) -> Iterator[Sheet]:
    try:
        document = pypdfium2.PdfDocument(content)
        count = len(document)
        if count > MAX_PAGES:
            raise UserError(f"it has too many pages: {count}, and the limit is {MAX_PAGES}; split it")
        for index in range(count):
            check_page_size(*(side * _MM_PER_POINT for side in document.get_page_size(index)))
        document.init_forms()
        for index in range(count):
            page = document[index]
            yield _draw_page(page)._replace(number=index + 1, total=count)
            page.close()
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise UserError("the PDF is locked with a password; save a copy without one") from None
        raise UserError("the PDF is cut off, damaged or nested too deeply") from None


def _draw_page(page: pypdfium2.PdfPage) -> Sheet:
    parts = list(page.get_objects(max_depth=MAX_DEPTH + 2))
    if any(part.level > MAX_DEPTH for part in parts):
        raise UserError(f"it is nested too deeply: the limit is {MAX_DEPTH} forms within each other")
    width, height = page.get_size()
    size = pixel_size(width * _MM_PER_POINT, height * _MM_PER_POINT)

    def render() -> Image.Image:
        deadline.renew()
        bitmap = page.render(max(size) / max(width, height), fill_color=_TRANSPARENT, rev_byteorder=True)
        image: Image.Image = bitmap.to_pil().convert("RGBA")
        return image

    image, strokes = render(), list(_stroked_paths(parts))
    shapes: list[Shape] = []
    if sum(raw.FPDFPath_CountSegments(path) for path, _ in strokes) >= _LEAST_SEGMENTS:
        for path, _ in strokes:
            raw.FPDFPageObj_SetStrokeWidth(path, 0)  # the thinnest that shows
            raw.FPDFPageObj_SetDashArray(path, None, 0, 0)
        hairlines = render()
        for path, fill_mode in strokes:
            raw.FPDFPath_SetDrawMode(path, fill_mode, False)
        image, shapes = as_cut(image, hairlines, render())
    return Sheet(image.tobytes(), image.size, width * _MM_PER_POINT, shapes=shapes)


def _stroked_paths(parts: list[pypdfium2.PdfObject]) -> Iterator[tuple[pypdfium2.PdfObject, int]]:
    """Each with the way in which it is filled."""
    for part in parts:
        fill_mode, is_stroked = ctypes.c_int(), ctypes.c_int()
        if raw.FPDFPath_GetDrawMode(part, fill_mode, is_stroked) and is_stroked.value:
            yield part, fill_mode.value
