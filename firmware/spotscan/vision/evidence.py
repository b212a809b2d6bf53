"""Adds up what several frames have shown of one print's bars."""

from ..viper import TYPE_CHECKING, const, micropython, ptr8, ptr16
from .arithmetic import clear_halfwords, zeros
from .outline import FULL_TRUST, LARGEST_SIZE, Sizes

if TYPE_CHECKING:
    from array import array

    from ..viper import object

_BARS = const(23)
_MIDDLE = const(11)

# Differences in size. A level is about 480.
_NEAR = const(400)  # near enough to help set the scale
_ROUGH = const(700)
_AGREEING = const(330)
_EXACT = const(110)

_LEAST_AGREEING = const(5)  # data bars; two prints at random agree at one in four
_ROUGH_SURPLUS = const(6)  # they agree roughly at two in five, so that takes more bars
_TILT_DAMPING = const(20000)  # keeps a few bars from suggesting a steep tilt
_LEAK = const(4)  # the scale falls short by 1 in 2**4

# How the evidence moves from one sighting to the next.
_WOBBLE = const(160)  # no bar of a steady look moves further
_SHIFT = const(400)  # and in a new look, some bars have moved this far
_SHIFTED_BARS = const(2)
_SIGHTINGS_TO_STEADY = const(3)

_MOST_WEIGHT = const(100)  # five clean frames, so that old frames fade
_LEAST_WEIGHT = const(5)
_NO_WEIGHTS = bytes(_BARS)
_EXACT_VOTES = const(5)  # a frame that fits nearly everywhere overrules this many others where it does not


@micropython.viper
def _align(known: object, seen: object, aligned: object, is_turned: int) -> int:
    """Copies the bars seen to `aligned`, in the order and at the scale of the known ones, by least squares.

    The scale has a gain and a tilt, since no two frames undo perspective quite alike.
    """
    known_sizes = ptr16(known.sizes)
    known_trusts = ptr8(known.trusts)
    sizes = ptr16(aligned.sizes)
    trusts = ptr8(aligned.trusts)
    seen_sizes = ptr16(seen.sizes)
    seen_spreads = ptr16(seen.spreads)
    seen_trusts = ptr8(seen.trusts)
    spreads = ptr16(aligned.spreads)
    kinks = ptr8(aligned.kinks)
    seen_kinks = ptr8(seen.kinks)
    known_total = total = 1
    for bar in range(_BARS):
        source = _BARS - 1 - bar if is_turned else bar
        sizes[bar] = size = seen_sizes[source]
        spreads[bar] = seen_spreads[source]
        trusts[bar] = seen_trusts[source]
        kinks[bar] = seen_kinks[source]
        if (
            trusts[bar]
            and known_trusts[bar]
            and 3 * size < 4 * known_sizes[bar]
            and 3 * known_sizes[bar] < 4 * size
        ):
            known_total += known_sizes[bar]
            total += size
    gain = (known_total << 10) // total
    weights = places = squares = errors = moments = 0
    for bar in range(_BARS):
        error = known_sizes[bar] - ((sizes[bar] * gain) >> 10)
        if trusts[bar] and known_trusts[bar] and error < _NEAR and error > 0 - _NEAR:
            size = sizes[bar] >> 6
            weights += size * size
            places += size * size * bar
            squares += size * size * bar * bar
            errors += size * error
            moments += size * error * bar
    centre = places // (weights + 1)
    squares += centre * (centre * weights - 2 * places)
    # Both are in 65536ths. They fall a little short, so that rounding cannot walk the known scale away.
    tilt = ((moments - centre * errors) << 4) // ((squares + _TILT_DAMPING) >> 6)
    gain = (gain << 6) + (errors << 10) // (weights + _TILT_DAMPING // 16)
    tilt -= tilt >> _LEAK
    gain -= (gain - (1 << 16)) >> _LEAK
    for bar in range(_BARS):
        size = (sizes[bar] * ((gain + tilt * (bar - centre)) >> 2) + (1 << 13)) >> 14
        sizes[bar] = 1 if size < 1 else size if size < int(LARGEST_SIZE) else int(LARGEST_SIZE)
    return 0


@micropython.viper
def _surplus(known: object, aligned: object, tolerance: int) -> int:
    """The data bars that agree within a tolerance, less twice those that do not; 0 if too few agree."""
    known_sizes = ptr16(known.sizes)
    known_trusts = ptr8(known.trusts)
    sizes = ptr16(aligned.sizes)
    trusts = ptr8(aligned.trusts)
    agreeing = others = 0
    for bar in range(1, _BARS - 1):
        if trusts[bar] and known_trusts[bar] and bar != _MIDDLE:
            error = known_sizes[bar] - sizes[bar]
            if error < tolerance and error + tolerance > 0:
                agreeing += 1
            else:
                others += 1
    return agreeing + 1 - 2 * others if agreeing >= _LEAST_AGREEING and agreeing >= 2 * others else 0


