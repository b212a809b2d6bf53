"""Says which code a row of bars is meant to be, and which of its bars differ from that code's."""

from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from spotscan import decode, encode

from ...cards.geometry import BAR_COUNT, REFERENCE_BARS, TOP_LEVEL
from .comb import GAPS, MIDLINE
from .measuring import ALONG, BEYOND_TIP, Bars
from .scale import Scale, fit_scale

Source = Literal["read", "expected", "corrected", "library"]

_DATA_BARS = [bar for bar in range(BAR_COUNT) if bar not in REFERENCE_BARS]
# Of the 20 data bars. Another code matches this many by chance 1 time in 500,000, and 1 in 200 million.
_LEAST_LIKE_EXPECTED = 12
_LEAST_LIKE_KNOWN = 15

_UNCLEAR = 0.35  # levels from the wanted one
_OFF_CENTRE = 0.3  # from the axis to a bar's middle, as a share of the step between two levels
_SURE_SPREADS = 4  # a wrong bar lies this many times the other bars' scatter from its level
_CLEAN_SPREAD = 0.04  # levels; artwork scatters less than this, and photographs more
_LEAST_TRACE = 0.15  # of the other bars' contrast
_SOLID = 0.65


class Guess(NamedTuple):
    ref: int
    source: Source


class WrongBar(NamedTuple):
    bar: int
    found: int | None  # None if it is missing; outside 0 to 7 if it is shorter or taller than any level
    wanted: int


class Comparison(NamedTuple):
    scale: Scale
    levels: list[int | None]
    wanted: list[int] | None
    wrong_bars: list[WrongBar]
    unclear_bars: list[int]  # neither plainly right nor plainly wrong


def levels_of(bars: Bars, scale: Scale) -> list[int | None]:
    levels = np.rint(scale.levels(bars.heights))
    return [int(level) if is_there else None for level, is_there in zip(levels, bars.is_present, strict=True)]


def likeness(levels: Sequence[int | None], ref: int) -> int:
    """How many data bars have the level that the ref gives them."""
    wanted = encode(ref)
    return sum(levels[bar] == wanted[bar] for bar in _DATA_BARS)


def guesses(
    levels: Sequence[int | None], expected: Collection[int], known: Collection[int]
) -> Iterator[Guess]:
    """Refs that the levels come near to, for a row that `scan` does not read."""
    yield from (Guess(ref, "expected") for ref in expected if likeness(levels, ref) >= _LEAST_LIKE_EXPECTED)
    corrected = decode([level if level is None else min(max(level, 0), TOP_LEVEL) for level in levels])
    if corrected is not None:
        yield Guess(corrected, "corrected")
    yield from (Guess(ref, "library") for ref in known if likeness(levels, ref) >= _LEAST_LIKE_KNOWN)


def scale_for(bars: Bars, ref: int | None) -> Scale:
    return fit_scale(bars.heights, bars.is_present, None if ref is None else encode(ref))


def scatter(bars: Bars, scale: Scale) -> float:
    """The standard deviation of the bars about their nearest levels, whatever a few strays do."""
    exact = scale.levels(bars.heights)[bars.is_present]
    return 1.48 * float(np.median(abs(exact - np.rint(exact)))) if exact.size else 0


def compare(bars: Bars, scale: Scale, ref: int | None, *, is_read_as_is: bool = False) -> Comparison:
    """Without a ref, only the three bars that are alike in every code can be judged.

    `is_read_as_is` says that the reader got this very ref without correcting a bar.
    """
    wanted = encode(ref or 0)
    exact, levels = scale.levels(bars.heights), levels_of(bars, scale)
    spread = scatter(bars, scale)
    doubt = _SURE_SPREADS * spread
    # In a photograph, the reader's word counts for as much as this measurement.
    is_disputed = is_read_as_is and spread > _CLEAN_SPREAD
    offsets = abs(bars.offsets) / scale.per_level
    wrong, unclear = [], []
    for bar, level in enumerate(levels):
        is_judged = ref is not None or bar in REFERENCE_BARS
        error = abs(exact[bar] - (wanted[bar] if is_judged else np.rint(exact[bar])))
        if is_judged and level != wanted[bar]:
            if level is None:
                is_plain = _is_plainly_missing(bars, bar)
            else:
                is_plain = error > doubt and _is_plainly_drawn(bars, bar, scale.height(bar, wanted[bar]))
            if is_plain and not (is_disputed and (bar not in REFERENCE_BARS or error < 1.5)):
                wrong.append(WrongBar(bar, level, wanted[bar]))
            else:
                unclear.append(bar)
        elif level is None or error > max(_UNCLEAR, doubt) or offsets[bar] > _OFF_CENTRE + doubt:
            unclear.append(bar)
    return Comparison(scale, levels, None if ref is None else wanted, wrong, unclear)


def _is_plainly_missing(bars: Bars, bar: int) -> bool:
    """And not merely faint, or off to one side."""
    return bool(abs(bars.profiles[bar, 2:-2]).max() < _LEAST_TRACE)


def _is_plainly_drawn(bars: Bars, bar: int, wanted_height: float) -> bool:
    """Whether the bar is solid and stands free. Glare or a touching mark would also change its height."""
    below, above = bars.reaches[bar]
    is_within = (-below < ALONG) & (above > ALONG)
    midline, gaps = bars.cover[bar, MIDLINE].mean(axis=0), bars.cover[bar, GAPS].max(axis=0)
    if not is_within.any() or np.median(midline[is_within]) < _SOLID:
        return False
    if np.interp([-below - BEYOND_TIP, above + BEYOND_TIP], ALONG, midline).max() > 2 * _LEAST_TRACE:
        return False
    is_excess = is_within & (abs(ALONG) > wanted_height / 2)
    return not is_excess.any() or bool((gaps[is_excess] > 0.75).mean() < 0.3)
