"""What the PC tools talk to, scripted: a web server, and a serial port with a scanner behind it."""

import binascii
import os
import queue
import select
import subprocess
import sys
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

REF, OTHER_REF = 57639171874, 26560102031
URI, OTHER_URI = "spotify:track:4uLU6hMCjMI75M1A2tKUQC", "spotify:album:1DFixLWuPkv3KT3TnV35m3"
PATIENCE_SECONDS = 60  # only a failing test waits this long


def sealed(text):
    return f"# {text} *{binascii.crc_hqx(f'# {text}'.encode(), 0xFFFF):04X}"


def as_lines(*lines):
    return "".join(f"{line}\r\n" for line in lines).encode()


class WebServer(ThreadingHTTPServer):
    """Gives `reply` to every request, and keeps each request's path and headers."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.requests = []
        self.reply = None  # no answer at all
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def answer(self, status, body=b"", *headers):
        self.reply = (
            as_lines(f"HTTP/1.0 {status} Status", f"Content-Length: {len(body)}", *headers, "") + body
        )

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        if self.server.reply is None:
            self.server.closing.wait()
        else:
            with suppress(ConnectionError):
                self.wfile.write(self.server.reply)


class Port:
    """A pty at `path`. `replies` maps a command to its lines, or to a function that gives them."""

    def __init__(self, path):
        self.path = path
        self.replies = {}
        self.commands = []  # but for `ping` and `info`, with which every program begins
        self.faults = []
        self.is_mute = False

    def __enter__(self):
        self.plug_in()
        return self

    def __exit__(self, *_):
        if self.path.is_symlink():
            self.unplug()

    def plug_in(self):
        import tty

        self._board, self._pc = os.openpty()
        tty.setraw(self._pc)
        self.path.symlink_to(os.ttyname(self._pc))
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def unplug(self):
        self.path.unlink()
        self._thread.join()
        os.close(self._board)
        os.close(self._pc)

    def say(self, *lines):
        os.write(self._board, as_lines(*lines))

    def _serve(self):
        received = b""
        while self.path.is_symlink():
            if select.select([self._board], [], [], 0.02)[0]:
                *lines, received = (received + os.read(self._board, 4096)).split(b"\r\n")
                for line in lines:
                    if line and not self.is_mute:
                        self._answer(line.decode())

    def _answer(self, command):
        if command.startswith("ping "):
            self.say(command.replace("ping", "# pong"), "# ok")
            return
        if command == "info":
            self.say(*[f"# info fault {fault}" for fault in self.faults], "# ok")
            return
        self.commands.append(command)
        reply = self.replies.get(command, ["# error unknown command"])
        self.say(*(reply() if callable(reply) else reply))


class Running:
    """A command in the background, whose lines can be waited for."""

    def __init__(self, *words, program=(sys.executable, "-m", "spotscan.tools"), environment=None):
        self.process = subprocess.Popen(
            [*program, *map(str, words)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env=environment,
        )
        self._out, self._err = self._pump(self.process.stdout), self._pump(self.process.stderr)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def skip_output(self):
        while not self._out.empty():
            self._out.get()

    def next_line(self):
        """None at the end of the output."""
        return self._out.get(timeout=PATIENCE_SECONDS)

    def await_message(self, text):
        seen = []
        while (line := self._err.get(timeout=PATIENCE_SECONDS)) is not None:
            if text in line:
                return
            seen.append(line)
        raise AssertionError(f"the command ended without {text!r}: {seen}")

    @staticmethod
    def _pump(stream):
        lines = queue.SimpleQueue()

        def run():
            with stream:
                for line in stream:
                    lines.put(line.rstrip("\n"))
            lines.put(None)

        threading.Thread(target=run, daemon=True).start()
        return lines
