"""The format itself: each step from a media reference to its 23 levels."""

from ..viper import const, micropython, ptr8

REF_BITS = const(37)
MESSAGE_BITS = const(45)
CODED_BITS = const(60)
DATA_BARS = const(20)
TOP_LEVEL = const(7)
STRIDE = const(7)  # of the permutation

# How many steps back each output of the convolutional code looks.
TAPS_A = (0, 2, 3, 5, 6)
TAPS_B = (0, 1, 2, 3, 6)
LEVEL_OF_BITS = b"\x00\x01\x03\x02\x07\x06\x04\x05"

_CRC_POLYNOMIAL = const(0x107)


def whole_number(value: object, what: str) -> int:
    try:
        number = int(value)  # type: ignore[call-overload]
        if number == value:
            return int(number)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError("%s must be a whole number, not %r" % (what, value))


@micropython.viper
def crc8(bits: ptr8) -> int:
    """The inverted CRC of a ref, given as 37 bytes of 0 or 1, least significant first."""
    crc = 0
    for position in range(40):
        index = position ^ 7  # five little-endian bytes, each from its top bit
        crc <<= 1
        if index < REF_BITS:
            crc ^= bits[index] << 8
        if crc & 0x100:
            crc ^= _CRC_POLYNOMIAL
    return crc ^ 0xFF


def message_bits(ref: int) -> list[int]:
    ref = whole_number(ref, "a ref")
    if ref < 0 or ref >> REF_BITS:
        raise ValueError("ref %s is out of range: it must be 0 to 137438953471" % str(ref))
    bits = [1 if (ref >> i) & 1 else 0 for i in range(REF_BITS)]
    crc = crc8(bytes(bits))
    return bits + [(crc >> i) & 1 for i in range(8)]


def convolve(bits: list[int]) -> tuple[list[int], list[int]]:
    # A negative index wraps round, which is what makes the code tail-biting.
    a, b = (
        [sum(bits[i - tap] for tap in taps) & 1 for i in range(MESSAGE_BITS)] for taps in (TAPS_A, TAPS_B)
    )
    return a, b


def puncture(a: list[int], b: list[int]) -> list[int]:
    return [(b if i & 1 else a)[i >> 1] for i in range(2 * MESSAGE_BITS) if i % 3 != 2]


def permute(bits: list[int]) -> list[int]:
    return [bits[STRIDE * i % CODED_BITS] for i in range(CODED_BITS)]


def to_levels(bits: list[int]) -> list[int]:
    return [LEVEL_OF_BITS[(bits[i] << 2) | (bits[i + 1] << 1) | bits[i + 2]] for i in range(0, CODED_BITS, 3)]


def encode(ref: int) -> list[int]:
    """The 23 levels of a media reference, logo end first."""
    data = to_levels(permute(puncture(*convolve(message_bits(ref)))))
    half = DATA_BARS // 2
    return [0] + data[:half] + [TOP_LEVEL] + data[half:] + [0]
