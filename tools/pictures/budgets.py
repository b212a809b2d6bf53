"""Gives each print in a picture one false-accept budget, however many views show it to the reader."""

from collections.abc import Callable

from spotscan.codec.budget import Allowance, Ledger
from spotscan.codec.decoder import Decoder
from spotscan.vision.framing import BARS, MIDDLE
from spotscan.vision.outline import Outline

GUESSES_A_PRINT = 838  # of 1 in 2**23 each, which is 1 in 10,000
_GUESSES_TO_CORRECT = 738  # the rest are kept for views that need no correction
_GUESSES_A_SEARCH = 136  # enough for two missing bars, and few enough to leave some for a better view
SAME_PLACE = 0.15  # of a code's length; two codes side by side are at least 0.22 apart


class _PrintLedger(Ledger):
    def __init__(self, centre: complex, length: float) -> None:
        super().__init__(GUESSES_A_PRINT)
        self.centre = centre
        self.length = length

    def pay(self, decoder: Decoder, ways: int, largest_cost: int) -> bool:
        correcting_limit = min(self.spent + ways * _GUESSES_A_SEARCH, _GUESSES_TO_CORRECT)
        self.limit = correcting_limit if largest_cost else GUESSES_A_PRINT
        return super().pay(decoder, ways, largest_cost)


class PrintBudgets:
    """The ledgers of one picture. A print is known by its place."""

    def __init__(self) -> None:
        self.ledgers: list[_PrintLedger] = []

    def at(self, centre: complex, length: float) -> Allowance:
        for ledger in self.ledgers:
            if abs(ledger.centre - centre) < SAME_PLACE * min(ledger.length, length):
                return ledger
        self.ledgers.append(_PrintLedger(centre, length))
        return self.ledgers[-1]

    def of(self, to_picture: Callable[[complex], complex], outline: Outline) -> Allowance:
        """The budget of the print that an outline in one view shows."""
        first, middle, last = (
            to_picture(complex(outline.chain.x(outline.start + bar), outline.chain.y(outline.start + bar)))
            for bar in (0, MIDDLE, BARS - 1)
        )
        return self.at(middle, abs(last - first))


class NoGuesses(PrintBudgets):
    """For a scan that only measures bars."""

    def at(self, centre: complex, length: float) -> Allowance:
        return Allowance()
