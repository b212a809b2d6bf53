"""A list Viterbi decoder for the tail-biting code.

The forward pass finds the least cost of reaching each state at each step, from any start. The backward
search then lists every tail-biting path within a bound, and uses those costs to leave out all the others.

A register holds 7 message bits, the newest in bit 0; a state is the newest 6.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr32
from .encoder import LEVEL_OF_BITS, STRIDE, TAPS_A, TAPS_B, permute, puncture

if TYPE_CHECKING:
    from array import array

_STEPS = const(45)
_STATES = const(64)
_BARS = const(20)
_BEYOND_BOUND = const(64)  # no search goes this far, and no branch costs more than twice as much

# A node of the search is one number: cost so far, step, register.
_STEP_SHIFT = const(7)
_COST_SHIFT = const(13)
# The head of the search's stack.
_TOP = const(0)
_END_STATE = const(1)
_NODES_LEFT = const(2)
_BOTTOM = const(3)

# The code has a feed-forward inverse: each message bit is the parity of these coded bits, newest in bit 0.
_INVERSE_0 = const(0xEC7128)
_INVERSE_1 = const(0xE2546)
_INVERSE_2 = const(0xEC939)

_ONE_THIRD = const(85)  # in 256ths
_PARITIES = const(0x6996)  # bit n is the parity of n

EXHAUSTED = const(0)
FOUND = const(1)
GAVE_UP = const(2)


def _parity(register: int, taps: tuple[int, ...]) -> int:
    return sum(register >> tap for tap in taps) & 1


_OUTPUTS = bytes((_parity(register, TAPS_A) << 1) | _parity(register, TAPS_B) for register in range(128))
del _parity  # its code would stay on the heap
# For each bit on the bars, 2 * its step, plus 1 if it is output b.
_SOURCES = bytes(permute(puncture(list(range(0, 2 * _STEPS, 2)), list(range(1, 2 * _STEPS, 2)))))


@micropython.viper
def _price_branches(branches: ptr8, costs: ptr8, bound: int) -> int:
    """Gives each step 4 costs, one for each pair of outputs.

    The bits of a bar lie far apart in the trellis, so each takes a share of the bar's cost. The shares never
    add up to more than the cost of any level within the bound, so no guess within it is lost.
    """
    sources = ptr8(_SOURCES)
    for slot in range(4 * _STEPS):
        branches[slot] = 0
    for bar in range(_BARS):
        row = 8 * bar
        likeliest = 0
        while costs[row + likeliest]:
            likeliest += 1
        expected = likeliest ^ (likeliest >> 1)
        for place in range(3):
            bit = 4 >> place
            share = bound + 1
            for level in range(8):
                cost = costs[row + level]
                if cost <= bound:
                    flipped = level ^ (level >> 1) ^ expected
                    if flipped & bit:
                        if flipped == 7:
                            cost = (cost * _ONE_THIRD) >> 8
                        elif flipped != bit:
                            cost >>= 1
                        if cost < share:
                            share = cost
            source = sources[3 * bar + place]
            output = 2 - (source & 1)
            slot = (source >> 1) * 4 + (0 if expected & bit else output)
            branches[slot] += share
            branches[slot ^ output ^ 3] += share
    return 0


@micropython.viper
def _forward(metrics: ptr8, branches: ptr8) -> int:
    """Fills rows 1 to 44 of `metrics`, 64 states each. Row 0 stays zero: any state may start."""
    outputs = ptr8(_OUTPUTS)
    source = 0
    target = _STATES
    for step in range(_STEPS - 1):
        row = 4 * step
        # Both outputs tap both ends of the register, so the 4 branches of a butterfly have only 2 costs.
        for register in range(0, _STATES, 2):
            slot = row + outputs[register]
            straight = branches[slot]
            crossed = branches[slot ^ 3]
            low = metrics[source]
            high = metrics[source + 32]
            if low > _BEYOND_BOUND:  # so that the lesser sum always fits a byte
                low = _BEYOND_BOUND
            first = low + straight
            second = high + crossed
            metrics[target] = first if first < second else second
            first = low + crossed
            second = high + straight
            metrics[target + 1] = first if first < second else second
            source += 1
            target += 2
        source += 32
    return 0


@micropython.viper
def _next_path(stack: ptr32, path: ptr8, metrics: ptr8, branches: ptr8, bound: int) -> int:
    """Resumes the backward search, and leaves the next path's registers in `path`."""
    outputs = ptr8(_OUTPUTS)
    top = stack[_TOP]
    end_state = stack[_END_STATE]
    while stack[_NODES_LEFT]:
        stack[_NODES_LEFT] -= 1
        if top == _BOTTOM:
            if end_state == 0:
                return EXHAUSTED
            end_state -= 1
            spent = 0
            step = _STEPS - 1
            state = end_state
        else:
            top -= 1
            node = stack[top]
            step = (node >> _STEP_SHIFT) & 63
            path[step] = node & 127
            if step == 0:
                stack[_TOP] = top
                stack[_END_STATE] = end_state
                return FOUND
            spent = node >> _COST_SHIFT
            step -= 1
            state = (node >> 1) & 63
        register = state
        last = state + 64
        if step < 6:  # tail-biting: the oldest bit is one that the path ends with
            register = last = state | ((end_state << (step + 1)) & 64)
        while register <= last:
            cost = spent + branches[4 * step + outputs[register]]
            if cost + metrics[_STATES * step + (register >> 1)] <= bound:
                stack[top] = (cost << _COST_SHIFT) | (step << _STEP_SHIFT) | register
                top += 1
            register += 64
    return GAVE_UP


