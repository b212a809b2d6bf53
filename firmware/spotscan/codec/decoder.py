"""From bar heights to a ref, within a stated chance of being fooled.

The code has 23 redundant bits, so each guess that a search admits lets a look-alike through with a chance
of 1 in 2**23. The bound on cost is therefore set by counting guesses.
"""

from array import array

from ..viper import TYPE_CHECKING, const, micropython, ptr8
from .costs import HEIGHT_ZERO, TABLE_BYTES, count_guesses, pin_reversed, weigh
from .encoder import DATA_BARS, TOP_LEVEL, crc8, whole_number
from .viterbi import EXHAUSTED, FOUND, Trellis

if TYPE_CHECKING:
    from collections.abc import Sequence

# The word itself, any one bar wrong (140), and any two bars one level off (at most 760).
_LEVEL_GUESSES = const(901)
_HEIGHT_GUESSES = const(838)  # 1 false accept in 10,000
_WRONG_BAR = const(16)  # as unlikely as two bars that are each one level off
_NODES = const(24000)  # twice what the hardest correctable word was seen to need

_LOW_BITS = const(24)
_WORKING_WORDS = const(200)  # a ledger needs the most


@micropython.viper
def _number(bits: ptr8, start: int, count: int) -> int:
    number = 0
    for place in range(count):
        number |= bits[start + place] << place
    return number


class Decoder:
    """Fill `costs`, call `admit`, then `find`. Nothing is allocated until `ref` is called."""

    def __init__(self) -> None:
        self.costs = bytearray(TABLE_BYTES)
        self.levels = bytearray(DATA_BARS)
        self.bound = -1
        self.working_space = array("i", bytearray(4 * _WORKING_WORDS))  # for a budget too, between calls
        self.trellis = Trellis(self.costs, self.working_space)
        self._low = self._high = 0

    def admit(self, guesses: int, largest_cost: int) -> int:
        """Sets `bound` as high as both limits allow, and returns how many guesses it admits, if any."""
        counts = self.working_space
        count_guesses(counts, self.costs, largest_cost)
        bound = largest_cost
        while bound >= 0 and (counts[bound] > guesses or (bound and counts[bound] == counts[bound - 1])):
            bound -= 1
        self.bound = bound
        return counts[bound] if bound >= 0 else 0

    def find_clean(self) -> bool:
        """Whether the likeliest level of every bar makes a valid word. This admits one guess."""
        return self.trellis.is_clean() and self._keep_if_valid()

    def find_reversed(self) -> bool:
        """Whether the word just found is also valid from its other end. This overwrites `costs`."""
        pin_reversed(self.costs, self.levels)
        return self.find_clean()

    def find(self, bound: int, nodes: int) -> bool:
        """Whether a valid word costs `bound` or less, with no rival as likely. `levels` and `ref` give it."""
        self.trellis.prepare(bound, nodes)
        # The list grows steeply with cost, and the answer is nearly always near its head.
        for third in range(1 if bound else 3, 4):
            count = self._count_valid(bound * third // 3)
            if count:
                return count == 1
        return False

    def _count_valid(self, limit: int) -> int:
        """A search that was cut short cannot vouch for what it found, so it counts as a tie."""
        trellis = self.trellis
        trellis.start(limit)
        count = 0
        while True:
            status = trellis.advance()
            if status != FOUND:
                return count if status == EXHAUSTED else 2
            if self._keep_if_valid():
                count += 1

    def _keep_if_valid(self) -> bool:
        trellis = self.trellis
        if crc8(trellis.message) != _number(trellis.message, 37, 8):
            return False
        self._low = _number(trellis.message, 0, _LOW_BITS)
        self._high = _number(trellis.message, _LOW_BITS, 37 - _LOW_BITS)
        self.levels, trellis.levels = trellis.levels, self.levels
        return True

    def ref(self) -> int:
        return (self._high << _LOW_BITS) | self._low


def _decode(values: "Sequence[int | None]", what: str, unit: int, guesses: int) -> "int | None":
    count = len(values)
    if count not in (DATA_BARS, DATA_BARS + 3):
        raise ValueError("wrong length: expected 20 or 23 %ss, got %d" % (what, count))
    heights = bytearray(DATA_BARS + 3)
    trusts = bytearray(DATA_BARS + 3)
    integer = int  # a local is quicker to reach than a built-in
    for index, value in enumerate(values):
        if value is not None:
            if type(value) is not integer:
                value = whole_number(value, "a " + what)
            if unit > 1 and not 0 <= value <= TOP_LEVEL:
                raise ValueError(
                    "level %s of bar %d is out of range: it must be 0 to 7" % (str(value), index)
                )
            bar = index + 1 + index // 10 if count == DATA_BARS else index
            height = value * unit + HEIGHT_ZERO
            heights[bar] = 0 if height < 0 else 255 if height > 255 else height
            trusts[bar] = _WRONG_BAR
    decoder = Decoder()
    weigh(decoder.costs, heights, bytes(DATA_BARS + 3), trusts)
    if decoder.find_clean() or (decoder.admit(guesses, _WRONG_BAR) and decoder.find(decoder.bound, _NODES)):
        return decoder.ref()
    return None


def decode(levels: "Sequence[int | None]") -> "int | None":
    """The ref of 20 or 23 levels, None for a missing bar; or None if unsure."""
    return _decode(levels, "level", 16, _LEVEL_GUESSES)


def decode_soft(heights: "Sequence[int | None]") -> "int | None":
    """The ref of 20 or 23 heights in 16ths of a level, None for a missing bar; or None if unsure."""
    return _decode(heights, "height", 1, _HEIGHT_GUESSES)
