"""What a tracker knows of one print, and how many guesses it may still make at it."""

from .codec.budget import Ledger
from .codec.correction import Word
from .reading import Read
from .viper import const
from .vision.evidence import Evidence, Steadiness
from .vision.outline import Sizes
from .vision.place import Place

# The false-accept budget of a print: 167 guesses of 1 in 2**23 each are under 1 in 50,000.
GUESSES_A_PRINT = const(167)
_GUESSES_TO_CORRECT = const(150)  # the rest are kept for heights that fit well and need no correction
# Evidence that does not fit well earns its guesses frame by frame, so the first frames cannot waste them all.
_GUESSES_AT_FIRST = const(12)
_GUESSES_A_SIGHTING = const(16)

# Prints whose look changes share some more guesses, which are earned slowly after each change.
FRAMES_A_GUESS = const(6)
GUESSES_A_LOOK = const(72)  # enough for two hidden bars
_CLEAN_GUESSES = const(2)  # one from each end

# A print that is not read is followed only while its evidence may still improve; then searches must find it.
_SIGHTINGS_TO_SETTLE = const(10)
_SIGHTINGS_TO_JUDGE = const(3)
_SETTLED_FIT = const(600)  # more frames of a still view add nothing to evidence as good as this
_HOPELESS_FIT = const(2400)
_FRAMES_TO_RETRY = const(2 * FRAMES_A_GUESS + 2)  # after its bars moved, so that it earns its clean guesses

# After a print was last seen.
_FRAMES_TO_FOLLOW = const(3)
_FRAMES_TO_SWAP = const(6)  # from then on, a print that looks the same may be another card
_FRAMES_TO_FORGET = const(60)

_NO_WORTH = const(-1000)
_REPORTED_WORTH = const(200)


class Savings:
    """The guesses that a tracker has earned for prints that have changed, and have spent their own."""

    def __init__(self) -> None:
        self._ledger = Ledger(GUESSES_A_LOOK)
        self.forget()

    def forget(self) -> None:
        self._ledger.clear()
        self._frames = -1  # that have earned something; negative until a look changes

    def open(self) -> None:
        """A print has a new look. What is left over goes to it, up to the price of trying it as it stands."""
        left = max(0, self._frames - FRAMES_A_GUESS * self._ledger.spent)
        self._frames = min(left, FRAMES_A_GUESS * _CLEAN_GUESSES)
        self._ledger.clear()

    def age(self) -> None:
        if 0 <= self._frames < FRAMES_A_GUESS * GUESSES_A_LOOK:
            self._frames += 1

    def ledger_for(self, is_correcting: bool) -> Ledger:
        self._ledger.limit = self._frames // FRAMES_A_GUESS - (_CLEAN_GUESSES if is_correcting else 0)
        return self._ledger


