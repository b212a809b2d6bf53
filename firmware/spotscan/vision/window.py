"""Picks the 23 slots of a row that look most like a code: short at both ends and tall in the middle."""

from ..viper import const
from .walk import SLOTS, Row

BARS = const(23)
MIDDLE = const(11)

_MOST_MISSING = const(3)  # the most that can be made good

# Faults, against the 128ths that the end bars measure of the middle one: 23 on the official card.
_MISSING_FAULT = const(12)  # twice for a reference bar
_ODD_SIZE_FAULT = const(8)
_MOST_FAULTS = const(84)

_WEIGHING_WORK = const(90)


def _faults(row: Row, start: int) -> int:
    marks = row.marks
    if marks[start] and marks[start + MIDDLE] and 5 * row.sizes[start] > 4 * row.sizes[start + MIDDLE]:
        return _MOST_FAULTS + 1  # most windows end here, at a tenth of the cost
    row.view.spend(_WEIGHING_WORK)
    absent = (not marks[start]) + (not marks[start + MIDDLE]) + (not marks[start + BARS - 1])
    if absent > 1:
        return _MOST_FAULTS + 1
    short = _short_size(row, start, start + BARS - 1)
    tall = tall_size(row, start)
    if 5 * short > 2 * tall:
        return _MOST_FAULTS + 1
    return _bar_faults(row, start, short, tall) + 128 * short // tall + _MISSING_FAULT * absent


def _bar_faults(row: Row, start: int, short: int, tall: int) -> int:
    odd = missing = 0
    slot = start + BARS
    while slot > start:
        slot -= 1
        if not row.marks[slot]:
            missing += 1
        elif not short < 2 * row.sizes[slot] < 8 * tall // 3:
            odd += 1
    return _ODD_SIZE_FAULT * odd + _MISSING_FAULT * missing if missing <= _MOST_MISSING else _MOST_FAULTS + 1


def _short_size(row: Row, first: int, last: int) -> int:
    return row.sizes[first if row.marks[first] else last] + row.sizes[last if row.marks[last] else first] >> 1


def tall_size(row: Row, start: int) -> int:
    """The middle bar's size. If it is missing, most codes have another bar as tall."""
    return row.sizes[start + MIDDLE] if row.marks[start + MIDDLE] else row.longest(start, start + BARS - 1)


def next_window(row: Row, after: int) -> int:
    """The best window that ranks behind `after`, or 0. A rank is its faults, then its first slot in 6 bits.

    One reference bar may be missing, so a window may overhang the row by a slot.
    """
    best = 0
    for start in range(max(0, row.first - 1), min(SLOTS, row.last + 2) + 1 - BARS):
        faults = _faults(row, start)
        rank = faults + 1 << 6 | start
        if faults <= _MOST_FAULTS and rank > after and (rank < best or not best):
            best = rank
    return best
