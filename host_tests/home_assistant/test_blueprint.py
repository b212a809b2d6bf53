"""The blueprint in the real Home Assistant. The scanner's messages are published by hand."""

import pytest

from host_tests.home_assistant.home import BLUEPRINT
from spotscan.tools.home_assistant import blueprint

pytestmark = pytest.mark.home_assistant

ROOT = "spotscan/02a1b2c3d4e5"
DISCOVERY = {
    "name": "Card",
    "unique_id": "card",
    "state_topic": f"{ROOT}/event",
    "availability_topic": f"{ROOT}/status",
    "event_types": ["read", "removed"],
    "device": {"identifiers": ["spotscan_02a1b2c3d4e5"], "name": "spotscan"},
}
URIS = {"A": "spotify:album:a", "B": "spotify:track:b", "C": "spotify:playlist:c", "X": None}
TRICKS = ["{{ 6 * 7 }}", "{% set x = 1 %}{{ x }}", "1.50", "[1, 2]", "None", 'it\'s "é" \\ {# #}', "0x10"]

# A letter is a read, -A a removal, and ~A that of a replaced card. /B adds that B is the current card.
# ?A says which card is there.
STORIES = [
    ("A -A A -A", "A pause resume pause"),
    ("B A ~B/A -A A -A", "B A pause resume pause"),
    ("B A -B -A", "B A pause"),
    ("B A C ~B/C ~A/C -C", "B A C pause"),
    ("A B -B ~A A -A", "A B pause A pause"),
    ("X -X B X/B -B -X", "B pause"),
    ("A A offline online ?A -A offline online ?", "A pause"),
    ("B ? ? B ?C ?C -C", "B pause resume C pause"),
    ("?A -A ?A B ~A/B ?B ? ?", "A pause resume B pause"),
    ("A idle -A idle A elsewhere -A", "A pause A pause"),
    # A card that stayed is not started again, though the last event was about another.
    ("A B ~A/B idle ?B X/B -X/B paused ?B -B", "A B pause"),
    ("A B ~A/B offline online B ?B -B", "A B pause"),
    # Nor does such an event hide what was missed.
    ("A B ~A/B ?C X/C ? C -C", "A B C pause resume pause"),
    ("A ~A/B ?B -B", "A B pause"),
]


def facts(name):
    return {"ref": str(ord(name)), "uri": URIS.get(name), "title": "{{ 1 / 0 }}"}


class Scanner:
    def __init__(self, broker, home):
        self._broker, self._home = broker, home
        broker.publish("homeassistant/event/spotscan_02a1b2c3d4e5/config", DISCOVERY, "--retain")
        broker.publish(f"{ROOT}/status", "online", "--retain")

    def send(self, topic, payload):
        self._broker.publish(topic, payload)
        self._home.ask("drain")
        self._home.ask("drain")  # for a message that the automation may have published

    def act(self, word):
        word, _, current = word.partition("/")
        card = facts(word[-1]) | ({"current": facts(current)} if current else {})
        if word in ("online", "offline"):
            self.send(f"{ROOT}/status", word)
        elif word in ("idle", "paused"):
            self._home.ask("player", word)
        elif word == "elsewhere":
            self.send("spotscan/02ffffffffff/view", {})
        elif word[0] == "?":
            self.send(f"{ROOT}/view", card if word[1:] else {})
        else:
            kind = {"event_type": "read" if len(word) == 1 else "removed"}
            self.send(f"{ROOT}/event", card | kind | ({"replaced": True} if word[0] == "~" else {}))


def test_what_the_player_is_told(broker, home):
    """One test, since Home Assistant is slow to start."""
    scanner = Scanner(broker, home)
    (home.blueprints / BLUEPRINT).write_bytes(blueprint())
    home.use_blueprint()
    calls = {name: ["play", uri.split(":")[1], uri] for name, uri in URIS.items() if uri}
    for story, told in STORIES:
        for word in ["X", "-X", *story.split()]:
            scanner.act(word)
        made = [call for call in home.player_calls() if call[0] != "became"]
        assert made == [calls.get(word, [word]) for word in told.split()], story

    for ref, text in enumerate(TRICKS):
        card = {"ref": f"0{ref}", "uri": text, "title": text}
        scanner.send(f"{ROOT}/event", card | {"event_type": "read"})
        scanner.send(f"{ROOT}/view", {})
        assert home.await_scanner()["attributes"].items() >= (card | {"event_type": "removed"}).items()
        scanner.send(f"{ROOT}/view", card | {"ref": "1"})
        assert home.player_calls() == [["play", "music", text], ["pause"], ["play", "music", text]]
    assert home.complaints() == []
