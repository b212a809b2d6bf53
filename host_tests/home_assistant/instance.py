"""Runs under Home Assistant's own Python: its real core and integrations, and a stand-in media player.

    python instance.py FOLDER PORT USER PASSWORD

It loads only the integrations named here, so there is no web server, no discovery and no cloud. Each line of
stdin is a request, as JSON. Replies, scanned tags and what the player is told come as JSON lines on stdout.
"""

import asyncio
import json
import logging
import sys
from pathlib import Path
from types import SimpleNamespace

from homeassistant import bootstrap, config, config_entries, core, loader
from homeassistant.components import media_player, mqtt
from homeassistant.core_config import async_process_ha_core_config
from homeassistant.helpers import device_registry, entity_registry
from homeassistant.setup import async_setup_component

INTEGRATIONS = ("homeassistant", "media_player", "event", "tag", "mqtt", "automation")


def say(*words):
    print(json.dumps(words, default=str), flush=True)


def keep_to_loopback(event, arguments):
    if event not in ("socket.connect", "socket.bind", "socket.sendto"):
        return
    # The MQTT client leaves its own end to the system before it connects.
    if arguments[1][0] != "127.0.0.1" and (event, arguments[1]) != ("socket.bind", ("", 0)):
        raise OSError(f"{event} to {arguments[1]} is not allowed here")


class Player(media_player.MediaPlayerEntity):
    """Like a real speaker, it goes on as it was while Home Assistant restarts."""

    _attr_name = "Stand-in"
    _attr_should_poll = False
    _attr_supported_features = (
        media_player.MediaPlayerEntityFeature.PLAY_MEDIA
        | media_player.MediaPlayerEntityFeature.PLAY
        | media_player.MediaPlayerEntityFeature.PAUSE
    )

    def __init__(self, file):
        self._file = file
        self._attr_state = file.read_text() if file.exists() else "idle"

    async def async_play_media(self, media_type, media_id, **_):
        self.become("playing", "play", media_type, media_id)

    async def async_media_play(self):
        self.become("playing", "resume")

    async def async_media_pause(self):
        self.become("paused", "pause")

    def become(self, state, *call):
        self._attr_state = state
        self._file.write_text(state)
        self.async_write_ha_state()
        say("player", *call)


async def start(folder, port, user, password):
    hass = core.HomeAssistant(str(folder))
    loader.async_setup(hass)
    hass.config.skip_pip = True
    settings = await config.async_hass_config_yaml(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, settings)
    assert await bootstrap.async_load_base_functionality(hass)
    await async_process_ha_core_config(hass, {})
    hass.http = SimpleNamespace(register_view=lambda view: None)
    hass.config.components.add("http")
    for domain in INTEGRATIONS:
        assert await async_setup_component(hass, domain, settings), domain
    if not hass.config_entries.async_entries("mqtt"):
        entry = config_entries.ConfigEntry(
            domain="mqtt",
            title="mosquitto",
            data={"broker": "127.0.0.1", "port": int(port), "username": user, "password": password},
            options={},
            source=config_entries.SOURCE_USER,
            version=2,
            minor_version=1,
            unique_id=None,
            discovery_keys={},
            subentries_data=None,
        )
        await hass.config_entries.async_add(entry)
    return hass


def scanners(hass):
    """Each device, with the state of each of its entities."""
    [entry] = hass.config_entries.async_entries("mqtt")
    entities = entity_registry.async_get(hass)
    return [
        {
            "model": device.model,
            "entities": {
                entity.entity_id: (state := hass.states.get(entity.entity_id)) and state.as_dict()
                for entity in entity_registry.async_entries_for_device(entities, device.id)
            },
        }
        for device in device_registry.async_entries_for_config_entry(
            device_registry.async_get(hass), entry.entry_id
        )
    ]


async def serve(folder, *broker):
    hass = await start(folder, *broker)
    player = Player(folder / "player")
    await hass.data[media_player.DATA_COMPONENT].async_add_entities([player])
    hass.bus.async_listen("tag_scanned", core.callback(lambda event: say("tag", event.data["tag_id"])))
    await hass.async_start()
    say("reply", "started")
    while line := await asyncio.to_thread(sys.stdin.readline):
        request, *words = json.loads(line)
        if request == "call":
            await hass.services.async_call(*words, blocking=True)
        elif request == "drain":  # the broker's acknowledgement comes after all that it has sent before
            await mqtt.async_publish(hass, "test/drain", "", qos=1)
        elif request == "player":
            player.become(words[0], "became", words[0])
        await hass.async_block_till_done()
        say("reply", scanners(hass))
    await hass.async_stop()


if __name__ == "__main__":
    logging.basicConfig(level=logging.WARNING)
    sys.addaudithook(keep_to_loopback)
    asyncio.run(serve(Path(sys.argv[1]), *sys.argv[2:]))
