"""The blueprint that turns a scanner's MQTT events into a jukebox in Home Assistant."""

from importlib.resources import files


def blueprint() -> bytes:
    return (files(__name__) / "jukebox.yaml").read_bytes()
