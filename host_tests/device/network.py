"""What the scripted broker of the virtual board has been sent."""

import json

from host_tests.device.rig import A, B, C

ONLINE = "wifi_name = home\nmqtt_host = 127.0.0.1\n"
_NAMES = {A: "A", B: "B", C: "C"}


def published(run, leaf):
    """The time and the payload of each message whose topic ends in `leaf`."""
    return [(time, payload) for time, (topic, payload, _) in run.events("published") if topic.endswith(leaf)]


def timed_events(run):
    events = [(time, json.loads(payload)) for time, payload in published(run, "/event")]
    return [(time, event["event_type"], int(event["ref"])) for time, event in events]


def story(run):
    """Such as "read A, removed A"."""
    return ", ".join(f"{kind} {_NAMES[ref]}" for _, kind, ref in timed_events(run))


def network(name, password):
    return [name.encode().hex(), password.encode().hex()]
