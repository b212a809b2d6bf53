"""The scanner's topics and payloads, and how Home Assistant discovers them."""

import json

from ....viper import TYPE_CHECKING
from ... import VERSION
from .packets import connect_packet, publish_body, publish_packets, subscribe_packet

if TYPE_CHECKING:
    from ...output import Report

_RECEIVER_STATUS = b"homeassistant/status"
RECEIVER_STARTED = publish_body(_RECEIVER_STATUS, b"online")


class Messages:
    """Each method gives one request, ready to be sent."""

    def __init__(self, identity: str, model: str) -> None:
        self._identity, self._model = identity, model

    def login(self, user: bytes, password: bytes) -> bytes:
        client_id = "spotscan" + self._identity  # a broker need accept only 23 letters and digits
        return connect_packet(client_id.encode(), user, password, self._message("status", "offline"))

    def subscription(self) -> bytes:
        return subscribe_packet(_RECEIVER_STATUS)

    def announcement(self) -> bytes:
        name = "spotscan_" + self._identity
        device = {
            "identifiers": [name],
            "name": "spotscan " + self._identity[-6:],
            "manufacturer": "spotscan",
            "model": self._model,
            "sw_version": VERSION,
        }
        tag = {"topic": self._topic("tag"), "device": device}
        event = {
            "name": "Card",
            "unique_id": name + "_card",
            "state_topic": self._topic("event"),
            "event_types": ["read", "removed"],
            "availability_topic": self._topic("status"),
            "device": device,
        }
        configs = [
            (("homeassistant/%s/%s/config" % (kind, name)).encode(), json.dumps(config).encode())
            for kind, config in (("tag", tag), ("event", event))
        ]
        return publish_packets(configs + [self._message("status", "online")], is_retained=True)

    def read(self, report: "Report", current: "Report | None") -> bytes:
        """`current` is the card that was current before this event, here and in `removal`."""
        event = json.dumps(_event("read", report, None if report.uri else current))
        return publish_packets([self._message("tag", str(report.ref)), self._message("event", event)])

    def removal(self, report: "Report", current: "Report | None", is_replaced: bool) -> bytes:
        event = _event("removed", report, None if current is report else current)
        if is_replaced:
            event["replaced"] = True
        return publish_packets([self._message("event", json.dumps(event))])

    def view(self, report: "Report | None") -> bytes:
        return publish_packets([self._message("view", json.dumps(_facts(report) if report else {}))])

    def _topic(self, leaf: str) -> str:
        return "spotscan/%s/%s" % (self._identity, leaf)

    def _message(self, leaf: str, payload: str) -> tuple[bytes, bytes]:
        return self._topic(leaf).encode(), payload.encode()


def _event(kind: str, report: "Report", staying: "Report | None") -> dict[str, object]:
    """Home Assistant remembers only the last event, so one about another card also names the current one."""
    event = dict(_facts(report), event_type=kind)
    if staying:
        event["current"] = _facts(staying)
    return event


def _facts(report: "Report") -> dict[str, object]:
    return {"ref": str(report.ref), "uri": report.uri or None, "title": report.title or None}
