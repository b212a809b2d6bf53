"""Times `spotscan scan` on large pictures, and prints the table in docs/commands.md."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image, ImageFilter
from tqdm import tqdm

from ...cards import geometry
from ...cards.drawing import BLACK, WHITE, Colour, Drawing, to_image
from ...cards.layouts import card, place_card
from ...refs import MAX_REF
from ...simulator import backdrop
from .markdown import table

Sample = tuple[Image.Image, list[int]]  # a picture and the refs in it

EQUALLY_BRIGHT: tuple[Colour, Colour] = ((255, 0, 0), (0, 130, 0))

_SEEDS = range(5)
_DESK_SIZE = 1000, 750  # each has its own pile of clutter
_NOISE = 3.0  # gray levels


def photograph(
    seed: int,
    pitch: float | None,
    colours: tuple[Colour, Colour] = (WHITE, BLACK),
    size: tuple[int, int] = (4000, 3000),
) -> Sample:
    """Tinted, noisy clutter, with one card anywhere and at any angle, or none if there is no pitch."""
    rng = np.random.default_rng(seed)
    picture = Image.new("RGB", size)
    for left in range(0, size[0], _DESK_SIZE[0]):
        for top in range(0, size[1], _DESK_SIZE[1]):
            desk = backdrop.desk(rng, _DESK_SIZE)[..., None] * rng.uniform(0.6, 1, 3)
            picture.paste(Image.fromarray(desk.astype(np.uint8)), (left, top))
    refs = [int(rng.integers(MAX_REF))] if pitch else []
    if pitch:
        piece = to_image(card(refs[0], *colours), round(pitch * geometry.CARD_WIDTH / geometry.PITCH))
        piece = piece.convert("RGBA").rotate(rng.uniform(0, 360), Image.Resampling.BICUBIC, expand=True)
        left, top = rng.integers(np.subtract(size, piece.size)).tolist()
        picture.paste(piece, (left, top), piece)
    light = np.asarray(picture.filter(ImageFilter.GaussianBlur(0.6)), np.float32)
    light += _NOISE * rng.standard_normal(light.shape, np.float32)
    return Image.fromarray(light.clip(0, 255).astype(np.uint8)), refs


def sheet(seed: int, pitch: float, columns: int = 8, rows: int = 25) -> Sample:
    """Cards in rows, dark and light in turn, with a tenth of a card's height between them."""
    refs: list[int] = np.random.default_rng(seed).integers(MAX_REF, size=columns * rows).tolist()
    gap = geometry.CARD_HEIGHT / 10
    across, down = geometry.CARD_WIDTH + gap, geometry.CARD_HEIGHT + gap
    page = Drawing(columns * across + gap, rows * down + gap, WHITE)
    for index, ref in enumerate(refs):
        row, column = divmod(index, columns)
        piece = card(ref, *((WHITE, BLACK) if (row + column) % 2 else (BLACK, WHITE)))
        place_card(page, piece, gap + column * across, gap + row * down, geometry.CARD_WIDTH)
    return to_image(page, round(page.width * pitch / geometry.PITCH)), refs


_CASES: dict[str, Callable[[int], Sample]] = {
    "12 megapixels, one code, pitch 4 px": partial(photograph, pitch=4),
    "12 megapixels, one code, pitch 40 px": partial(photograph, pitch=40),
    "12 megapixels, red on equally bright green, pitch 8 px": partial(
        photograph, pitch=8, colours=EQUALLY_BRIGHT
    ),
    "12 megapixels, no code": partial(photograph, pitch=None),
    "Sheet of 200, pitch 6 px (2.1 megapixels)": partial(sheet, pitch=6),
    "Sheet of 200, pitch 12 px (8.5 megapixels)": partial(sheet, pitch=12),
}


def main() -> int:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, make in tqdm(_CASES.items(), unit="row", leave=False, disable=None):
            rows.append([name, *_measure(make, Path(folder, "picture.jpg"))])
    print(table("Whole pictures", ["Picture", "Codes read", "Wrong", "Median, s", "Longest, s"], rows))
    return 0


def _measure(make: Callable[[int], Sample], path: Path) -> list[object]:
    shown = right = wrong = 0
    seconds = []
    for seed in _SEEDS:
        picture, refs = make(seed)
        picture.save(path, quality=90)
        start = time.perf_counter()
        command = [sys.executable, "-m", "spotscan.tools", "scan", "--json", str(path)]
        line = subprocess.run(command, stdout=subprocess.PIPE).stdout
        seconds.append(time.perf_counter() - start)
        found = {read["ref"] for read in json.loads(line)["reads"]}
        shown += len(refs)
        right += len(found.intersection(refs))
        wrong += len(found.difference(refs))
    return [f"{right} of {shown}", wrong, f"{statistics.median(seconds):.1f}", f"{max(seconds):.1f}"]


if __name__ == "__main__":
    sys.exit(main())
