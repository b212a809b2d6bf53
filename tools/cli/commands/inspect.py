"""Draw what the reader saw in a picture, and say why each candidate was refused.

Of the sizes and colour channels that `scan` tries, it draws the one where the reader got
furthest. The exit status is 0 if a code was read, and 1 if not.

examples:
  spotscan inspect keyring.jpg                       writes keyring.inspect.png here
  spotscan inspect --camera poster.png -o seen.png   as a board's 320x240 camera would see it
"""

import argparse
from pathlib import Path

from PIL import Image

from ...errors import UserError
from ...pictures.loading import CAMERA_SIZE, fit_to_camera, load_picture
from ...pictures.overlay import draw_trace, summary
from ...pictures.png_output import png_path, write_png
from ...pictures.tracing import Trace, trace
from ...pictures.views import views


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a picture")
    parser.add_argument("-o", "--output", metavar="FILE", help="a .png file")
    parser.add_argument("--camera", action="store_true", help="fit it to 320x240, and work as a board does")


def run(args: argparse.Namespace) -> int:
    image = load_picture(args.file)
    output = png_path(args.output or f"{Path(args.file).stem}.inspect.png")
    if output.exists() and output.samefile(args.file):
        raise UserError(f"{output}: that is the picture itself, so choose another name with -o")
    if args.camera:
        seen = trace(Image.frombytes("L", CAMERA_SIZE, fit_to_camera(image, *CAMERA_SIZE)))
    else:
        seen = max((trace(view.image, view.scanner()) for view in views(image)), key=_progress)
    write_png(output, draw_trace(seen))
    print(*summary(seen), output, sep="\n")
    return 0 if seen.refs else 1


def _progress(seen: Trace) -> tuple[object, ...]:
    return len(seen.refs), [candidate.progress for candidate in seen.candidates[:1]]
