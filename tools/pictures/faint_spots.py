"""Picks the places in a picture where a faint code may lie, so that each can be shown to the reader alone.

The reader tries strong edges first and its work is bounded, so among clutter it never gets to a faint code.
Here a block's spectrum is judged by its shape and not by its strength: evenly spaced bars make one peak.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image, ImageFilter

_Floats = NDArray[np.float32]

_BLOCK = 32  # pixels a side
_PITCHES = 3.4, 11  # pixels; well over an octave, since the picture is looked at in every halving
_MOST_PIXELS_FOR_OVERLAP = 1_000_000
_MOST_RANKED = 3000
_LEAST_SCORE = 0.22  # the peak's share of a block's detail; noise has about 0.05
_FAINT = 22  # gray levels from mean to crest; the reader finds stronger bars by itself
_NOISE_FLOOR = 0.4  # gray levels, so that rounding and JPEG blocks in a flat area make no peak
_SHOWN_SPREAD = 24  # the standard deviation that a spot's own shades are stretched to

# Y, Cb, Cr, red, green and blue, each as a mix of the first three.
_CHANNELS = np.array(
    [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1.402], [1, -0.344, -0.714], [1, 1.772, 0]], np.float32
)

_TAPER = np.outer(*[np.hanning(_BLOCK + 2)[1:-1]] * 2).astype(np.float32)
_FREQUENCIES = np.fft.rfftfreq(_BLOCK)[None, :] + 1j * np.fft.fftfreq(_BLOCK)[:, None]  # x + y * 1j
# Pictures have most of their power at low frequencies. Weighted like this, a plain edge has a flat spectrum.
_WEIGHTS = np.minimum(abs(_FREQUENCIES), 1 / _PITCHES[0]).astype(np.float32) ** 2
_IN_BAND = (abs(_FREQUENCIES) >= 1 / _PITCHES[1]) & (abs(_FREQUENCIES) <= 1 / _PITCHES[0])


class Spot(NamedTuple):
    """Points and steps are pixels, as x + y * 1j."""

    score: float
    centre: complex
    step: complex  # from one bar to the next

    def covers(self, other: "Spot") -> bool:
        """Whether the other one may be a part of the same row of bars."""
        offset = (other.centre - self.centre) / self.step
        return abs(offset.real) < 14 and abs(offset.imag) < 5 and 0.6 < abs(other.step / self.step) < 1.6


def faint_spots(planes: Sequence[Image.Image]) -> list[Spot]:
    """In a picture that is given as Y alone, or as Y, Cb and Cr."""
    width, height = planes[0].size
    if min(width, height) < _BLOCK:
        return []
    stride = _BLOCK // 2 if width * height <= _MOST_PIXELS_FOR_OVERLAP else _BLOCK
    spots = []
    for top in range(0, height - _BLOCK + 1, stride):
        band = np.array([plane.crop((0, top, width, top + _BLOCK)) for plane in planes], np.float32)
        blocks = sliding_window_view(band, _BLOCK, axis=2)[:, :, ::stride].transpose(0, 2, 1, 3)
        # Most of a drawing is flat, and needs no spectrum.
        middles = blocks[..., _BLOCK // 4 : -_BLOCK // 4, _BLOCK // 4 : -_BLOCK // 4]
        columns = np.flatnonzero(np.ptp(middles, axis=(2, 3)).any(axis=0))
        if not columns.size:
            continue
        for column, score, peak in zip(columns, *_judge(blocks[:, columns]), strict=True):
            if score >= _LEAST_SCORE:
                centre = complex(column * stride, top) + _BLOCK * (0.5 + 0.5j)
                spots.append(Spot(float(score), centre, 1 / complex(peak).conjugate()))
    return spots


def likeliest_first(spots: Sequence[Spot]) -> list[int]:
    """The spots' indices. A code has more of the same rhythm along its row, and stripes have it all round."""
    strongest = sorted(range(len(spots)), key=lambda index: -spots[index].score)[:_MOST_RANKED]
    scores, centres, steps = (np.array([spots[index][field] for index in strongest]) for field in range(3))
    merits = []
    for score, centre, step in zip(scores, centres, steps, strict=True):
        alike = np.flatnonzero(abs((steps / step) ** 2 - 1) < 0.45)  # squared, since a step has no sign
        offsets = (centres[alike] - centre) / step
        along, across = abs(offsets.real), abs(offsets.imag)
        in_row = (across < 2.5) & (along > 2) & (along < 18)
        # Each stretch of the row counts once, however many blocks overlap there.
        stretches = np.unique(offsets.real[in_row] // 3).size
        beside = np.count_nonzero((across > 4.5) & (across < 12) & (along < 12))
        merits.append(score * (1 + min(stretches, 5)) / (1 + beside))
    return [strongest[index] for index in np.argsort(merits)[::-1]]


def brought_out(planes: Sequence[Image.Image], spot: Spot) -> Image.Image:
    """A gray picture of the mix of colours that shows the spot's bars best, stretched to suit them."""
    reach = 2.5 * abs(spot.step)
    x, y = spot.centre.real, spot.centre.imag
    rows = slice(max(0, int(y - reach)), int(y + reach) + 1)
    columns = slice(max(0, int(x - reach)), int(x + reach) + 1)
    colours = np.array(planes, np.float32)
    blur = ImageFilter.BoxBlur(abs(spot.step) / 2)
    detail = (colours - np.array([plane.filter(blur) for plane in planes], np.float32))[:, rows, columns]
    mix = _clearest_mix(detail, spot.step)
    shades = np.tensordot(mix, colours, 1)
    own = shades[rows, columns]
    shown = 128 + (shades - own.mean()) * (_SHOWN_SPREAD / max(own.std(), _NOISE_FLOOR))
    return Image.fromarray(np.clip(np.rint(shown), 0, 255).astype(np.uint8))


def _judge(blocks: _Floats) -> tuple[_Floats, NDArray[np.complex128]]:
    """Each block's score, and the frequency of its peak, in the channel where that is clearest."""
    spectra = np.fft.rfft2((blocks - blocks.mean((2, 3), keepdims=True)) * _TAPER)
    if len(spectra) > 1:
        spectra = np.tensordot(_CHANNELS, spectra, 1)
    power = (spectra.real**2 + spectra.imag**2).reshape(*spectra.shape[:2], -1)
    weights = _WEIGHTS.ravel()
    floor = _NOISE_FLOOR**2 * (_TAPER**2).sum() * weights.sum()
    shares = (power * weights)[..., _IN_BAND.ravel()] / (power @ weights + floor)[..., None]
    # The taper spreads a peak over several bins, of which the highest holds a bit under a half.
    scores = 2.25 * shares.max(axis=2)
    best, every = scores.argmax(axis=0), np.arange(scores.shape[1])
    bins = np.flatnonzero(_IN_BAND)[shares[best, every].argmax(axis=1)]
    is_faint = 2 * np.sqrt(power[0, every, bins]) / _TAPER.sum() < _FAINT
    return scores[best, every] * is_faint, _FREQUENCIES.ravel()[bins]


def _clearest_mix(detail: _Floats, step: complex) -> _Floats:
    """The colour of the bars' rhythm, weighed against all other detail: a minimum-variance filter."""
    y, x = np.indices(detail.shape[1:])
    wave = np.exp(-1j * math.tau * ((x + 1j * y) / step).real)
    samples = detail.reshape(len(detail), -1)
    amplitudes = samples @ wave.ravel()
    colour = (amplitudes * amplitudes[abs(amplitudes).argmax()].conjugate()).real
    # Some noise is assumed in every channel, so that no channel is trusted for being flat.
    covariance = samples @ samples.T / samples.shape[1] + np.eye(len(detail))
    mix = np.linalg.solve(covariance, colour)
    return np.asarray(mix / (np.linalg.norm(mix) or 1), np.float32)
