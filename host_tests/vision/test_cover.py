"""A code whose tips are hidden on one side, and one whose axis is bent."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

from host_tests.staging import REF, bar_centre, drawn, staged
from spotscan import Scanner, Tracker

PITCH = 7


def covered(first, last, side, gray, clearance=0.7):
    """White bars on black, under a patch that ends `clearance` pitches from their axis."""
    image = staged(drawn(), pitch=PITCH)
    (left, y), (right, _) = (bar_centre(bar, pitch=PITCH) for bar in (first - 0.5, last + 0.5))
    top, bottom = sorted(y + side * PITCH * reach for reach in (clearance, 6))
    ImageDraw.Draw(image).rectangle((left, top, right, bottom), gray)
    return image


def reads(image, reader=Tracker):
    return [(read.ref, read.corrected) for read in reader(*image.size).scan(image.tobytes())]


@pytest.mark.parametrize("gray", [0, 110, 255])
@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("first", "last"), [(1, 7), (9, 12), (11, 18)])
def test_one_side_holds_the_whole_code(first, last, side, gray):
    ((ref, corrected),) = reads(covered(first, last, side, gray))
    assert ref == REF
    assert corrected <= (gray == 255)  # a bar may run into the side of a patch of its own colour


def test_an_edge_may_cut_every_tall_bar():
    assert reads(covered(0, 22, 1, 0, clearance=1.5), Scanner) == [(REF, 0)]


def folded(top, depth, width, slant):
    """A ridge across the card at bar `top` shifts the print by `depth` pitches, and so stretches its bars."""
    pixels = np.asarray(staged(drawn(), pitch=PITCH).resize((1280, 960), Image.Resampling.BICUBIC))
    y, x = np.indices(pixels.shape)
    ridge = 4 * bar_centre(top, pitch=PITCH)[0] + slant * (y - 480)
    shift = 4 * PITCH * depth * np.maximum(1 - np.abs(x - ridge) / (4 * PITCH * width), 0)
    return Image.fromarray(pixels[np.clip(y + shift.round().astype(int), 0, 959), x]).reduce(4)


@pytest.mark.parametrize("top", [4, 11, 16])
@pytest.mark.parametrize("slant", [0, 0.45])
def test_a_crease_is_not_taken_for_a_cover_and_its_stretch_is_undone(top, slant):
    assert reads(folded(top, 1, 4, slant)) == [(REF, 0)]
