"""`listen` announces each card once, whatever happens to the scanner or the line."""

import pytest

from host_tests.tools.stand_ins import as_lines, sealed
from spotscan.tools.link.dialogue import Dialogue
from spotscan.tools.link.presence import Presence, Removed
from spotscan.tools.link.prompt import LEAVE_RAW_REPL, RESET
from spotscan.tools.link.restarting import Restarter

A, B = 1, 2
READY = "# ready spotscan 0.1.0 ESP32-CAM"
RELEASED_FIRMWARE = (
    "# error unknown command; try "
    "checked, defaults, erase, focus, get, info, ping, scans, selftest, set, snapshot, trigger"
)


def read(number, ref):
    return sealed(f"read {number} {ref} 160 120 0")


def removed(ref):
    return sealed(f"removed {ref}")


def view(*codes, state="complete", away_ms=0):
    seen = [sealed(f"seen {number} {ref} 160 120 0 {away_ms}") for number, ref in codes]
    return "\r\n".join([*seen, sealed(f"view {len(codes)} {state}")])


class Listener:
    def __init__(self, may_restart=False):
        self.now, self.messages, self.presence = 0.0, [], Presence()
        self.restarter = Restarter(self.messages.append, is_allowed=may_restart)
        self.connect()

    def connect(self):
        self.dialogue = Dialogue(self.now, self.messages.append, self.presence, self.restarter)
        self.word = self.request(0.2).split()[-1].decode()

    def request(self, seconds_later=0):
        self.now += seconds_later
        return self.dialogue.request(self.now)

    def hear(self, *lines):
        """A read comes back as its ref, and a removal as minus its ref."""
        events = self.dialogue.receive(as_lines(*lines), self.now)
        return [-event.ref if isinstance(event, Removed) else event.ref for event in events]


@pytest.fixture
def listener():
    listener = Listener()
    listener.hear(f"# pong {listener.word}")
    assert b"view" in listener.request()
    return listener


def test_cards_that_are_already_there_come_once_and_in_order(listener):
    assert listener.hear(view((8, B), (7, A)), view((8, B), (7, A)), removed(A), removed(A)) == [A, B, -A]


def test_a_read_is_not_doubled_by_the_view_but_a_press_repeats_it(listener):
    assert listener.hear(read(1, A), view((1, A)), read(2, A)) == [A, A]


@pytest.mark.parametrize("away_ms", [-1, 20_000])
def test_a_listed_card_that_may_be_long_gone_is_not_announced(listener, away_ms):
    assert listener.hear(view((1, A), away_ms=away_ms), removed(A)) == []


def test_a_card_that_the_scanner_held_back_counts_only_at_the_start(listener):
    assert listener.hear(view((0, A)), removed(A), view((0, A)), removed(A)) == [A, -A]


@pytest.mark.parametrize("is_reconnected", [False, True])
@pytest.mark.parametrize("start", [[READY], []])
@pytest.mark.parametrize(
    ("lines", "events"),
    [
        ([read(1, A), view((1, A))], []),
        ([view((1, A)), removed(A), read(2, A)], [-A, A]),
        ([view(state="partial"), read(1, A), read(2, A)], [A]),
        ([view(state="partial"), view(), read(1, A)], [-A, A]),
        ([view((1, B), state="partial"), view((1, B))], [B, -A]),
    ],
)
def test_a_reset_neither_loses_nor_repeats_a_card(listener, is_reconnected, start, lines, events):
    assert listener.hear(view((1, A))) == [A]
    if is_reconnected:
        listener.connect()
    assert listener.hear(*start, *lines) == events
    assert listener.messages == []


def test_lost_lines_are_made_up_for_and_a_damaged_view_is_ignored(listener):
    damaged = view((1, A)).replace("160", "16")
    assert listener.hear(read(1, A), damaged, removed(A)[:-1] + "?") == [A]
    assert listener.hear(view((2, B))) == [-A, B]


@pytest.mark.parametrize("reply", [view(state="off"), RELEASED_FIRMWARE])
def test_every_read_counts_if_the_scanner_does_not_watch(listener, reply):
    assert listener.hear(reply, read(1, A), READY, read(1, A), reply) == [A, A]


def test_old_firmware_is_named_once_and_not_asked_again(listener):
    listener.hear(RELEASED_FIRMWARE + ", view", RELEASED_FIRMWARE + "cam_hal: FB-OVF")
    assert listener.messages == []
    listener.hear(RELEASED_FIRMWARE, RELEASED_FIRMWARE)
    assert ["spotscan flash" in message for message in listener.messages] == [True]
    assert b"view" not in listener.request(5)
    assert listener.dialogue.farewell() == b"checked off\r\n"


def test_a_standing_fault_is_shown_once(listener):
    listener.hear("# fault camera: gone", "# info fault camera: gone", "# info fault settings: line 2")
    assert listener.messages == ["the scanner says: camera: gone", "the scanner says: settings: line 2"]


@pytest.mark.parametrize(
    ("may_restart", "is_installed", "message"),
    [(True, True, "restarting"), (False, True, "--restart"), (True, False, "spotscan flash")],
)
def test_a_board_at_the_prompt_is_reset_only_if_that_helps_and_is_allowed(may_restart, is_installed, message):
    listener = Listener(may_restart)
    listener.hear(">>> checked on")
    assert b"main.py" in listener.request()
    listener.hear(f"# installed {listener.word} {is_installed}")
    assert listener.request() == RESET * (may_restart and is_installed)
    assert [message in each for each in listener.messages] == [True]
    assert listener.request(5).startswith(LEAVE_RAW_REPL) == may_restart


def test_a_scanner_that_stops_at_once_is_restarted_ever_more_rarely():
    listener = Listener(may_restart=True)
    for _ in range(600):
        listener.hear(">>> ")
        if b"main.py" in listener.request(1):
            listener.hear(f"# installed {listener.word} True")
            listener.connect()
    assert len(listener.messages) == 7


def test_a_silent_board_is_told_to_flash_once():
    listener = Listener()
    assert listener.dialogue.receive(b"", 11) + listener.dialogue.receive(b"", 60) == []
    assert ["spotscan flash" in message for message in listener.messages] == [True]
