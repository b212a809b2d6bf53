"""How unlikely each level of each bar is, and how many readings that leaves in play.

A cost table has 8 bytes a data bar, one a level; the likeliest level of a bar costs 0. A reading picks a
level for every bar, and costs their sum.
"""

from ..viper import const, micropython, ptr8, ptr32

TABLE_BYTES = const(160)
LARGEST_BOUND = const(63)
FULL_TRUST = const(16)

_ROW = const(8)
_MANY = const(1 << 20)  # counts stop here, far above any budget and far below an overflow


@micropython.viper
def weigh(costs: ptr8, bar: int, height: int, trust: int, ceiling: int) -> int:
    """Fills a bar's row from its height, -64 to 191 sixteenths of a level, and returns the nearest level.

    Costs grow with the squared distance, as Gaussian noise has it, up to `ceiling`, which prices a bar that
    is plain wrong. With FULL_TRUST, one level off a clean height costs 8. With no trust, all levels are free.
    """
    nearest = (height + 8) >> 4
    if nearest < 0:
        nearest = 0
    if nearest > 7:
        nearest = 7
    least = (height - 16 * nearest) * (height - 16 * nearest)
    for slot in range(bar * _ROW, bar * _ROW + _ROW):
        cost = ((height * height - least) * trust + 256) >> 9
        costs[slot] = cost if cost < ceiling else ceiling
        height -= 16
    return nearest


@micropython.viper
def reverse(costs: ptr8) -> int:
    """Turns the table end for end."""
    for front in range(TABLE_BYTES // 2):
        back = TABLE_BYTES - _ROW - front + 2 * (front & 7)
        cost = costs[front]
        costs[front] = costs[back]
        costs[back] = cost
    return 0


@micropython.viper
def count_readings(counts: ptr32, costs: ptr8, largest: int) -> int:
    """Sets counts[c] to the number of readings that cost c or less, for c up to `largest`.

    `counts` has 2 * (LARGEST_BOUND + 1) items; the second half is working space.
    """
    before = LARGEST_BOUND + 1
    size = largest + 1
    for total in range(size):
        counts[total] = 1
    for slot in range(TABLE_BYTES):
        if slot & 7 == 0:
            for total in range(size):
                count = counts[total]
                counts[before + total] = count if count < _MANY else _MANY
                counts[total] = 0
        cost = costs[slot]
        for total in range(cost, size):
            counts[total] += counts[before + total - cost]
    return 0
