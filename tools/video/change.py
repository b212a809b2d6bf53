"""Tells which frames are worth a look. A small code can slip between the spots that a Tracker watches."""

import numpy as np

from .frames import Frame, working_size

LEAST_BLOCKS = 3  # that make a change
LOOKS_TO_WAKE = 5  # a resting Tracker searches one frame in five

_BLOCK = 8  # pixels a side at the working size, whose mean hides noise but not a bar's change of height
_LEAST_CHANGE = 10  # gray levels
_MOST_GAIN = 2


def blocks_of(frame: Frame) -> np.ndarray:
    width, height = working_size(frame.size)
    return np.asarray(frame.draw((width // _BLOCK, height // _BLOCK), "L"), np.float32)


def changed_blocks(blocks: np.ndarray, earlier: np.ndarray) -> int:
    """Each row is first brought to its earlier brightness, so that a flickering lamp does not count."""
    gains = (earlier.mean(axis=1, keepdims=True) + 1) / (blocks.mean(axis=1, keepdims=True) + 1)
    levelled = blocks * gains.clip(1 / _MOST_GAIN, _MOST_GAIN)
    return int(np.count_nonzero(abs(levelled - earlier) > _LEAST_CHANGE))
