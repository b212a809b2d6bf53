"""Text to get in the reader's way."""

import functools

import numpy as np
from PIL import ImageFont

# Rich in upright strokes, which are what a reader can mistake for bars.
_WORDS = (
    "Little",
    "Hill",
    "million",
    "Still",
    "Will",
    "1:11",
    "Track",
    "minimal",
    "Vol. III",
    "Our Song",
    "fill",
)


def phrase(rng: np.random.Generator, words: int) -> str:
    return " ".join(rng.choice(_WORDS, words))


@functools.cache
def font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Pillow's own, so that a frame does not depend on the fonts of the machine."""
    return ImageFont.load_default(size)
