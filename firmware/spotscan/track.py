"""What a tracker knows of one print, and how many guesses it may still make at it."""

from .codec.budget import Ledger
from .codec.correction import Word
from .viper import const
from .vision.evidence import Evidence
from .vision.place import Place

# The false-accept budget of a print: 167 guesses of 1 in 2**23 each are under 1 in 50,000.
GUESSES_A_PRINT = const(167)
_GUESSES_TO_CORRECT = const(150)  # the rest are kept for heights that fit well and need no correction
# Evidence that does not fit well earns its guesses frame by frame, so the first frames cannot waste them all.
_GUESSES_AT_FIRST = const(12)
_GUESSES_A_SIGHTING = const(16)

# A print that is not read is followed only while its evidence may still improve; then searches must find it.
_SIGHTINGS_TO_SETTLE = const(10)
_SIGHTINGS_TO_JUDGE = const(3)
_SETTLED_FIT = const(600)  # more frames of a still view add nothing to evidence as good as this
_HOPELESS_FIT = const(2400)

# After a print was last seen.
_FRAMES_TO_FOLLOW = const(3)
_FRAMES_TO_FORGET = const(60)

_NO_WORTH = const(-1000)
_REPORTED_WORTH = const(200)


class Track:
    """`sightings` counts the frames that showed the print, `frames` those since the first of them, and
    `unseen` those since the last.

    `logo_votes` is positive if the logo comes before the evidence's first bar, and negative if it comes last.
    `is_reported` is true once the print has been read in this frame.
    """

    def __init__(self) -> None:
        self.evidence = Evidence()
        self.place = Place()
        self.word = Word()
        self.ledger = Ledger(GUESSES_A_PRINT)
        self.forget()

    def forget(self) -> None:
        self.ledger.clear()
        self.has_word = self.is_reported = False
        self.sightings = self.frames = self.unseen = self.logo_votes = self.misfit = 0

    def age(self) -> None:
        """Another frame has come."""
        if self.sightings:
            self.is_reported = False
            self.frames = min(self.frames + 1, _FRAMES_TO_FORGET)
            self.unseen += 1
            if self.unseen > _FRAMES_TO_FORGET:
                self.forget()

    def note_sighting(self) -> None:
        if (self.unseen or not self.sightings) and self.sightings < _SIGHTINGS_TO_SETTLE:
            self.sightings += 1
        self.unseen = 0

    def is_worth_following(self, is_awake: bool) -> bool:
        """Whether to look for the print at its last place. `is_awake` says that the view is changing."""
        if not 0 < self.unseen <= _FRAMES_TO_FOLLOW:
            return False
        if self.has_word:
            return True
        if self.sightings >= _SIGHTINGS_TO_JUDGE and self.misfit > _HOPELESS_FIT:
            return False
        return self.sightings < _SIGHTINGS_TO_SETTLE and (
            is_awake or (self.sightings > 1 and self.misfit > _SETTLED_FIT)
        )

    def worth(self) -> int:
        """The track of least worth is given up for a new print.

        Spent guesses count for much, since a print that is forgotten while in view gets a new budget.
        """
        if not self.sightings:
            return _NO_WORTH
        worth = _REPORTED_WORTH if self.is_reported else 0 if self.has_word else self.ledger.spent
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
