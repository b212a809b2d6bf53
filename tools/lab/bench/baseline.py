"""The usual recipe, to compare with: one threshold, blobs, height over the logo's, no error correction.

To be fair to it, it is given both polarities, any rotation, every round blob as a logo, and no time limit.
"""

import numpy as np
from numpy.typing import NDArray

from spotscan import decode, encode

from ...cards import geometry
from .blobs import Blob, components, otsu

_LOGO_TO_BAR = (geometry.FIRST_BAR_X - geometry.LOGO_X) / geometry.PITCH  # pitches
_SMALLEST_LOGO = 30  # pixels of area
_FLATTEST_LOGO = 0.4  # its short axis over its long one
_FIRST_BAR_WITHIN = 4  # logo radii


def scan(pixels: NDArray[np.uint8]) -> list[int]:
    light = pixels > otsu(pixels)
    refs = set()
    for mask in (light, ~light):
        blobs = components(mask)
        centres = np.array([blob.mean() for blob in blobs])
        for logo in filter(_is_round, blobs):
            distances = np.abs(centres - logo.mean()) / np.abs(logo - logo.mean()).max()
            for first in np.flatnonzero((distances > 1) & (distances < _FIRST_BAR_WITHIN)).tolist():
                row = _follow_row(centres, first, (centres[first] - logo.mean()) / _LOGO_TO_BAR)
                if row and (ref := _read(logo, [blobs[bar] for bar in row])) is not None:
                    refs.add(ref)
    return sorted(refs)


def _is_round(blob: Blob) -> bool:
    if len(blob) < _SMALLEST_LOGO:
        return False
    least, most = np.linalg.eigvalsh(np.cov(blob.real, blob.imag))
    return bool(least > _FLATTEST_LOGO**2 * most)


def _follow_row(centres: NDArray[np.complex128], first: int, step: complex) -> list[int] | None:
    """The blobs of the bars, each about a step on from the last."""
    row = [first]
    while len(row) < geometry.BAR_COUNT:
        misses = np.abs(centres - centres[row[-1]] - step)
        if misses.min() > abs(step) / 2:
            return None
        row.append(int(misses.argmin()))
        step += (centres[row[-1]] - centres[row[-2]] - step) / 4
    return row


def _read(logo: Blob, bars: list[Blob]) -> int | None:
    axis = bars[-1].mean() - bars[0].mean()
    # On a pixel grid, the extent of pixel centres falls short of the true one by up to a pixel.
    shortfall = max(abs(axis.real), abs(axis.imag)) ** 2 / abs(axis) ** 2
    logo_height, *heights = (np.ptp((blob / axis).imag) * abs(axis) + shortfall for blob in (logo, *bars))
    in_units = np.array(heights) / logo_height * 2 * geometry.LOGO_RADIUS
    steps = np.rint((in_units - geometry.SHORTEST_BAR) / geometry.HEIGHT_PER_LEVEL)
    data = np.delete(np.clip(steps, 0, geometry.TOP_LEVEL), geometry.REFERENCE_BARS).astype(int).tolist()
    ref = decode(data)
    # The project's decoder corrects errors; keep only a word that needed none.
    return (
        ref if ref is not None and np.delete(encode(ref), geometry.REFERENCE_BARS).tolist() == data else None
    )
