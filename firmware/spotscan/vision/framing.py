"""Picks the 23 slots of a chain that look most like a code: short at both ends and tall in the middle."""

from ..viper import TYPE_CHECKING, const, micropython, ptr32
from .chain import SLOTS, Chain
from .work import FRAMING_WORK

if TYPE_CHECKING:
    from ..viper import object

BARS = const(23)
MIDDLE = const(11)
FEW_MISSING = const(3)  # the most bars that one frame can do without

# Faults, against the 128ths that the end bars measure of the middle one: 23 on the official card.
_MISSING_FAULT = const(12)  # twice for a reference bar
_LESSER_FAULT = const(1)  # for each missing bar beyond the few, where a tracker allows them
_ODD_SIZE_FAULT = const(8)
_MOST_FAULTS = const(84)

_CLOSE_FAULTS = const(24)

_SLOT_BITS = const(6)
_NO_RANK = const((_MOST_FAULTS + 2) << _SLOT_BITS)


@micropython.viper
def _longest(marks: ptr32, sizes: ptr32, start: int) -> int:
    longest = 0
    for slot in range(start, start + BARS):
        if marks[slot] and sizes[slot] > longest:
            longest = sizes[slot]
    return longest


@micropython.viper
def _faults(chain: object, start: int, most_missing: int) -> int:
    marks = ptr32(chain.marks)
    sizes = ptr32(chain.sizes)
    end = start + BARS - 1
    absent = (0 if marks[start] else 1) + (0 if marks[start + MIDDLE] else 1) + (0 if marks[end] else 1)
    if absent > 1:
        return _MOST_FAULTS + 1
    short = (sizes[start if marks[start] else end] + sizes[end if marks[end] else start]) >> 1
    tall = sizes[start + MIDDLE] if marks[start + MIDDLE] else int(_longest(chain.marks, chain.sizes, start))
    if 5 * short > 2 * tall:
        return _MOST_FAULTS + 1
    faults = 128 * short // tall + _MISSING_FAULT * absent
    # A cover over one tip of the middle bar shortens it, and moves its centre half as far.
    vs = ptr32(chain.vs)
    shift = 2 * vs[start + MIDDLE] - vs[start] - vs[end] if absent == 0 else 0
    shift = shift if shift > 0 else 0 - shift
    too_long = (4 * tall + 3 * (shift if shift < tall else 0)) // 3
    missing = 0
    for slot in range(start, end + 1):
        if marks[slot] == 0:
            missing += 1
            faults += _MISSING_FAULT if missing <= FEW_MISSING else _LESSER_FAULT
        elif 2 * sizes[slot] <= short or sizes[slot] >= too_long:
            faults += _ODD_SIZE_FAULT
    return faults if missing <= most_missing else _MOST_FAULTS + 1


def tall_size(chain: Chain, start: int) -> int:
    """The middle bar's size. If it is missing, most codes have another bar as tall."""
    return (
        chain.sizes[start + MIDDLE]
        if chain.marks[start + MIDDLE]
        else _longest(chain.marks, chain.sizes, start)
    )


def start_of(rank: int) -> int:
    """The first slot of a framing."""
    return rank & ((1 << _SLOT_BITS) - 1)


def is_close(rank: int, best: int) -> bool:
    """Whether there is a framing of this rank, and it is nearly as good as the best."""
    return 0 < rank < best + (_CLOSE_FAULTS << _SLOT_BITS)


def next_framing(chain: Chain, after: int, most_missing: int) -> int:
    """The best framing that ranks behind `after`, or 0. A rank is its faults, then its first slot in 6 bits.

    Its missing bars may lie beyond the chain's ends.
    """
    best = _NO_RANK
    start = max(0, chain.first - most_missing)
    while start + BARS <= min(SLOTS, chain.last + 1 + most_missing):
        rank = ((_faults(chain, start, most_missing) + 1) << _SLOT_BITS) | start
        if after < rank < best:
            best = rank
        chain.sampler.work.spend(FRAMING_WORK)
        start += 1
    return best if best < _NO_RANK else 0
