"""Remembers where a code was, so that the next frame's walk can start there without a search."""

from ..viper import const
from .arithmetic import length
from .bar import CLEAN, STEEPEST
from .chain import Chain
from .framing import BARS, MIDDLE, tall_size
from .sampling import ORIGIN, Sampler

_NEAR_MIDDLE = const(6)  # bars to each side, among which the longest is the easiest to hit again
_LOGO_SHARE = const(5)  # the logo's centre is this part of the code's length from its end
_BASELINE = const(2)  # bars to each side that give the pitch and the rise


class Band:
    """The pixels within `reach` of the line between two bars."""

    def __init__(self) -> None:
        self.x = self.y = self.to_x = self.to_y = self.reach = 0

    def take(self, chain: Chain, first: int, last: int, size: int) -> None:
        """`size` is that of the longest bar that it must cover."""
        self.x = chain.x(first)
        self.y = chain.y(first)
        self.to_x = chain.x(last)
        self.to_y = chain.y(last)
        self.reach = max(8, (size >> 9) + 3) << chain.sampler.octave()

    def take_code(self, chain: Chain, start: int) -> None:
        """Covers a code, and its logo at whichever end that is."""
        self.take(chain, start, start + BARS - 1, tall_size(chain, start))
        self.lengthen(1, _LOGO_SHARE)

    def lengthen(self, parts: int, whole: int) -> None:
        """Moves each end out by so many parts of the whole length."""
        x = (self.to_x - self.x) * parts // whole
        y = (self.to_y - self.y) * parts // whole
        self.x -= x
        self.y -= y
        self.to_x += x
        self.to_y += y


class Place(Band):
    """The band that a code covers, and how to aim a sampler at one long bar near its middle."""

    def __init__(self) -> None:
        super().__init__()
        self.bar_x = self.bar_y = self.across_x = self.across_y = self.octave = self.pitch = self.rise = 0
        self.is_dark = self.is_silhouette = False

    def move_to(self, chain: Chain, start: int) -> None:
        slot = _longest_clean(chain, start + MIDDLE)
        self.take_code(chain, start)
        self.bar_x = chain.x(slot)
        self.bar_y = chain.y(slot)
        self.octave = chain.sampler.octave()
        self.is_dark = chain.sampler.is_ink_dark()
        self.is_silhouette = chain.is_silhouette
        self._turn_square(chain.sampler, chain.leans[slot] - STEEPEST)
        self._take_course(
            chain.us[slot + _BASELINE] - chain.us[slot - _BASELINE],
            chain.vs[slot + _BASELINE] - chain.vs[slot - _BASELINE],
            chain.leans[slot] - STEEPEST,
        )

    def _turn_square(self, sampler: Sampler, lean: int) -> None:
        x = (sampler.x(ORIGIN + 4 * STEEPEST, ORIGIN - 4 * lean) - sampler.x(ORIGIN, ORIGIN)) >> self.octave
        y = (sampler.y(ORIGIN + 4 * STEEPEST, ORIGIN - 4 * lean) - sampler.y(ORIGIN, ORIGIN)) >> self.octave
        self.across_x = (x << 12) // length(x, y)
        self.across_y = (y << 12) // length(x, y)

    def _take_course(self, u: int, v: int, lean: int) -> None:
        """One step of the baseline, in the axes that are square to a bar with this lean."""
        self.pitch = (u * STEEPEST - v * lean) // (2 * _BASELINE * length(STEEPEST, lean))
        self.rise = (u * lean + v * STEEPEST) // (2 * _BASELINE * length(STEEPEST, lean))

    def overlaps(self, other: Band) -> bool:
        """Whether the middles of two bands are nearer than those of two codes side by side."""
        apart = abs(self.x + self.to_x - other.x - other.to_x) + abs(
            self.y + self.to_y - other.y - other.to_y
        )
        return apart < 3 * self.reach


def _longest_clean(chain: Chain, middle: int) -> int:
    best = slot = middle - _NEAR_MIDDLE
    while slot < middle + _NEAR_MIDDLE:
        slot += 1
        if chain.marks[slot] == CLEAN and (
            chain.marks[best] != CLEAN or chain.sizes[slot] > chain.sizes[best]
        ):
            best = slot
    return best
