"""Picks the 23 slots of a chain that look most like a code: short at both ends and tall in the middle."""

from ..viper import const
from .chain import SLOTS, Chain

BARS = const(23)
MIDDLE = const(11)

_MOST_MISSING = const(3)  # the most that can be made good

# Faults, against the 128ths that the end bars measure of the middle one: 23 on the official card.
_MISSING_FAULT = const(12)  # twice for a reference bar
_ODD_SIZE_FAULT = const(8)
_MOST_FAULTS = const(84)

_SLOT_BITS = const(6)
_WEIGHING_WORK = const(90)


def _faults(chain: Chain, start: int) -> int:
    marks = chain.marks
    if marks[start] and marks[start + MIDDLE] and 5 * chain.sizes[start] > 4 * chain.sizes[start + MIDDLE]:
        return _MOST_FAULTS + 1  # most framings end here, at a tenth of the cost
    chain.sampler.spend(_WEIGHING_WORK)
    absent = (not marks[start]) + (not marks[start + MIDDLE]) + (not marks[start + BARS - 1])
    if absent > 1:
        return _MOST_FAULTS + 1
    short = _short_size(chain, start, start + BARS - 1)
    tall = tall_size(chain, start)
    if 5 * short > 2 * tall:
        return _MOST_FAULTS + 1
    return _bar_faults(chain, start, short, tall) + 128 * short // tall + _MISSING_FAULT * absent


def _bar_faults(chain: Chain, start: int, short: int, tall: int) -> int:
    odd = missing = 0
    slot = start + BARS
    while slot > start:
        slot -= 1
        if not chain.marks[slot]:
            missing += 1
        elif not short < 2 * chain.sizes[slot] < 8 * tall // 3:
            odd += 1
    return _ODD_SIZE_FAULT * odd + _MISSING_FAULT * missing if missing <= _MOST_MISSING else _MOST_FAULTS + 1


def _short_size(chain: Chain, first: int, last: int) -> int:
    return (
        chain.sizes[first if chain.marks[first] else last] + chain.sizes[last if chain.marks[last] else first]
    ) >> 1


def tall_size(chain: Chain, start: int) -> int:
    """The middle bar's size. If it is missing, most codes have another bar as tall."""
    return (
        chain.sizes[start + MIDDLE] if chain.marks[start + MIDDLE] else chain.longest(start, start + BARS - 1)
    )


def start_of(rank: int) -> int:
    """The first slot of a framing."""
    return rank & ((1 << _SLOT_BITS) - 1)


def next_framing(chain: Chain, after: int) -> int:
    """The best framing that ranks behind `after`, or 0. A rank is its faults, then its first slot in 6 bits.

    One reference bar may be missing, so a framing may overhang the chain by a slot.
    """
    best = 0
    for start in range(max(0, chain.first - 1), min(SLOTS, chain.last + 2) + 1 - BARS):
        faults = _faults(chain, start)
        rank = ((faults + 1) << _SLOT_BITS) | start
        if faults <= _MOST_FAULTS and rank > after and (rank < best or not best):
            best = rank
    return best
