"""Looks for the logo's disc beyond the ends of a code, to tell which way round it is."""

from ..viper import const
from .chain import Chain
from .framing import BARS, tall_size
from .sampling import FIRST_ROW, sample_line

# In tenths of a pitch, on the official card.
_CENTRE = const(43)  # from the end bar
_TALL_BAR = const(48)
# Spokes from the centre are sampled at 15, 18 ... 33; the disc's rim is at 24.
_RADIUS_STEP = const(3)
_FIRST_STEP = const(5)
_LAST_SAMPLE = const(6)

_SPOKES = const(8)
_COSINES = (10, 7, 0, -7, -10, -7, 0, 7, 10, 7)  # of eighths of a turn, in tenths
_LEAST_CONTRAST = const(64)


class LogoFinder:
    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        # The disc's centre; a pitch away from the code; a pitch along the bars; a step along a spoke.
        self._u = self._v = self._out_u = self._out_v = self._up = self._step_u = self._step_v = 0

    def side(self, start: int) -> int:
        """1 if only the framing's first end has a logo, -1 if only its last has one, and otherwise 0."""
        self._up = 10 * tall_size(self._chain, start) // _TALL_BAR
        return self._has_disc(start, start + 3) - self._has_disc(start + BARS - 1, start + BARS - 4)

    def _has_disc(self, end: int, inner: int) -> bool:
        """Whether ink gives way to background all round the place where the disc belongs."""
        self._u = self._chain.us[end]
        self._v = self._chain.vs[end]
        self._step_u = self._out_u = (self._u - self._chain.us[inner]) // 3
        self._step_v = self._out_v = (self._v - self._chain.vs[inner]) // 3
        self._sample(0, FIRST_ROW + 1)
        contrast = max(self._shade(0) - self._shade(1), _LEAST_CONTRAST)
        self._u += _CENTRE * self._out_u // 10
        self._v += _CENTRE * self._out_v // 10
        spoke = misses = 0
        while spoke < _SPOKES and misses < 2:
            misses += 3 * self._fall(spoke) <= contrast
            spoke += 1
        return misses < 2

    def _fall(self, spoke: int) -> int:
        self._step_u = _COSINES[spoke] * self._out_u * _RADIUS_STEP // 100
        self._step_v = (_COSINES[spoke] * self._out_v + _COSINES[spoke + 2] * self._up) * _RADIUS_STEP // 100
        self._sample(_FIRST_STEP, FIRST_ROW + _LAST_SAMPLE)
        # A sample inside the rim may fall on one of the logo's waves.
        inside = max(self._shade(0), self._shade(1), self._shade(2))
        return inside - max(self._shade(_LAST_SAMPLE - 1), self._shade(_LAST_SAMPLE))

    def _sample(self, steps: int, last_row: int) -> None:
        sample_line(
            self._chain.sampler,
            self._u + steps * self._step_u,
            self._v + steps * self._step_v,
            self._step_u,
            self._step_v,
            last_row,
        )

    def _shade(self, sample: int) -> int:
        return self._chain.sampler.rows[FIRST_ROW + sample]
