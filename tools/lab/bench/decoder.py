"""The table about `decode_soft` alone."""

import numpy as np
from numpy.typing import ArrayLike

from spotscan import encode

from ...cards import geometry
from .context import PROBES, Bench, progress
from .markdown import cost_columns, median_and_worst, percent, table

_NOISE_LEVELS = (0, 0.2, 0.25, 0.3, 0.35, 0.4)  # standard deviations, in levels
_STEPS_PER_LEVEL = 16


def noise_levels(bench: Bench) -> str:
    rng = np.random.default_rng(bench.seed)
    words, random_words = 10 * bench.frames, 500 * bench.frames
    # False accepts are too rare to count at the emulator's speed.
    desktop = bench.runtime("micropython")
    rows = []
    for noise in progress(_NOISE_LEVELS, "decoder"):
        refs = rng.integers(2**37, size=words).tolist()
        levels = np.delete([encode(ref) for ref in refs], geometry.REFERENCE_BARS, axis=1)
        found, costs = _decode(bench, _measured(rng, levels, noise))
        right = sum(got == ref for got, ref in zip(found, refs, strict=True))
        wrong = words - right - found.count(None)
        scrambled = rng.integers(geometry.TOP_LEVEL + 1, size=(random_words, levels.shape[1]))
        accepted = sum(desktop.call(PROBES, "accepts", _measured(rng, scrambled, noise)))
        rows.append(
            [
                f"{noise:.2f}",
                percent(right, words),
                wrong,
                *costs,
                accepted,
            ]
        )
    header = (
        "Height noise",
        "Decoded %",
        "Wrong",
        *cost_columns("median", "worst"),
        f"Accepted of {random_words:,} random words",
    )
    return table(f"Decoder: {words:,} words at each noise level", header, rows)


def _decode(bench: Bench, words: list[tuple[list[int]]]) -> tuple[list[int | None], list[str]]:
    """The ref of each word, and the figures for the columns of cost."""
    results = bench.on_each_processor(lambda name: bench.runtime(name).call(PROBES, "decode", words))
    costs = median_and_worst([cost for _, cost in pairs] for pairs in results.values())
    return [ref for ref, _ in results["cortex-m7"]], costs


def _measured(rng: np.random.Generator, levels: ArrayLike, noise: float) -> list[tuple[list[int]]]:
    """The arguments of `decode_soft` for each row of levels."""
    heights = np.rint(_STEPS_PER_LEVEL * rng.normal(np.asarray(levels, float), noise)).astype(int)
    return [(word,) for word in heights.tolist()]
