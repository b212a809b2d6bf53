"""A quick look across an anchor: is there a steady rhythm, and at what pitch?

It is a constant-Q transform of the slopes along one strip. Each period is judged over a few of its own
cycles, so perspective and shear do little harm.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16
from .sampling import FIRST_ROW, ORIGIN, RELIEFS, sample_strip

if TYPE_CHECKING:
    from ..viper import object

_SLOPES = const(56)
_STEP = const(190)  # 3 rows to the finest pitch
_SIDE = const(260)

_FLAT = const(15)  # a slope is stored as 0 to 30, and so is a cosine
_SLOPE_ZERO = const(8192)
_LEAST_KNEE = const(24)
_COSINES = b"\x1e\x1d\x1a\x15\x0f\x09\x04\x01\x00\x01\x04\x09\x0f\x15\x1a\x1d\x1e\x1d\x1a\x15"  # 1.25 turns

# In 256ths of a row. Each period tried is an eighth longer than the one before.
_SHORTEST_PERIOD = const(652)
_LONGEST_PERIOD = const(21 * 256)
_USUAL_PERIOD = const(1600)  # a longer one counts for less, since a blurred outline has slow rhythms too
_CYCLES = const(4)
_LEAST_REACH = const(10)  # rows; four cycles of the finest pitch hold too little to stand out
_LEAST_POWER = const(300)  # a clean comb has over 1000


@micropython.viper
def _take_slopes(rows: ptr16, first: int, reliefs: int) -> int:
    """Puts slopes in the first rows, clipped so that no one edge outweighs the rhythm."""
    knee = 0
    for row in range(first, first + _SLOPES):
        # Of the mean of all five samples.
        slope = rows[row + 2] - rows[row] - ((3 * (rows[row + 2 + reliefs] - rows[row + reliefs])) >> 3)
        rows[row - first] = slope + _SLOPE_ZERO
        knee += slope if slope > 0 else 0 - slope
    knee = knee // (2 * _SLOPES)
    knee = knee if knee > _LEAST_KNEE else _LEAST_KNEE
    scale = (_FLAT << 16) // knee
    for row in range(_SLOPES):
        slope = (((rows[row] - _SLOPE_ZERO) * scale + (1 << 15)) >> 16) + _FLAT
        rows[row] = 0 if slope < 0 else slope if slope < 2 * _FLAT else 2 * _FLAT
    return 0


@micropython.viper
def _find_period(slopes: ptr16) -> int:
    """The period with the most power, in 256ths of a row; or 0 if none has enough."""
    cosines = ptr8(_COSINES)
    best = _LEAST_POWER
    found = before = after = previous = 0
    period = _SHORTEST_PERIOD
    while period < _LONGEST_PERIOD:
        reach = (_CYCLES * period + 256) >> 9
        reach = _LEAST_REACH if reach < _LEAST_REACH else reach if reach < _SLOPES // 2 else _SLOPES // 2
        turn = (1 << 20) // period
        phase = cosine = sine = 0
        for row in range(_SLOPES // 2 - reach, _SLOPES // 2 + reach):
            slope = slopes[row] - _FLAT
            sector = (phase >> 8) & 15
            cosine += slope * (cosines[sector] - _FLAT)
            sine += slope * (cosines[sector + 4] - _FLAT)
            phase += turn
        power = ((cosine * cosine + sine * sine) // reach) >> 10
        if period > _USUAL_PERIOD:
            power = power * _USUAL_PERIOD // period
        if power > best:
            best = power
            before = after = previous
            found = period
        elif previous == best:
            after = power
        previous = power
        period += period >> 3
    # The top of a parabola through the best power and its neighbours.
    return found + found * (after - before) // (17 * (2 * best - before - after) + 1) if found else 0


@micropython.viper
def find_pitch(sampler: object) -> int:
    """The pitch at the sampler's origin, or 0."""
    origin = int(ORIGIN)
    first = int(FIRST_ROW)
    sample_strip(
        origin - _STEP * (_SLOPES + 1) // 2, origin, sampler, _STEP, 0, _SIDE, first, first + _SLOPES + 1, 0
    )
    _take_slopes(sampler.rows, first, RELIEFS)
    return (int(_find_period(sampler.rows)) * _STEP) >> 8
