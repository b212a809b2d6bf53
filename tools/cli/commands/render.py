"""Draw a ref's code as PNG or SVG, or a printable test sheet.

The geometry is the official one, with a plain disc in place of Spotify's logo.

examples:
  spotscan render 57639171874                  writes 57639171874.png
  spotscan render 57639171874 -o tag.svg --width 60mm --bars black --background none
  spotscan render --sheet -o sheet.svg
"""

import argparse
import re
import sys
from pathlib import Path

from PIL import Image, ImageColor

from ...cards.drawing import MM_PER_INCH, Colour, Drawing, Width, to_png, to_svg
from ...cards.layouts import SHEET_WIDTH_MM, card, trial_sheet
from ...errors import UserError, escaped, warn
from ...files import write_atomically
from ...pictures.vector.sheet import MAX_SIDE_MM
from ...refs import parse_ref

_WRITERS = {"png": to_png, "svg": to_svg}
_MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "in": MM_PER_INCH}
_PRINT_DPI = 300
_SCREEN_DPI = 96  # what a pixel means in an SVG
_LEAST_PIXELS = 100  # a card's bars are then 3 pixels apart, the least that reads
_MOST_PIXELS = 10_000
_LEAST_CONTRAST = 40  # gray levels


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ref", metavar="REF", nargs="?", help="the media ref, in decimal")
    parser.add_argument("-o", "--output", metavar="FILE", help="a .png or .svg file, or - for stdout")
    parser.add_argument("--format", choices=_WRITERS, help="default: by the file's name, else png")
    parser.add_argument("--width", help="in pixels, or with mm, cm or in (default: 640; a sheet 180mm)")
    parser.add_argument("--bars", metavar="COLOUR", help="a name or hex digits (default: white or black)")
    parser.add_argument("--background", metavar="COLOUR", help="the same, or none (default: black or white)")
    parser.add_argument(
        "--sheet", action="store_true", help="a page of cards in several sizes; REF is optional"
    )


def run(args: argparse.Namespace) -> int:
    ref = None if args.ref is None else parse_ref(args.ref)
    if args.sheet:
        if args.bars or args.background:
            raise UserError("the test sheet has its own colours; leave out --bars and --background")
        drawing, name, width = trial_sheet(ref), "sheet", f"{SHEET_WIDTH_MM}mm"
    elif ref is None:
        raise UserError("give a REF to draw, or --sheet")
    else:
        drawing, name, width = _coloured_card(ref, args.bars, args.background), str(ref), "640"
    output = args.output or f"{name}.{args.format or 'png'}"
    kind = _format(output, args.format)
    asked = _width(args.width or width)
    if kind == "png":
        _check_png_width(asked)
    _check_size_on_paper(asked, drawing)
    content = _WRITERS[kind](drawing, asked)
    if output == "-":
        sys.stdout.buffer.write(content)
    else:
        write_atomically(Path(output), content)
        print(escaped(output))
    return 0


def _coloured_card(ref: int, bars_name: str | None, background_name: str | None) -> Drawing:
    if background_name and background_name.lower() in ("none", "transparent"):
        return card(ref, _colour(bars_name or "black"), None)
    background = _colour(background_name or _opposite(_colour(bars_name or "white")))
    bars = _colour(bars_name or _opposite(background))
    if bars == background:
        raise UserError("the bars and the background have the same colour")
    if abs(_gray(bars) - _gray(background)) < _LEAST_CONTRAST:
        warn("these colours are about equally bright, and a scanner's camera sees only gray")
    return card(ref, bars, background)


def _colour(name: str) -> Colour:
    try:
        # An unquoted # would start a comment in most shells.
        red, green, blue = ImageColor.getrgb(f"#{name}" if re.fullmatch(r"(?i)[0-9a-f]+", name) else name)  # type: ignore[misc]
        bytes((red, green, blue))  # Pillow lets rgb(999,0,0) through
    except ValueError:
        raise UserError(f"{name!r} is not an opaque colour; try a name such as navy, or 1ed760") from None
    return red, green, blue


def _gray(colour: Colour) -> int:
    return Image.new("RGB", (1, 1), colour).convert("L").tobytes()[0]


def _opposite(colour: Colour) -> str:
    return "black" if _gray(colour) >= 128 else "white"


def _format(output: str, chosen: str | None) -> str:
    suffix = Path(output).suffix.lower().removeprefix(".")
    if suffix in _WRITERS:
        if chosen not in (None, suffix):
            raise UserError(f"--format {chosen} does not fit the name {output}")
        return suffix
    if not chosen and output != "-":
        raise UserError(f"{output}: end the name in .png or .svg, or give --format")
    return chosen or "png"


def _width(text: str) -> Width:
    match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?) ?(mm|cm|in|px)?", text.strip().lower())
    if not match:
        raise UserError(f"{text!r} is not a width; try 640 or 80mm")
    millimetres = float(match[1]) * _MM_PER_UNIT[match[2]] if match[2] in _MM_PER_UNIT else None
    if millimetres is None:
        return Width(round(float(match[1])))
    pixels = round(millimetres / MM_PER_INCH * _PRINT_DPI)
    # A poster is seen from afar, so it may have fewer pixels to the inch.
    return Width(min(pixels, _MOST_PIXELS), millimetres)


def _check_png_width(width: Width) -> None:
    if not _LEAST_PIXELS <= width.pixels <= _MOST_PIXELS:
        raise UserError(
            f"the width is out of range: a PNG is {_LEAST_PIXELS} to {_MOST_PIXELS} pixels wide, "
            f"counting {_PRINT_DPI} to the inch. An SVG has no such limit"
        )


def _check_size_on_paper(width: Width, drawing: Drawing) -> None:
    millimetres = width.millimetres or width.pixels / _SCREEN_DPI * MM_PER_INCH
    if not 0 < millimetres * max(1, drawing.height / drawing.width) <= MAX_SIDE_MM:
        raise UserError(
            f"the width is out of range: each side must be over 0 and at most {MAX_SIDE_MM // 1000} m"
        )
