"""Measures `spotscan scan` and `spotscan check`, for the tables in docs/pictures.md and docs/check.md."""

import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from PIL import Image, ImageFilter
from tqdm import tqdm

from spotscan import encode

from ...cards import geometry
from ...cards.drawing import BLACK, WHITE, Colour, Drawing, Width, to_image, to_png, to_svg
from ...cards.layouts import card, place_card
from ...refs import MAX_REF
from ...simulator import backdrop
from .markdown import table

Sample = tuple[Image.Image, list[int]]  # a picture and the refs in it

EQUALLY_BRIGHT: tuple[Colour, Colour] = ((255, 0, 0), (0, 130, 0))

_SEEDS = range(5)
_DESK_SIZE = 1000, 750  # each has its own pile of clutter
_NOISE = 3.0  # gray levels
_FAINT: tuple[Colour, Colour] = ((128, 128, 128), (138, 138, 138))

_COSTS = "Median, s", "Longest, s", "Memory, MB"
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes
_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:])
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss, sep="\\n")
"""

_Case = TypeVar("_Case")


class _Run(NamedTuple):
    answer: dict[str, Any]
    seconds: float  # of processor time
    megabytes: float  # the peak of resident memory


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


def _phone_photograph(seed: int) -> Sample:
    picture, refs = photograph(seed, 20)
    return picture.resize((8000, 6000)), refs


_CASES: dict[str, Callable[[int], Sample]] = {
    "12 megapixels, one code, pitch 4 px": partial(photograph, pitch=4),
    "12 megapixels, one code, pitch 40 px": partial(photograph, pitch=40),
    "12 megapixels, red on equally bright green, pitch 8 px": partial(
        photograph, pitch=8, colours=EQUALLY_BRIGHT
    ),
    "12 megapixels, no code": partial(photograph, pitch=None),
    "48 megapixels, one code, pitch 40 px": _phone_photograph,
    "Sheet of 200, pitch 6 px (2.1 megapixels)": partial(sheet, pitch=6),
    "Sheet of 200, pitch 12 px (8.5 megapixels)": partial(sheet, pitch=12),
}
_CHECKS = {
    "Perfect, PNG": ("png", (WHITE, BLACK), 0),
    "Perfect, SVG": ("svg", (WHITE, BLACK), 0),
    "Four wrong bars, SVG": ("svg", (WHITE, BLACK), 4),
    "Gray 128 on 138, SVG": ("svg", _FAINT, 0),
}


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = [[case, *_scan_row(make, folder / "picture.jpg")] for case, make in _progress(_CASES)]
        headings = ["Picture", "Codes read", "Wrong", *_COSTS]
        print(table("Whole pictures", headings, rows))
        rows = [[case, *_check_row(folder, *options)] for case, options in _progress(_CHECKS)]
        print(table("Checks", ["Card", "Right verdicts", *_COSTS], rows))
    return 0


def _progress(cases: Mapping[str, _Case]) -> Iterable[tuple[str, _Case]]:
    return tqdm(cases.items(), unit="row", leave=False, disable=None)


def _scan_row(make: Callable[[int], Sample], path: Path) -> list[object]:
    shown = right = wrong = 0
    runs = []
    for seed in _SEEDS:
        picture, refs = make(seed)
        picture.save(path, quality=90)
        runs.append(_run("scan", path))
        found = {read["ref"] for read in runs[-1].answer["reads"]}
        shown += len(refs)
        right += len(found.intersection(refs))
        wrong += len(found.difference(refs))
    return [f"{right} of {shown}", wrong, *_costs(runs)]


def _check_row(folder: Path, suffix: str, colours: tuple[Colour, Colour], edits: int) -> list[object]:
    """A verdict is right if only a perfect card passes, and exactly the edited bars are named."""
    right = 0
    runs = []
    for seed in _SEEDS:
        rng = np.random.default_rng(seed)
        ref = int(rng.integers(MAX_REF))
        drawing = card(ref, *colours)
        edited = sorted(rng.choice(geometry.BAR_COUNT, edits, replace=False).tolist())
        for bar in edited:
            level = (encode(ref)[bar] + int(rng.integers(1, 8))) % 8
            drawing.boxes[1 + bar] = drawing.boxes[1 + bar]._replace(height=geometry.bar_height(level))
        path = folder / f"card.{suffix}"
        path.write_bytes((to_svg if suffix == "svg" else to_png)(drawing, Width(640)))
        runs.append(_run("check", path, "--expect", ref, "--library", folder / "library.csv"))
        answer = runs[-1].answer
        named = [[wrong["bar"] for wrong in code["wrong_bars"]] for code in answer["codes"]]
        right += named == [edited] and (answer["verdict"] == "pass") == (not edits and colours != _FAINT)
    return [f"{right} of {len(runs)}", *_costs(runs)]


def _run(command: str, *words: object) -> _Run:
    """Under a launcher, since on Linux a child's peak memory starts at that of its parent."""
    program = [sys.executable, "-m", "spotscan.tools", command, "--json", *map(str, words)]
    output = subprocess.check_output([sys.executable, "-c", _LAUNCHER, *program], text=True)
    answer, seconds, peak = output.splitlines()
    return _Run(json.loads(answer), float(seconds), int(peak) * _RSS_UNIT / 10**6)


def _costs(runs: list[_Run]) -> list[str]:
    seconds = [run.seconds for run in runs]
    return [
        f"{statistics.median(seconds):.1f}",
        f"{max(seconds):.1f}",
        f"{max(run.megabytes for run in runs):.0f}",
    ]


if __name__ == "__main__":
    sys.exit(main())
