"""Integer arithmetic and buffers that the stages share."""

from array import array

from ..viper import micropython, ptr16, ptr32


def zeros(typecode: str, count: int) -> "array[int]":
    """An array of 'H' or 'i', made without a list."""
    return array(typecode, bytearray(count * (2 if typecode == "H" else 4)))


@micropython.viper
def clear(items: ptr32, count: int) -> int:
    for index in range(count):
        items[index] = 0
    return 0


@micropython.viper
def clear_halfwords(items: ptr16, count: int) -> int:
    for index in range(count):
        items[index] = 0
    return 0


@micropython.viper
def length(x: int, y: int) -> int:
    """The length of a vector whose parts are under 2**14, rounded down."""
    square = x * x + y * y
    root = (x if x > 0 else 0 - x) + (y if y > 0 else 0 - y)
    while root * root > square:
        root = (root + square // root) >> 1
    return root
