"""Keeps count of the guesses that the decoder is allowed.

Each guess lets a look-alike through with a chance of 1 in 2**23, so a budget of guesses is a bound on the
chance of a wrong ref. An `Allowance` counts every guess. A `Ledger` remembers them, and so counts each once.
"""

from array import array

from ..viper import const, micropython, ptr8, ptr16, ptr32
from .decoder import Decoder

# In one search.
_MOST_GUESSES = const(256)
_MOST_LISTED = const(168)

# A listed guess is one number: a hash of its levels, then its cost.
_COST_BITS = const(5)
_COST_MASK = const(31)
_HASH_MASK = const((1 << 25) - 1)
_HASH_FACTOR = const(29)
_TAG_SHIFT = const(9)  # a ledger stores the top 16 bits of a hash, at a place that all of it gives

# The guesses are listed in the decoder's working space. From here on, it counts the new ones by cost.
_NEW_BY_COST = const(_MOST_LISTED)


@micropython.viper
def _list_guesses(guesses: ptr32, costs: ptr8, bound: int) -> int:
    """Lists the guesses that cost `bound` or less, and returns how many there are."""
    count = key = 1
    guesses[0] = base = 0
    for row in range(0, 160, 8):
        key = (key * _HASH_FACTOR) & _HASH_MASK
        likeliest = 0
        while costs[row + likeliest]:
            likeliest += 1
        base = (base + likeliest * key) & _HASH_MASK
        before = count
        for level in range(8):
            cost = costs[row + level]
            if cost <= bound and level != likeliest:
                change = ((level - likeliest) * key) & _HASH_MASK
                for index in range(before):
                    total = (guesses[index] & _COST_MASK) + cost
                    if total <= bound:
                        guesses[count] = (
                            (((guesses[index] >> _COST_BITS) + change) & _HASH_MASK) << _COST_BITS
                        ) | total
                        count += 1
    for index in range(count):
        total = guesses[index] & _COST_MASK
        guesses[index] = ((((guesses[index] >> _COST_BITS) + base) & _HASH_MASK) << _COST_BITS) | total
    return count


@micropython.viper
def _look_up(guesses: ptr32, tags: ptr16, size: int, count: int, entered_bound: int) -> int:
    """Counts the listed guesses that a hash table lacks, by cost, and enters those within a bound."""
    for cost in range(_COST_MASK + 1):
        guesses[_NEW_BY_COST + cost] = 0
    for index in range(count):
        cost = guesses[index] & _COST_MASK
        place = guesses[index] >> _COST_BITS
        tag = (place >> _TAG_SHIFT) | 1
        place %= size
        while tags[place] and tags[place] != tag:
            place = place + 1 if place + 1 < size else 0
        if tags[place] == 0:
            guesses[_NEW_BY_COST + cost] += 1
            if cost <= entered_bound:
                tags[place] = tag
    return 0


class Allowance:
    """`spent` guesses of a `limit`. The owner may change the limit at any time."""

    def __init__(self) -> None:
        self.limit = self.spent = 0

    def clear(self) -> None:
        self.spent = 0

    def room(self) -> int:
        return max(0, self.limit - self.spent)

    def pay(self, decoder: Decoder, ways: int, largest_cost: int) -> bool:
        """Sets the decoder's bound as high as one of `ways` equal parts of what is left allows, and pays.

        With no cost allowed, it is the heights as they stand that are wanted, and those are one guess.
        Returns False if not even the likeliest guesses can be paid for.
        """
        room = self.room() // ways
        admitted = decoder.admit(min(_MOST_GUESSES if largest_cost else 1, room), largest_cost)
        self.spent += admitted
        return admitted > 0


class Ledger(Allowance):
    """The budget of one print. A guess that has been paid for can be tried again for nothing."""

    def __init__(self, greatest_limit: int) -> None:
        super().__init__()
        self._count = 0
        self._tags = array("H", bytearray(2 * (5 * greatest_limit // 4)))

    def clear(self) -> None:
        if self.spent:
            self.spent = 0
            for place in range(len(self._tags)):
                self._tags[place] = 0

    def pay(self, decoder: Decoder, ways: int, largest_cost: int) -> bool:
        if not decoder.admit(_MOST_LISTED if largest_cost else 1, largest_cost):
            return False
        guesses = decoder.working_space
        self._count = _list_guesses(guesses, decoder.costs, decoder.bound)
        self._look_up(guesses, -1)
        decoder.bound = self._afford(guesses, self.room() // ways, decoder.bound)
        self._look_up(guesses, decoder.bound)
        return decoder.bound >= 0

    def _look_up(self, guesses: "array[int]", entered_bound: int) -> None:
        _look_up(guesses, self._tags, len(self._tags), self._count, entered_bound)

    def _afford(self, guesses: "array[int]", room: int, largest_cost: int) -> int:
        """Pays for the new guesses, likeliest first, and returns the highest cost that there was room for."""
        bound = -1
        while bound < largest_cost and guesses[_NEW_BY_COST + bound + 1] <= room:
            bound += 1
            room -= guesses[_NEW_BY_COST + bound]
            self.spent += guesses[_NEW_BY_COST + bound]
        return bound
