"""Otsu's threshold and connected components, for the baseline."""

import numpy as np
from numpy.typing import NDArray

Blob = NDArray[np.complex128]  # its pixels, each as x + yj


def otsu(pixels: NDArray[np.uint8]) -> int:
    """The brightest gray of the darker class."""
    counts = np.bincount(pixels.ravel(), minlength=256).astype(float)
    darker, darker_sum = counts.cumsum(), (counts * np.arange(256)).cumsum()
    total, total_sum = darker[-1], darker_sum[-1]
    return int(
        np.argmax((darker_sum * total - darker * total_sum) ** 2 / np.maximum(darker * (total - darker), 1))
    )


def components(mask: NDArray[np.bool]) -> list[Blob]:
    """Pixels joined side to side."""
    if not mask.any():
        return []
    starts = mask & ~np.pad(mask, ((0, 0), (1, 0)))[:, :-1]
    run_of = starts.cumsum().reshape(mask.shape) - 1
    parent = list(range(int(starts.sum())))

    def root(run: int) -> int:
        while parent[run] != run:
            parent[run] = parent[parent[run]]
            run = parent[run]
        return run

    # Where two runs overlap, the overlap begins at the start of one of them.
    joins = mask[:-1] & mask[1:] & (starts[:-1] | starts[1:])
    for upper, lower in zip(run_of[:-1][joins].tolist(), run_of[1:][joins].tolist(), strict=True):
        parent[root(lower)] = root(upper)
    labels = np.array([root(run) for run in range(len(parent))])[run_of[mask]]
    y, x = np.nonzero(mask)
    order = np.argsort(labels, kind="stable")
    return np.split((x + 1j * y)[order], np.flatnonzero(np.diff(labels[order])) + 1)
