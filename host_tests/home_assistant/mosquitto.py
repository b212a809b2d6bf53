"""Debian's mosquitto on a loopback port, with a login, and its own client to listen in."""

import getpass
import json
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import suppress

from host_tests.tools.stand_ins import PATIENCE_SECONDS, Running

USER, PASSWORD = "renée", ' a "b" #c ;d \\e é'
PROGRAM = shutil.which("mosquitto", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
_FORMAT = "%r %t %x"  # the payload in hex, so that it is one word


def wait_until(is_done, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not is_done():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)


class Mosquitto:
    """It keeps its sessions and retained messages over a restart, unless `stop` is told to forget them."""

    def __init__(self, folder):
        with socket.create_server(("127.0.0.1", 0)) as unused:
            self.port = unused.getsockname()[1]
        self._folder = folder / "mosquitto"
        self._folder.mkdir()
        subprocess.run(["mosquitto_passwd", "-b", "-c", self._folder / "logins", USER, PASSWORD], check=True)
        (self._folder / "conf").write_text(
            f"listener {self.port} 127.0.0.1\nuser {getpass.getuser()}\npassword_file {self._folder}/logins\n"
            f"persistence true\npersistence_location {self._folder}/\nlog_dest none\n"
        )
        self._login = ["-h", "127.0.0.1", "-p", str(self.port), "-u", USER, "-P", PASSWORD]
        self.settings = {"mqtt_host": "127.0.0.1", "mqtt_port": self.port, "mqtt_user": USER}

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self._process = subprocess.Popen([PROGRAM, "-c", self._folder / "conf"])
        wait_until(self._is_listening, "mosquitto")

    def stop(self, forget=False):
        self.thaw()
        self._process.terminate()
        self._process.wait()
        if forget:
            (self._folder / "mosquitto.db").unlink()

    def freeze(self):
        self._process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self._process.send_signal(signal.SIGCONT)

    def publish(self, topic, payload, *options):
        payload = payload if isinstance(payload, str) else json.dumps(payload)
        command = ["mosquitto_pub", *self._login, "-q", "1", "-t", topic, "-s", *options]
        subprocess.run(command, input=payload.encode(), check=True)

    def listener(self, *options):
        """Gives lines for `message_of`."""
        return Running(*self._login, "-t", "#", "-F", _FORMAT, *options, program=["mosquitto_sub"])

    def retained(self):
        with self.listener("--retained-only", "-W", "1") as listener:
            return {topic: payload for _, topic, payload in map(message_of, iter(listener.next_line, None))}

    def _is_listening(self):
        with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", self.port)):
            return True
        return False


def message_of(line):
    is_retained, topic, payload = line.split(" ")
    return is_retained == "1", topic, bytes.fromhex(payload).decode()
