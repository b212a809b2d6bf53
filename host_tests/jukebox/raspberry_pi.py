"""Stands in for the Raspberry Pi of docs/jukebox.md, and runs that page's commands on it."""

import os
import re
import shlex
import socket
import subprocess
import sys
import time
import wave
from contextlib import ExitStack, contextmanager
from pathlib import Path

from PIL import Image

from host_tests.tools.stand_ins import PATIENCE_SECONDS, Running
from spotscan.tools.pictures.loading import CAMERA_SIZE, fit_to_camera
from spotscan.tools.virtual import VirtualBoard

PROJECT = Path(__file__).parents[2]

_SYSTEM_FOLDERS = ("/etc/systemd/system", "/usr/local/bin", "/var/lib/mpd/music")
_MPD_CONF = "/etc/mpd.conf"
_COMMAND = re.compile(r"[^\n]*<<'END'\n.*?\nEND$|[^\n]+", re.DOTALL | re.MULTILINE)
_AS_ROOT = re.compile(r"sudo (?=cp |ln |tee )")
_NOT_INHERITED = re.compile("SPOTSCAN_|PYTHONPATH")
_SONG_SECONDS = 600
_DOTS_PER_MM = 5
_CARD_MM, _COLUMNS, _ROWS = (85.6, 54), 2, 5  # of an A4 page


def guide_block(heading, language):
    guide = (PROJECT / "docs/jukebox.md").read_text(encoding="utf-8")
    [section] = [part for part in guide.split("\n## ") if part.partition("\n")[0].endswith(heading)]
    [block] = re.findall(f"```{language}\n(.*?)```", section, re.DOTALL)
    return block


def guide_commands(heading):
    return _COMMAND.findall(guide_block(heading, "sh"))


def write_song(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    with wave.open(str(path), "wb") as song:
        song.setparams((1, 1, 1000, 0, "NONE", ""))
        song.writeframes(bytes(1000 * _SONG_SECONDS))


class RaspberryPi(ExitStack):
    """All that it writes is under `root`, and leaving the `with` block ends its services."""

    def __init__(self, root):
        super().__init__()
        self.root, self.home, self.port = root, root / "home", root / "ttyACM0"
        self.home.mkdir()
        self.units, self.programs, self.music = (root / folder[1:] for folder in _SYSTEM_FOLDERS)
        for folder in self.units, self.programs, self.music:
            folder.mkdir(parents=True)
        (self.programs / "python3").symlink_to(Path(sys.executable).resolve())
        with socket.create_server(("127.0.0.1", 0)) as unused:
            self._mpd_port = unused.getsockname()[1]
        self.environment = {
            "HOME": str(self.home),
            "PATH": f"{self.programs}:{os.defpath}",
            "SPOTSCAN_LIBRARY": str(self.home / "library.csv"),
            "SPOTSCAN_CODES_URL": "nowhere",
            "no_proxy": "*",
            "MPD_HOST": "127.0.0.1",
            "MPD_PORT": str(self._mpd_port),
        }
        self.service = self._mpd = None
        (root / "playlists").mkdir()
        (root / _MPD_CONF[1:]).write_text(
            f'music_directory "{self.music}"\nplaylist_directory "{root}/playlists"\n'
            f'db_file "{root}/mpd.db"\nstate_file "{root}/mpd.state"\n'
            f'bind_to_address "127.0.0.1"\nport "{self._mpd_port}"\nzeroconf_enabled "no"\n'
            'audio_output {\ntype "null"\nname "nothing"\n}\n'
        )

    def follow(self, heading):
        for command in guide_commands(heading):
            self.run(command)

    def start_with_camera(self, old, new):
        """Follows the step that starts the service, with a pattern in its unit replaced."""
        for command in guide_commands("Start it at boot"):
            self.run(re.sub(old, lambda _: new, command, flags=re.DOTALL))

    def run(self, command, **variables):
        if command.startswith("sudo systemctl "):
            return self._systemctl(*command.split()[2:])
        command = _AS_ROOT.sub("", command)
        assert "sudo" not in command
        for path in (*_SYSTEM_FOLDERS, _MPD_CONF):
            command = command.replace(path, f"{self.root}{path}")
        if re.match("spotscan (flash|settings)", command):
            command += f" --port {self.port}"
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", command],
            cwd=self.home,
            env=self._variables(**variables),
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
        return done.stdout

    @contextmanager
    def scanner(self, cards=(), held=None):
        """A board that is plugged in. It is blank at first, and keeps its flash from one time to the next."""
        with VirtualBoard(cards, blank=True, powered=False, flash=self.root / "flash") as board:
            board.workbench.show(held)
            board.reset()
            self.port.symlink_to(board.port)
            try:
                yield board
            finally:
                self.port.unlink()

    def cut_out_cards(self):
        """What the camera sees of each place on the pages of cards.pdf."""
        self.run(f"pdftoppm -gray -r {25.4 * _DOTS_PER_MM} cards.pdf page")
        width, height = (side * _DOTS_PER_MM for side in _CARD_MM)
        cards = []
        for path in sorted(self.home.glob("page-*.pgm")):
            with Image.open(path) as page:
                for place in range(_ROWS * _COLUMNS):
                    row, column = divmod(place, _COLUMNS)
                    left = page.width / 2 + (column - _COLUMNS / 2) * width
                    top = page.height / 2 + (row - _ROWS / 2) * height
                    card = page.crop((left, top, left + width, top + height))
                    cards.append(fit_to_camera(card, *CAMERA_SIZE))
        return cards

    def player(self):
        """MPD's state, its song, and the song's ID, which changes whenever the song is queued again."""
        with socket.create_connection(("127.0.0.1", self._mpd_port)) as mpd, mpd.makefile("rb") as reply:
            mpd.sendall(b"command_list_begin\nstatus\ncurrentsong\ncommand_list_end\n")
            lines = iter(lambda: reply.readline().decode().strip() or "OK", "OK")
            facts = dict(line.partition(": ")[::2] for line in lines)
        return facts["state"], facts.get("file"), facts.get("songid")

    def await_player(self, state, song):
        """Returns the song's ID."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (now := self.player())[:2] != (state, song):
            assert time.monotonic() < deadline, now
            time.sleep(0.05)
        return now[2]

    def _variables(self, **more):
        """pip and the virtual board keep what this machine has set for them."""
        inherited = {name: value for name, value in os.environ.items() if not _NOT_INHERITED.match(name)}
        return inherited | self.environment | more

    def _start(self, *words):
        return self.enter_context(Running(program=words, environment=self._variables()))

    def _systemctl(self, *words):
        match words:
            case ["restart", "mpd"]:
                if self._mpd:
                    self._mpd.stop()
                self._start_mpd()
            case ["stop", "mpd"]:
                self._mpd.stop()
            case ["enable", "--now", "jukebox@$USER"] | ["start", "jukebox@$USER"]:
                unit = (self.units / "jukebox@.service").read_text().replace("\\\n", " ")
                [command] = re.findall("^ExecStart=(.*)", unit, re.MULTILINE)
                port = [] if "--camera" in command else ["--port", self.port]
                self.service = self._start(*shlex.split(command), *port)
            case ["stop", "jukebox@$USER"]:
                self.service.stop()
            case _:
                assert words in [("daemon-reload",), ("enable", "mpd")]

    def _start_mpd(self):
        self._mpd = self._start("mpd", "--no-daemon", "--stderr", self.root / _MPD_CONF[1:])
        while True:
            try:
                return self.player()
            except ConnectionRefusedError:
                assert self._mpd.process.poll() is None, "MPD did not start"
                time.sleep(0.05)
