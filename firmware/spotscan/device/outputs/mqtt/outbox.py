"""What the broker has yet to be told of each card, so that the receiver is right after any gap.

A read that could not be sent at once is sent only if its card is still there. A removal is kept for as long
as it takes, but only if the read went out.
"""

from ....viper import TYPE_CHECKING, const
from ...clock import Countdown

if TYPE_CHECKING:
    from ....presence import Presence
    from ...output import Report

_FRESH_MS = const(2000)


class Card:
    """One showing of a code, from its read to its removal."""

    def __init__(self, report: "Report", is_fresh: bool) -> None:
        self.report = report
        self.fresh = Countdown(_FRESH_MS if is_fresh else 0)
        self.is_due = True  # the broker has not acknowledged its read
        self.is_probed = False  # a request has gone out since its read, whose answer shows a live broker
        self.is_known = False  # its read may have reached the receiver
        self.is_watched = True  # a removal will follow
        self.is_lifted = False
        self.is_replaced = False  # the read of a listed card was sent after its own


class Outbox:
    def __init__(self, presence: "Presence") -> None:
        self._presence = presence
        self._cards: list[Card] = []  # oldest first
        self._under_way: Card | None = None
        self._is_read_under_way = False

    def add(self, report: "Report", is_fresh: bool = True) -> None:
        earlier = self.find(report.ref)
        if earlier and earlier.report.number == report.number:
            return
        card = Card(report, is_fresh)
        self._cards.append(card)
        if earlier:  # a press has read it again
            earlier.is_watched, card.is_known = False, earlier.is_known

    def lift(self, ref: int) -> None:
        card = self.find(ref)
        if card:
            card.is_lifted = True

    def find(self, ref: int) -> "Card | None":
        for card in self._cards:
            if card.report.ref == ref and card.is_watched and not card.is_lifted:
                return card
        return None

    def tidy(self, is_online: bool, is_watching: bool) -> None:
        """Forgets the cards of which there is nothing more to tell. It needs no memory."""
        for index in range(len(self._cards) - 1, -1, -1):
            card = self._cards[index]
            if not is_online:
                card.fresh.start(0)
            if not (is_watching or card.is_lifted):
                card.is_watched = False
            is_in_view = card.is_watched and not card.is_lifted
            if not (card.fresh.is_running() or is_in_view):
                card.is_due = False
            if not (card.is_due or is_in_view or (card.is_watched and card.is_known)):
                self._cards.pop(index)

    def next_card(self) -> "Card | None":
        """The first with something to tell: its read if that is due, or else its removal."""
        for card in self._cards:
            if card.is_due and (card.fresh.is_running() or self._is_seen(card)):
                return card
            if card.is_lifted and not card.is_due:
                return card
        return None

    def note_sent(self, card: "Card | None") -> None:
        """Takes the card that the request now under way is about, if any."""
        self._under_way, self._is_read_under_way = card, bool(card and card.is_due)
        for other in self._cards:
            other.is_probed = True
        if card and card.is_due:
            card.is_known, card.is_replaced = True, False
            for other in self._cards:
                if card.report.uri and other.is_known and other is not card:
                    other.is_replaced = True

    def note_answer(self) -> None:
        card, self._under_way = self._under_way, None
        if card and self._is_read_under_way:
            card.is_due = False
        elif card:
            self._cards.remove(card)

    def is_settled(self) -> bool:
        """Whether the receiver has been told all, and no card can be there unnoticed."""
        for card in self._cards:
            if card.is_due or card.is_lifted:
                return False
        return self._presence.is_complete()

    def current(self) -> "Report | None":
        """The listed card whose read was sent last, until its removal has been acknowledged."""
        for card in self._cards:
            if card.report.uri and card.is_known and not card.is_replaced:
                return card.report
        return None

    def _is_seen(self, card: Card) -> bool:
        """With a long `repeat_ms`, a card counts as in view well after it was lifted."""
        code = self._presence.codes.get(card.report.ref)
        return bool(code and not code.misses and not self._presence.is_interrupted)
