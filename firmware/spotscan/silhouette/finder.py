"""Turns a ridge of ink into a chain of 23 bars, and offers that as a walk would.

From there on it is treated like any other outline, so its guesses come out of the same budget.
"""

from ..viper import const
from ..vision.arithmetic import clear, length
from ..vision.bar import CLEAN, STEEPEST
from ..vision.chain import ANCHOR, SLOTS, Chain
from ..vision.framing import BARS, MIDDLE
from ..vision.place import Band, Place
from .profile import CENTRE, HALF, Profile
from .ridges import Ridges
from .spacing import Spacing

# In 256ths of a pixel, at the scale of the ridges.
_TO_PAPER = const(544)  # from the middle of a ridge, for each pixel of a cell
_FARTHEST_PAPER = const(40 * 256)
_TRACE_COLUMN = const(640)  # no longer, or the trace would step over the gap before the logo
_TRACE_ROW = const(512)
_SHORTEST_ROW = const(200)
_ROWS_A_BAR = const(20)  # in the tallest

_LEAST_COLUMNS = const(22)  # of a trace
# The tallest bar against the length, in 256ths: 54 if the official card is seen square on.
_THINNEST = const(24)
_THICKEST = const(110)
_LONGEST_VECTOR = const(2048)  # that `length` can take four times over
_STEEP_LEAN = const(700)

_RIDGE_WORK = const(700)
_WORK_TO_MEASURE = const(9000)
_CHAIN_WORK = const(2500)


class Silhouette:
    """Fills a chain from its sampler's frame. Call `follow`, or `survey` and then `next_chain`."""

    def __init__(self, chain: Chain, width: int, height: int) -> None:
        self._chain = chain
        self._sampler = chain.sampler
        self._work = chain.sampler.work
        self._ridges = Ridges(width, height)
        self._profile = Profile(chain.sampler)
        self._spacing = Spacing(self._profile)
        self._band = Band()  # from end to end of the latest trace

    def restart(self) -> None:
        """The next survey takes the likeliest scale."""
        self._ridges.restart()

    def survey(self) -> None:
        self._work.spend(self._ridges.survey(self._sampler.frame))

    def start_at_centre(self) -> None:
        self._ridges.start_at_centre()

    def rule_out(self, band: Band) -> None:
        self._work.spend(self._ridges.rule_out(band, False) + self._ridges.rule_out(band, True))

    def next_chain(self, reserve: int) -> bool:
        """No new ridge is tried once the work left is down to `reserve`."""
        ridges = self._ridges
        while self._work.spend(_RIDGE_WORK) > reserve and ridges.next_ridge():
            self._aim(ridges.x, ridges.y, ridges.along_x, ridges.along_y, ridges.is_dark)
            is_long = self._trace((ridges.cell_size * _TO_PAPER) >> ridges.octave)
            self._work.spend(ridges.rule_out(self._band, ridges.is_dark))
            if is_long and self._measure(0):
                return True
        return False

    def follow(self, place: Place) -> bool:
        self._aim(place.bar_x, place.bar_y, place.to_x - place.x, place.to_y - place.y, place.is_dark)
        lean = STEEPEST * place.rise // max(place.pitch, abs(place.rise), 1)
        return self._trace(min((place.reach << 8) >> self._ridges.octave, _FARTHEST_PAPER)) and self._measure(
            lean
        )

    def _aim(self, x: int, y: int, along_x: int, along_y: int, is_dark: bool) -> None:
        while abs(along_x) + abs(along_y) > _LONGEST_VECTOR:
            along_x >>= 1
            along_y >>= 1
        size = length(along_x << 2, along_y << 2) or 1
        self._sampler.aim(x, y, (along_x << 14) // size, (along_y << 14) // size, self._ridges.octave)
        self._sampler.set_ink(is_dark)

    def _trace(self, to_paper: int) -> bool:
        """Finds the ends of the ridge at the sampler's origin, and returns whether it is long enough."""
        profile = self._profile
        profile.probe(to_paper)
        profile.start(_TRACE_COLUMN, _TRACE_ROW)
        profile.trace()
        self._take_ends()
        return profile.last - profile.first >= _LEAST_COLUMNS and profile.is_jagged()

    def _take_ends(self) -> None:
        self._take_end(min(self._profile.first, CENTRE) << 8)
        self._take_end(max(self._profile.last, CENTRE) << 8)

    def _take_end(self, column: int) -> None:
        band = self._band
        band.x = band.to_x
        band.y = band.to_y
        band.to_x = (self._sampler.x(self._profile.u(column), self._profile.v(column)) + 128) >> 8
        band.to_y = (self._sampler.y(self._profile.u(column), self._profile.v(column)) + 128) >> 8

    def _measure(self, lean: int) -> bool:
        """Fills the chain from the ridge that was just traced, if that could be a code."""
        profile = self._profile
        if not self._lay_axis(lean):
            return False
        if not profile.has_full_length():  # the trace stepped over the gap before the logo, or stopped short
            self._take_ends()
            if not self._lay_axis(lean):
                return False
        is_symmetric = profile.settle() or self._settle_steep()
        if not (is_symmetric and self._work.left() >= _WORK_TO_MEASURE and self._spacing.find()):
            return False
        self._fill_chain()
        return True

    def _lay_axis(self, lean: int) -> bool:
        """From end to end of the band. Returns whether a code could have these proportions."""
        band = self._band
        span = (length(band.to_x - band.x, band.to_y - band.y) << 8) >> self._ridges.octave
        thickest = self._profile.thickest
        if self._work.left() < _WORK_TO_MEASURE or not _THINNEST * span < (thickest << 8) < _THICKEST * span:
            return False
        self._aim_along(band)
        self._profile.start(span // (2 * HALF - 2), max(_SHORTEST_ROW, thickest // _ROWS_A_BAR))
        self._profile.sweep(lean)
        return self._profile.last - self._profile.first > HALF

    def _settle_steep(self) -> bool:
        """Bars that lean far give only a faint hint of which way, so both ways are tried."""
        profile = self._profile
        if not profile.has_full_length():
            return False
        skew = profile.skew
        lean = _STEEP_LEAN if profile.lean(CENTRE << 8) > 0 else -_STEEP_LEAN
        return self._settle_from(lean, skew) or self._settle_from(-lean, skew)

    def _settle_from(self, lean: int, skew_to_beat: int) -> bool:
        if self._work.left() < _WORK_TO_MEASURE:
            return False
        self._profile.sweep(lean)
        return self._profile.skew < skew_to_beat and self._profile.settle()

    def _aim_along(self, band: Band) -> None:
        self._aim(
            (band.x + band.to_x) >> 1,
            (band.y + band.to_y) >> 1,
            band.to_x - band.x,
            band.to_y - band.y,
            self._sampler.is_ink_dark(),
        )

    def _fill_chain(self) -> None:
        self._work.spend(_CHAIN_WORK)
        chain = self._chain
        clear(chain.marks, SLOTS)
        chain.is_silhouette = True
        chain.first = ANCHOR - MIDDLE
        chain.last = ANCHOR + MIDDLE
        for bar in range(BARS):
            self._fill_slot(chain.first + bar, self._spacing.places[bar])
            chain.sizes[chain.first + bar] = self._spacing.thickness(bar)

    def _fill_slot(self, slot: int, place: int) -> None:
        chain = self._chain
        chain.us[slot] = self._profile.u(place)
        chain.vs[slot] = self._profile.axis(place)
        chain.leans[slot] = STEEPEST + max(-STEEPEST, min(self._profile.lean(place), STEEPEST))
        chain.marks[slot] = CLEAN
