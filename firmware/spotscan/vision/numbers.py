"""Integer arithmetic that the stages share."""

from array import array

from ..viper import micropython


def zeros(typecode: str, count: int) -> "array[int]":
    """An array of 'H' or 'i', made without a list."""
    return array(typecode, bytearray(count * (2 if typecode == "H" else 4)))


@micropython.viper
def length(x: int, y: int) -> int:
    """The length of a vector whose parts are under 2**29, to 1 part in 8000."""
    if x < 0:
        x = 0 - x
    if y < 0:
        y = 0 - y
    shift = 0
    while x | y > 0x3FFF:
        x >>= 1
        y >>= 1
        shift += 1
    root = x + (y >> 1) if x > y else y + (x >> 1)
    if root:
        square = x * x + y * y
        root = (root + square // root) >> 1
        root = (root + square // root) >> 1
    return root << shift
