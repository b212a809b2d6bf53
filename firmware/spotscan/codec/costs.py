"""How unlikely each level of each bar is, and how many guesses that leaves in play.

A cost table has 8 bytes a data bar, one a level; the likeliest level of a bar costs 0. A guess picks a
level for every bar, and costs their sum.
"""

from ..viper import const, micropython, ptr8, ptr32

TABLE_BYTES = const(160)
_LARGEST_BOUND = const(31)
HEIGHT_ZERO = const(64)  # added to a height, to store it in a byte

_ROW = const(8)
# Of the heights that a spread allows, the shorter is likeliest, since most marks add to a bar.
_LONGER_COST = const(2)
_MEASURED_COST = const(1)
_SMALL_SPREAD = const(12)  # noise alone gives this much
_MANY = const(1 << 20)  # counts stop here, far above any budget and far below an overflow


@micropython.viper
def weigh(costs: ptr8, heights: ptr8, spreads: ptr8, trusts: ptr8) -> int:
    """Fills the table from the data bars among 23 heights, in 16ths of a level plus HEIGHT_ZERO.

    A bar with a spread may also be that much shorter or longer. Costs grow with the squared distance, as
    Gaussian noise has it. A bar's trust is the cost of its being plain wrong, and twice the cost of its
    being one level off a clean height. A missing bar has none.
    """
    for row in range(TABLE_BYTES // _ROW):
        bar = row + 1 if row < 10 else row + 2
        trust = trusts[bar]
        for slot in range(row * _ROW, row * _ROW + _ROW):
            costs[slot] = trust
        spread = spreads[bar]
        for choice in range(3 if spread else 1):
            height = (
                heights[bar] - HEIGHT_ZERO + (0 if choice == 0 else spread if choice == 1 else 0 - spread)
            )
            handicap = (
                _LONGER_COST
                if choice == 1
                else 0
                if choice
                else _MEASURED_COST
                if spread > _SMALL_SPREAD
                else 0
            )
            least = height if height < 0 else height - 112 if height > 112 else ((height + 8) & 15) - 8
            for slot in range(row * _ROW, row * _ROW + _ROW):
                cost = (((height * height - least * least) * trust + 256) >> 9) + handicap
                if cost < costs[slot]:
                    costs[slot] = cost
                height -= 16
    return 0


@micropython.viper
def reverse(costs: ptr8) -> int:
    """Turns the table end for end."""
    for front in range(TABLE_BYTES // 2):
        back = TABLE_BYTES - _ROW - front + 2 * (front & 7)
        cost = costs[front]
        costs[front] = costs[back]
        costs[back] = cost
    return 0


def pin_reversed(costs: bytearray, levels: bytearray) -> None:
    """Makes 20 levels, taken from the far end, the only guess that is free."""
    costs[:] = b"\1" * TABLE_BYTES
    row = TABLE_BYTES
    for level in levels:
        row -= _ROW
        costs[row + level] = 0


@micropython.viper
def count_guesses(counts: ptr32, costs: ptr8, largest: int) -> int:
    """Sets counts[c] to the number of guesses that cost c or less, for c up to `largest`.

    `counts` has 2 * (_LARGEST_BOUND + 1) items; the second half is working space.
    """
    before = _LARGEST_BOUND + 1
    size = largest + 1
    for total in range(size):
        counts[total] = 1
    for slot in range(TABLE_BYTES):
        if (slot & 7) == 0:
            for total in range(size):
                count = counts[total]
                counts[before + total] = count if count < _MANY else _MANY
                counts[total] = 0
        cost = costs[slot]
        for total in range(cost, size):
            counts[total] += counts[before + total - cost]
    return 0
