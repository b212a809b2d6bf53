"""Looks for the logo's disc beyond one end of a code. Only a word that is valid both ways needs this."""

from ..viper import const
from .sampling import sample
from .walk import Row
from .window import BARS, MIDDLE, tall_size

# In tenths of a pitch, on the official card.
_CENTRE = const(43)  # from the end bar
_TALL_BAR = const(48)
# Spokes from the centre are sampled at 16, 19 ... 34; the disc's rim is at 24.
_FIRST_RADIUS = const(16)
_RADIUS_STEP = const(3)
_SAMPLES = const(7)

_SPOKES = ((10, 0), (7, 7), (0, 10), (-7, 7), (-10, 0), (-7, -7), (0, -10), (7, -7))  # tenths
_LEAST_CONTRAST = const(64)


def _level_at(row: Row, u: int, v: int) -> int:
    sample(u, v, 0, 0, row.view, 0, 1, 0)
    return row.view.line[0]


def has_logo(row: Row, start: int, at_start: bool) -> bool:
    """Whether ink gives way to ground all round the place where the disc belongs."""
    end, inward = (start, 3) if at_start else (start + BARS - 1, -3)
    us = row.us
    vs = row.vs
    out_u = (us[end] - us[end + inward]) // 3
    out_v = (vs[end] - vs[end + inward]) // 3
    up = 10 * tall_size(row, start) // _TALL_BAR
    ink = _level_at(row, us[start + MIDDLE], vs[start + MIDDLE])
    contrast = max(ink - _level_at(row, us[end] + out_u, vs[end] + out_v), _LEAST_CONTRAST)
    line = row.view.line
    rims = 0
    for outward, upward in _SPOKES:
        spoke_u = outward * out_u
        spoke_v = outward * out_v + upward * up
        u = us[end] + (10 * _CENTRE * out_u + _FIRST_RADIUS * spoke_u) // 100
        v = vs[end] + (10 * _CENTRE * out_v + _FIRST_RADIUS * spoke_v) // 100
        sample(u, v, _RADIUS_STEP * spoke_u // 100, _RADIUS_STEP * spoke_v // 100, row.view, 0, _SAMPLES, 0)
        if 3 * (max(line[0], line[1], line[2]) - max(line[5], line[6])) > contrast:
            rims += 1
    return rims >= len(_SPOKES) - 1