class Track:
    """`sightings` counts the frames that showed the print, `frames` those since the first of them, and
    `unseen` those since the last.

    `logo_votes` is positive if the logo comes before the evidence's first bar, and negative if it comes last.
    `read` is set once the print has been read in this frame. `has_changed` is true once it has stood
    still with two different looks. `is_contradicted` says that its latest sighting spoke against its word.
    `is_flat` says that its next sighting is to be fitted without a gain.
    """

    def __init__(self) -> None:
        self.evidence = Evidence()
        self.steadiness = Steadiness()
        self.place = Place()
        self.word = Word()
        self.ledger = Ledger(GUESSES_A_PRINT)
        self.forget()

    def forget(self) -> None:
        self.ledger.clear()
        self.steadiness.clear()
        self.read: Read | None = None
        self.has_word = self.is_contradicted = self.has_changed = self.is_flat = False
        self._may_be_swapped = False
        self.corrected_bars = 0  # of the evidence, when it gave the word
        self.sightings = self.frames = self.unseen = self.logo_votes = self.misfit = self._retries = 0

    def age(self, has_view_changed: bool) -> None:
        """Another frame has come."""
        if self.sightings:
            self.read = None
            self._may_be_swapped = self._may_be_swapped or has_view_changed or self.has_word
            self._retries = max(0, self._retries - 1)
            self.frames = min(self.frames + 1, _FRAMES_TO_FORGET)
            self.unseen = min(self.unseen + 1, _FRAMES_TO_FORGET)
            # In a view that has not changed, the print is still there, and must not get a new budget.
            if self.unseen == _FRAMES_TO_FORGET and self._may_be_swapped:
                self.forget()

    def start_over(self) -> None:
        """This may be a similar card in the old one's place. The ledger stays, in case it is not."""
        self.evidence.clear()
        self.has_word = self.is_contradicted = False
        self.sightings = self.logo_votes = 0

    def add_sighting(self, aligned: Sizes) -> None:
        if self.unseen > _FRAMES_TO_SWAP and self._may_be_swapped:
            self.start_over()
        elif self.sightings == _SIGHTINGS_TO_SETTLE and self.misfit > _HOPELESS_FIT:
            self.evidence.clear()  # it would only outvote a better view
        if self.evidence.add(aligned):
            self._retries = _FRAMES_TO_RETRY
        if (self.unseen or not self.sightings) and self.sightings < _SIGHTINGS_TO_SETTLE:
            self.sightings += 1
        self.unseen = 0
        self._may_be_swapped = False

    def note_result(self, read: "Read | None", misfit: int) -> None:
        """A gain can put several tall bars a whole level off, so a steady look is also tried without one."""
        self.read = read
        if read or not self.is_flat:
            self.misfit = misfit
        if not read:
            self.is_flat = self.steadiness.is_steady and not (self.is_flat or self.has_word)

    def is_new_look(self) -> bool:
        """Asked after each sighting that gave no read."""
        is_new = self.steadiness.is_new_look(self.evidence)
        self.has_changed = self.has_changed or is_new
        if is_new or not self.steadiness.is_steady:
            self._retries = _FRAMES_TO_RETRY
        return is_new

    def is_worth_following(self, is_awake: bool) -> bool:
        """Whether to look for the print at its last place. `is_awake` says that the view is changing."""
        if not 0 < self.unseen <= _FRAMES_TO_FOLLOW:
            return False
        if self.has_word:
            return True
        if self.sightings >= _SIGHTINGS_TO_JUDGE and self.misfit > _HOPELESS_FIT:
            return False
        if self.sightings == _SIGHTINGS_TO_SETTLE:
            return self._retries > 0 or (is_awake and self.unseen == _FRAMES_TO_FOLLOW)
        return is_awake or (self.sightings > 1 and self.misfit > _SETTLED_FIT)

    def worth(self) -> int:
        """The track of least worth is given up for a new print.

        Spent guesses count for much, since a print that is forgotten while in view gets a new budget.
        """
        if not self.sightings:
            return _NO_WORTH
        worth = _REPORTED_WORTH if self.read else 0 if self.has_word else self.ledger.spent
        return worth + 2 * self.sightings - 4 * self.unseen - (self.misfit >> 4)

    def shares_print_with(self, other: "Track") -> bool:
        """Whether both were in one place at one time, as when the bars have been framed in two ways."""
        return other.unseen <= self.frames and other.sightings > 0 and self.place.overlaps(other.place)

    def guesses(self, is_good_fit: bool, is_correcting: bool) -> int:
        """How many the print may have had by now."""
        trusts = self.evidence.trusts
        if is_good_fit and not is_correcting:
            return GUESSES_A_PRINT
        if is_good_fit and trusts[0] and trusts[-1]:  # without an end bar, the framing itself is in doubt
            return _GUESSES_TO_CORRECT
        return min(_GUESSES_AT_FIRST + _GUESSES_A_SIGHTING * self.sightings, _GUESSES_TO_CORRECT)
