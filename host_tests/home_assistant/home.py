"""Starts and stops the real Home Assistant, and follows what happens in it. instance.py is the other end."""

import json
import os
import queue
import subprocess
import threading
from pathlib import Path

from host_tests.home_assistant.mosquitto import PASSWORD, USER, wait_until
from host_tests.tools.stand_ins import PATIENCE_SECONDS

PYTHON_VARIABLE = "HOME_ASSISTANT_PYTHON"
BLUEPRINT = "spotscan-jukebox.yaml"
_START_SECONDS = 300  # its first start compiles it


class Home:
    def __init__(self, folder, broker):
        self._folder, self._broker = folder / "home-assistant", broker
        self.blueprints = self._folder / "blueprints/automation"
        self.blueprints.mkdir(parents=True)
        (self._folder / "configuration.yaml").write_text("automation: !include automations.yaml\n")
        (self._folder / "automations.yaml").write_text("[]")
        self._log = self._folder / "log"
        self._news = {kind: queue.SimpleQueue() for kind in ("reply", "tag", "player")}

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        print(self._log.read_text())

    def start(self):
        program = [os.environ[PYTHON_VARIABLE], "-P", Path(__file__).with_name("instance.py")]
        with self._log.open("a") as log:
            self._process = subprocess.Popen(
                [*program, self._folder, str(self._broker.port), USER, PASSWORD],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        self._reader = threading.Thread(target=self._sort_news, daemon=True)
        self._reader.start()
        assert self._news["reply"].get(timeout=_START_SECONDS) == ["started"], self._log.read_text()

    def stop(self):
        self._process.stdin.close()
        self._process.wait(PATIENCE_SECONDS)
        self._reader.join()
        self._news["reply"] = queue.SimpleQueue()

    def ask(self, *request):
        """Gives the devices, once Home Assistant has finished all that it had begun."""
        print(json.dumps(request or ["devices"]), file=self._process.stdin, flush=True)
        return self.next("reply")[0]

    def next(self, kind):
        return self._news[kind].get(timeout=PATIENCE_SECONDS)

    def await_scanner(self, is_wanted=lambda state: state["state"] != "unavailable"):
        """Gives the state of the first device's only entity."""

        def state():
            return next((each for device in self.ask() for each in device["entities"].values()), None)

        wait_until(lambda: (now := state()) and is_wanted(now), "the scanner's entity")
        return state()

    def use_blueprint(self):
        """Saves what the automation editor does, once the user has picked the scanner and the player."""
        picked = {"scanner": self.await_scanner()["entity_id"], "player": "media_player.stand_in"}
        automation = {"id": "1", "alias": "Jukebox", "use_blueprint": {"path": BLUEPRINT, "input": picked}}
        (self._folder / "automations.yaml").write_text(json.dumps([automation]))
        self.ask("call", "automation", "reload")

    def player_calls(self):
        """Those that have not been taken yet."""
        self.ask()
        return [self.next("player") for _ in range(self._news["player"].qsize())]

    def complaints(self):
        """Anything in the log but the loss of the broker."""
        lines = self._log.read_text().splitlines()
        return [line for line in lines if ":homeassistant.components.mqtt.client:" not in line]

    def _sort_news(self):
        with self._process.stdout as lines:
            for kind, *words in map(json.loads, lines):
                self._news[kind].put(words)
        self._news["reply"].put(["ended"])