@micropython.viper
def _add(known: object, aligned: object, votes: int) -> int:
    """Averages the sizes that agree. One that does not is a vote against, and may replace the known one.

    Returns how many clean bars were outvoted.
    """
    sizes = ptr16(known.sizes)
    spreads = ptr16(known.spreads)
    weights = ptr8(known.weights)
    trusts = ptr8(known.trusts)
    seen_sizes = ptr16(aligned.sizes)
    seen_spreads = ptr16(aligned.spreads)
    seen_trusts = ptr8(aligned.trusts)
    full = int(FULL_TRUST)
    outvoted = 0
    for bar in range(_BARS):
        trust = seen_trusts[bar]
        if trust == 0:
            continue
        weight = weights[bar]
        error = seen_sizes[bar] - sizes[bar]
        spread = seen_spreads[bar]
        if weight and error < _AGREEING and error > 0 - _AGREEING:
            weight += trust
            sizes[bar] += (error * trust + (weight >> 1)) // weight
            if spread < spreads[bar]:
                spreads[bar] = spread
        else:
            weight -= trust * votes if trust == full else trust
            if weight <= 0:
                weight = 0 - weight if weight + trust > 0 else trust
                sizes[bar] += error
                spreads[bar] = spread
            elif trust == full:
                outvoted += 1
        weight = (
            _LEAST_WEIGHT if weight < _LEAST_WEIGHT else weight if weight < _MOST_WEIGHT else _MOST_WEIGHT
        )
        weights[bar] = weight
        trusts[bar] = weight if weight < full else full
    return outvoted


def _count_moved(sizes: "array[int]", earlier: "array[int]", distance: int) -> int:
    count = 0
    for bar in range(_BARS):
        count += abs(sizes[bar] - earlier[bar]) >= distance
    return count


def _copy_sizes(target: "array[int]", sizes: "array[int]") -> None:
    """A slice would leave garbage."""
    for bar in range(_BARS):
        target[bar] = sizes[bar]


class Steadiness:
    """Tells when the evidence of a print stands still, and when it does so with a new look."""

    def __init__(self) -> None:
        self._recent = zeros("H", _BARS)  # the sizes since they last moved
        self._look = zeros("H", _BARS)  # and those of the latest look
        self.clear()

    def clear(self) -> None:
        self.is_steady = self._has_look = False
        self._sightings = 0

    def is_new_look(self, evidence: Sizes) -> bool:
        """Takes the evidence after another sighting. A print's first look is not a new one."""
        if not self._sightings or _count_moved(evidence.sizes, self._recent, _WOBBLE):
            _copy_sizes(self._recent, evidence.sizes)
            self._sightings = 0
        self._sightings = min(self._sightings + 1, _SIGHTINGS_TO_STEADY)
        self.is_steady = self._sightings == _SIGHTINGS_TO_STEADY
        had_look = self._has_look
        if not self.is_steady or (
            had_look and _count_moved(evidence.sizes, self._look, _SHIFT) < _SHIFTED_BARS
        ):
            return False
        _copy_sizes(self._look, evidence.sizes)
        self._has_look = True
        return had_look


class Evidence(Sizes):
    """The best estimate of each bar, in the order and at the scale of the first frame."""

    def __init__(self) -> None:
        super().__init__()
        self.weights = bytearray(_BARS)

    def begin(self, seen: Sizes, aligned: Sizes) -> None:
        """Forgets the bars so far, and leaves `aligned` ready to be added."""
        self.clear()
        _align(self, seen, aligned, 0)

    def clear(self) -> None:
        """What is aligned already can still be added, so the order and the scale carry on."""
        clear_halfwords(self.sizes, _BARS)
        clear_halfwords(self.spreads, _BARS)
        self.weights[:] = self.trusts[:] = _NO_WEIGHTS

    def likeness(self, seen: Sizes, aligned: Sizes, is_turned: bool) -> int:
        """Fills `aligned`, and returns how surely the bars seen are this print's; 0 if they are not."""
        _align(self, seen, aligned, 1 if is_turned else 0)
        likeness: int = max(
            _surplus(self, aligned, _AGREEING), _surplus(self, aligned, _ROUGH) - _ROUGH_SURPLUS
        )
        return likeness

    def add(self, aligned: Sizes) -> bool:
        """Returns whether a clean bar was outvoted."""
        self.kinks[:] = aligned.kinks
        return bool(_add(self, aligned, _EXACT_VOTES if _surplus(self, aligned, _EXACT) else 1))
