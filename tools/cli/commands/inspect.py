"""Draw what the reader saw in a picture, and say why each candidate was refused.

Of the pages, sizes and colour channels that `scan` tries, it draws the one where the reader
got furthest. The exit status is 0 if a code was read, and 1 if not.

examples:
  spotscan inspect keyring.jpg                       writes keyring.inspect.png here
  spotscan inspect --camera poster.png -o seen.png   as a board's 320x240 camera would see it
  spotscan inspect --page 3 cards.pdf
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from ...errors import UserError, escaped
from ...pictures.loading import CAMERA_SIZE, enough_memory, fit_to_camera, load_pages
from ...pictures.overlay import draw_trace, summary
from ...pictures.page import Page
from ...pictures.png_output import output_for, write_png
from ...pictures.tracing import Trace, trace
from ...pictures.views import views
from ..options import positive_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a picture")
    parser.add_argument("-o", "--output", metavar="FILE", help="a .png file")
    parser.add_argument("--camera", action="store_true", help="fit it to 320x240, and work as a board does")
    parser.add_argument("--page", metavar="N", type=positive_number, help="look at this page or frame only")


def run(args: argparse.Namespace) -> int:
    output = output_for([args.file], args.output or f"{Path(args.file).stem}.inspect.png")
    with enough_memory(args.file):
        pages = (page for page in load_pages(args.file) if args.page in (None, page.number))
        traces = ((seen, page.position) for page in pages for seen in _traces(page, args.camera))
        best = max(traces, key=lambda found: _progress(found[0]), default=None)
        if best is None:
            raise UserError(f"{escaped(args.file)}: page {args.page} is not among those that are searched")
        seen, position = best
        write_png(output, draw_trace(seen))
    places = (f"this is {unit} {number}" for unit, number in position.items())
    print(*summary(seen), *places, escaped(str(output)), sep="\n")
    return 0 if seen.refs else 1


def _traces(page: Page, as_camera: bool) -> Iterator[Trace]:
    has_views = False
    for view in () if as_camera else views(page):
        has_views = True
        yield trace(view.image, view.scanner())
    if not has_views:  # a blank picture has none either
        yield trace(Image.frombytes("L", CAMERA_SIZE, fit_to_camera(page.image, *CAMERA_SIZE)))


def _progress(seen: Trace) -> tuple[object, ...]:
    """Among views that read as much, the one that needed the least correcting is nearest the truth."""
    bars = [bar for candidate in seen.candidates if candidate.ref is not None for bar in candidate.bars]
    corrected = sum(bar.state == "corrected" for bar in bars)
    return len(set(seen.refs)), -corrected, [candidate.progress for candidate in seen.candidates[:1]]
