"""Whether the bars that were seen could as well belong to another valid word.

The code is linear, CRC and all. So two valid words differ in a set of bits whose columns of the parity-check
matrix add up to zero, and Gaussian elimination finds such a set without a search.
"""

from array import array

from ..viper import const, micropython, ptr8, ptr32
from .encoder import TOP_LEVEL

_BARS = const(20)
_CHECKS = const(23)

# The parity-check matrix: a column of three bytes, low byte first, for each bit of each bar's Gray code.
PARITY_CHECKS = (
    b"\x01\x00\x00\x02\x00\x00\x04\x00\x00\x08\x00\x00\x10\x00\x00\x20\x00\x00"
    b"\x40\x00\x00\x80\x00\x00\x00\x01\x00\x00\x02\x00\x00\x04\x00\x00\x08\x00"
    b"\x00\x10\x00\x00\x20\x00\x00\x40\x00\x00\x80\x00\x00\x00\x01\x00\x00\x02"
    b"\x00\x00\x04\x00\x00\x08\x00\x00\x10\x00\x00\x20\x00\x00\x40\x99\x77\x01"
    b"\xec\xf4\x66\x02\x8f\x57\x6c\x18\x19\x47\x9b\x47\xcb\x74\x65\x73\xb0\x73"
    b"\xad\xb3\x6e\x00\x2d\x21\x71\x7f\x4f\x3b\x7d\x23\x25\x4a\x79\x8b\x97\x5a"
    b"\xec\x90\x76\xda\xdf\x4a\x15\x9e\x34\x91\x30\x7e\xac\x17\x42\xe6\xb7\x6c"
    b"\x6e\x68\x58\x60\x7f\x35\x1f\x32\x42\x6f\xcc\x7c\xc5\x0a\x72\x19\xb4\x45"
    b"\x36\x29\x2b\xb0\x9e\x7a\x10\xa8\x5f\x4a\xce\x47\x0e\xe8\x04\x2f\xe8\x40"
    b"\x89\x73\x41\x97\xd3\x1d\x19\x94\x5e\x8c\x8d\x05\xea\xe5\x66\x89\x08\x6f"
)

# The columns of the hidden bars, each reduced by those before it, and then how many there are.
_BASIS = array("i", bytearray(4 * (_CHECKS + 1)))


@micropython.viper
def _reduce(bar: int, bit: int, is_hidden: int) -> int:
    """A column, less whatever the hidden bars could make of it. What is left of a hidden one joins them."""
    checks = ptr8(PARITY_CHECKS)
    basis = ptr32(_BASIS)
    index = 3 * (3 * bar + bit)
    column = checks[index] | (checks[index + 1] << 8) | (checks[index + 2] << 16)
    for index in range(basis[_CHECKS]):
        if (column ^ basis[index]) < column:  # it has that one's highest bit
            column ^= basis[index]
    if is_hidden and column:
        basis[basis[_CHECKS]] = column
        basis[_CHECKS] += 1
    return column


def has_rival(hidden: int, is_turned: bool) -> bool:
    """Whether another word differs only in hidden bars. Bit n of `hidden` is the nth data bar seen."""
    _BASIS[_CHECKS] = 0
    bar = _BARS - 1 if is_turned else 0
    while hidden:
        if (hidden & 1) and not (_reduce(bar, 0, 1) and _reduce(bar, 1, 1) and _reduce(bar, 2, 1)):
            return True
        hidden >>= 1
        bar += -1 if is_turned else 1
    return False


def has_near_rival(levels: bytearray, hidden: int, is_turned: bool) -> bool:
    """Like `has_rival`, but the other word may also be one level off at up to two of the bars in view."""
    if not hidden & (hidden - 1):
        return False  # one bar at most is hidden, and any two words differ in four
    if has_rival(hidden, is_turned):
        return True
    # Such a word exists if one slip of a level, or two together, leave the checks as the hidden bars could.
    seen = {0}
    for place, level in enumerate(levels):
        for other in (level - 1, level + 1):
            if 0 <= other <= TOP_LEVEL and not (hidden >> place) & 1:
                flipped = (level ^ (level >> 1)) ^ (other ^ (other >> 1))  # one bit, as Gray codes go
                column = _reduce(_BARS - 1 - place if is_turned else place, flipped >> 1, 0)
                if column in seen:
                    return True
                seen.add(column)
    return False