@micropython.viper
def _invert(path: ptr8, costs: ptr8, stream: ptr8) -> int:
    """The path that the likeliest levels spell, if they hold no error. `stream` is 60 bytes of working space.

    Returns 0, and no path, if some bar has no one likeliest level.
    """
    stride = int(STRIDE)
    place = 0
    for row in range(0, 8 * _BARS, 8):
        level = 0
        while costs[row + level]:
            level += 1
        for rival in range(row + level + 1, row + 8):
            if costs[rival] == 0:
                return 0
        for shift in range(2, -1, -1):
            stream[place] = ((level ^ (level >> 1)) >> shift) & 1
            place += stride
            if place >= 60:
                place -= 60
    window = 0
    register = 0
    # Every 4 coded bits give 3 message bits. The laps before step 0 fill the window and the register.
    for group in range(-8, 15):
        place = 4 * group if group >= 0 else 4 * group + 60
        window = ((window & 0xFFFFF) << 4) | (stream[place] << 3) | (stream[place + 1] << 2)
        window |= (stream[place + 2] << 1) | stream[place + 3]
        for phase in range(3):
            bits = window & (_INVERSE_0 if phase == 0 else _INVERSE_1 if phase == 1 else _INVERSE_2)
            bits ^= bits >> 16
            bits ^= bits >> 8
            bits ^= bits >> 4
            register = ((register << 1) | ((_PARITIES >> (bits & 15)) & 1)) & 127
            if group >= 0:
                path[3 * group + phase] = register
    return 1


@micropython.viper
def _spell(path: ptr8, message: ptr8, levels: ptr8, costs: ptr8) -> int:
    """Writes out a path's message bits and levels, and returns its exact cost."""
    outputs = ptr8(_OUTPUTS)
    sources = ptr8(_SOURCES)
    level_of_bits = ptr8(LEVEL_OF_BITS)
    for step in range(_STEPS):
        message[step] = path[step] & 1
    total = 0
    for bar in range(_BARS):
        bits = 0
        for place in range(3 * bar, 3 * bar + 3):
            source = sources[place]
            bits = (bits << 1) | ((outputs[path[source >> 1]] >> ((source & 1) ^ 1)) & 1)
        levels[bar] = level_of_bits[bits]
        total += costs[8 * bar + levels[bar]]
    return total


class Trellis:
    """Lists the words of the convolutional code that a cost table puts within a bound."""

    def __init__(self, costs: bytearray, stack: "array[int]") -> None:
        """`stack` has 49 words or more, and is free for other use between a search and `prepare`."""
        self.message = bytearray(_STEPS)
        self.levels = bytearray(_BARS)
        self._costs = costs
        self._branches = bytearray(4 * _STEPS)
        self._metrics = bytearray(_STATES * _STEPS)
        self._stack = stack
        self._path = bytearray(_STEPS)
        self._bound = self._limit = 0

    def is_clean(self) -> bool:
        """Whether the likeliest levels are a word as they stand. It takes a tenth of the time of a search."""
        if not _invert(self._path, self._costs, self._branches):
            return False
        return _spell(self._path, self.message, self.levels, self._costs) == 0

    def prepare(self, bound: int, nodes: int) -> None:
        """`bound` is 0 to 31. The searches that follow visit at most `nodes` nodes between them."""
        _price_branches(self._branches, self._costs, bound)
        _forward(self._metrics, self._branches)
        self._bound = bound
        self._stack[_NODES_LEFT] = nodes

    def start(self, limit: int) -> None:
        """Begins a search of the paths that seem to cost `limit` or less: at the bound, all of them."""
        self._limit = limit
        self._stack[_TOP] = _BOTTOM
        self._stack[_END_STATE] = _STATES

    def advance(self) -> int:
        """FOUND, with the word in `message` and `levels`; otherwise EXHAUSTED or GAVE_UP."""
        while True:
            status = _next_path(self._stack, self._path, self._metrics, self._branches, self._limit)
            if status != FOUND or _spell(self._path, self.message, self.levels, self._costs) <= self._bound:
                return status

    def nodes_left(self) -> int:
        return self._stack[_NODES_LEFT]
