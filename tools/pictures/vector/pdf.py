"""Draws the pages of a PDF with PDFium, whose build runs no scripts and follows no links."""

from collections.abc import Iterator

import pypdfium2
from pypdfium2.raw import FPDF_ERR_PASSWORD, FPDF_ERR_SECURITY

from ...errors import UserError
from .sheet import Sheet, check_page_size, pixel_size

MAX_PAGES = 200
MAX_DEPTH = 25  # of forms within forms; PDFium leaves out much deeper ones without a word

_MM_PER_POINT = 25.4 / 72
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
        if error.err_code in (FPDF_ERR_PASSWORD, FPDF_ERR_SECURITY):
            raise UserError("the PDF is locked with a password; save a copy without one") from None
        raise UserError("the PDF is cut off, damaged or nested too deeply") from None


def _draw_page(page: pypdfium2.PdfPage) -> Sheet:
    if any(part.level > MAX_DEPTH for part in page.get_objects(max_depth=MAX_DEPTH + 2)):
        raise UserError(f"it is nested too deeply: the limit is {MAX_DEPTH} forms within each other")
    width, height = page.get_size()
    size = pixel_size(width * _MM_PER_POINT, height * _MM_PER_POINT)
    scale = max(size) / max(width, height)
    image = page.render(scale, fill_color=_TRANSPARENT, rev_byteorder=True).to_pil()
    return Sheet(image.convert("RGBA").tobytes(), image.size, width * _MM_PER_POINT)
