"""The rule for how much may be corrected, in a code whose direction is not known."""

from ..viper import const, micropython, ptr8
from .budget import Allowance
from .costs import HEIGHT_ZERO, reverse, weigh
from .decoder import Decoder
from .encoder import DATA_BARS

_LARGEST_COST = const(16)  # too little for a clean bar to be plain wrong, or for two to be one level off
_NODES = const(1200)

TOO_UNSURE = "too many doubtful bars"
NOT_A_CODE = "the heights are no valid code"


@micropython.viper
def differing_bars(levels: ptr8, heights: ptr8, trusts: ptr8) -> int:
    """Sets bit n if data bar n is missing among 23 heights, or is not nearest to its level among 20."""
    zero = int(HEIGHT_ZERO)
    bars = 0
    for place in range(20):
        bar = place + 1 if place < 10 else place + 2
        level = (heights[bar] - zero + 8) >> 4
        if trusts[bar] == 0 or levels[place] != (0 if level < 0 else level if level < 7 else 7):
            bars |= 1 << place
    return bars


@micropython.viper
def missing_bars(trusts: ptr8) -> int:
    """Sets bit n if data bar n is missing among 23."""
    bars = 0
    for place in range(20):
        if trusts[place + 1 if place < 10 else place + 2] == 0:
            bars |= 1 << place
    return bars


class Word:
    """A valid word: its `ref`, and its 20 `levels` in the order seen; `is_turned` if the logo is last."""

    def __init__(self) -> None:
        self.ref = 0
        self.levels = bytearray(DATA_BARS)
        self.is_turned = False
        self.is_two_way = False  # another ref has the same bars from the far end


class Corrector:
    """Call `weigh` and `find_clean`, then `correct` if need be, and `take` the word that either found.

    `searches` and `nodes` say what the latest correction cost.
    """

    def __init__(self) -> None:
        self.searches = self.nodes = 0
        self._decoder = Decoder()
        self._is_turned = False

    def weigh(self, heights: bytearray, spreads: bytearray, trusts: bytearray) -> None:
        weigh(self._decoder.costs, heights, spreads, trusts)
        self._is_turned = False

    def find_clean(self, budget: Allowance) -> bool:
        """Whether the heights are a word as they stand, from either end. Each end costs one guess."""
        return self._is_clean(budget, False) or self._is_clean(budget, True)

    def correct(self, budget: Allowance, side: int) -> "str | None":
        """Tries the likeliest guesses that the budget allows, and returns why none would do, or None.

        `side` is 1 if the logo comes first and -1 if it comes last. If it is 0, both directions share.
        """
        self.searches = self.nodes = 0
        if side >= 0 and self._search(budget, False, 1 if side else 2):
            return None
        if (side < 0 or (self.searches and not side)) and self._search(budget, True, 1):
            return None
        return NOT_A_CODE if self.searches else TOO_UNSURE

    def take(self, word: Word) -> None:
        """Fills in the word just found. If it `is_two_way`, `turn` gives the other ref."""
        decoder = self._decoder
        word.ref = decoder.ref()
        word.is_turned = self._is_turned
        word.levels[:] = bytes(reversed(decoder.levels)) if self._is_turned else decoder.levels
        word.is_two_way = decoder.find_reversed() and decoder.ref() != word.ref

    def turn(self, word: Word) -> None:
        word.ref = self._decoder.ref()
        word.is_turned = not word.is_turned

    def _face(self, is_turned: bool) -> None:
        if is_turned != self._is_turned:
            reverse(self._decoder.costs)
            self._is_turned = is_turned

    def _is_clean(self, budget: Allowance, is_turned: bool) -> bool:
        self._face(is_turned)
        return budget.pay(self._decoder, 1, 0) and self._decoder.find_clean()

    def _search(self, budget: Allowance, is_turned: bool, ways: int) -> bool:
        decoder = self._decoder
        self._face(is_turned)
        if not budget.pay(decoder, ways, _LARGEST_COST):
            return False
        is_found = decoder.find(decoder.bound, _NODES)
        self.searches += 1
        self.nodes += _NODES - decoder.trellis.nodes_left()
        return is_found
