"""Looks for the logo's disc beyond one end of a code. Only a word that is valid both ways needs this."""

from ..viper import const
from .chain import Chain
from .framing import BARS, MIDDLE, tall_size
from .sampling import sample

# In tenths of a pitch, on the official card.
_CENTRE = const(43)  # from the end bar
_TALL_BAR = const(48)
# Spokes from the centre are sampled at 16, 19 ... 34; the disc's rim is at 24.
_FIRST_RADIUS = const(16)
_RADIUS_STEP = const(3)
_SAMPLES = const(7)

_SPOKES = ((10, 0), (7, 7), (0, 10), (-7, 7), (-10, 0), (-7, -7), (0, -10), (7, -7))  # tenths
_LEAST_CONTRAST = const(64)


def _level_at(chain: Chain, u: int, v: int) -> int:
    sample(u, v, 0, 0, chain.sampler, 0, 1, 0)
    return chain.sampler.line[0]


def has_logo(chain: Chain, start: int, at_start: bool) -> bool:
    """Whether ink gives way to background all round the place where the disc belongs."""
    end, inward = (start, 3) if at_start else (start + BARS - 1, -3)
    us = chain.us
    vs = chain.vs
    out_u = (us[end] - us[end + inward]) // 3
    out_v = (vs[end] - vs[end + inward]) // 3
    up = 10 * tall_size(chain, start) // _TALL_BAR
    ink = _level_at(chain, us[start + MIDDLE], vs[start + MIDDLE])
    contrast = max(ink - _level_at(chain, us[end] + out_u, vs[end] + out_v), _LEAST_CONTRAST)
    line = chain.sampler.line
    rims = 0
    for outward, upward in _SPOKES:
        spoke_u = outward * out_u
        spoke_v = outward * out_v + upward * up
        u = us[end] + (10 * _CENTRE * out_u + _FIRST_RADIUS * spoke_u) // 100
        v = vs[end] + (10 * _CENTRE * out_v + _FIRST_RADIUS * spoke_v) // 100
        sample(
            u, v, _RADIUS_STEP * spoke_u // 100, _RADIUS_STEP * spoke_v // 100, chain.sampler, 0, _SAMPLES, 0
        )
        if 3 * (max(line[0], line[1], line[2]) - max(line[5], line[6])) > contrast:
            rims += 1
    return rims >= len(_SPOKES) - 1
