"""Plays a script to the real firmware, on MicroPython and the virtual board's hardware, in simulated time.

An event is (milliseconds, action, value):

    show    a name in PICTURES, or None       send    bytes, or a command as text
    button  True or False                     light   percent of the usual
    fault   (name, times)                     pc      "reading", "stalled" or "absent"
    weigh   None: logs the heap in use        starve  (what, ms): no memory from the next `what` on
"""

import functools
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from spotscan.tools.cards.drawing import to_image
from spotscan.tools.cards.layouts import card
from spotscan.tools.virtual import HEIGHT, WIDTH
from spotscan.tools.virtual.board_files import Workbench

A, B, C = 57639171874, 26560102031, 6875667268
ON_BOARD = Path(__file__).parent / "on_board"
TICKS_PERIOD = 2**30


def scene(*placed, ground=128, ink=190):
    """Cards, each given as a ref and the row of its top edge."""
    picture = Image.new("L", (WIDTH, HEIGHT), ground)
    for ref, top in placed:
        picture.paste(to_image(card(ref, (ink,) * 3, (ink // 6,) * 3), 240).convert("L"), (40, top))
    return picture


@functools.cache
def pictures():
    backlit = scene((A, 90), ground=4, ink=14)
    backlit.paste(255, (0, 0, WIDTH, 70))
    return {
        "A": scene((A, 90)),
        "B": scene((B, 90)),
        "C": scene((C, 90)),
        "A above B": scene((A, 20), (B, 100)),
        "A over B": scene((A, 80), (B, 160)),
        "mirrored": scene((A, 90)).transpose(Image.Transpose.FLIP_LEFT_RIGHT),
        "flipped": scene((B, 90)).transpose(Image.Transpose.FLIP_TOP_BOTTOM),
        "backlit": backlit,
        "blurred": scene((A, 90)).reduce(4).resize((WIDTH, HEIGHT), Image.Resampling.BICUBIC),
    }


@dataclass
class Run:
    log: list
    flash: Path

    def events(self, what):
        return [(time, value) for time, kind, value in self.log if kind == what]

    def times(self, what, start=0, end=float("inf")):
        return [time for time, _ in self.events(what) if start <= time < end]

    def sent(self, what="console"):
        return b"".join(bytes.fromhex(value) for _, value in self.events(what))

    @functools.cached_property
    def timed_lines(self):
        lines, pending = [], b""
        for time, value in self.events("console"):
            *whole, pending = (pending + bytes.fromhex(value)).split(b"\r\n")
            lines += [(time, line.decode("latin-1")) for line in whole]
        return lines

    def lines(self, start=""):
        return [line for _, line in self.timed_lines if line.startswith(start)]

    @property
    def timed_refs(self):
        return [(time, int(line)) for time, line in self.timed_lines if line.isdigit()]

    @property
    def refs(self):
        return [ref for _, ref in self.timed_refs]

    def pulses(self, what):
        """When an output came on, and for how long."""
        found, began = [], None
        for time, level in self.events(what):
            if level and began is None:
                began = time
            elif not level and began is not None:
                found.append((began, time - began))
                began = None
        assert began is None, f"{what} was left on"
        return found


def bench_with(folder, shown, profile="virtual", firmware=None, **hardware):
    bench = Workbench(
        folder, [picture.tobytes() for picture in shown.values()], profile, firmware, **hardware
    )
    bench.install()
    return bench


def run_on_board(bench, module, call, timeout=300):
    """Calls a function in on_board/, and gives the JSON lines that it printed."""
    folders = [str(ON_BOARD), str(bench.flash / "lib")]
    statement = f"sys.path.extend({folders!r}); import {module}; {module}.{call}"
    done = subprocess.run(bench.command(statement), capture_output=True, text=True, timeout=timeout)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout[-2000:] + done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def play(folder, events, until, *, settings=None, shown=None, first_tick=0, frames=-1, unlogged=(), **board):
    """Ends with Ctrl-C, at `until` or after so many frames. The flash in `folder` lasts from run to run."""
    shown = shown or pictures()
    bench = bench_with(folder, shown, **board)
    if settings is not None:
        (bench.flash / "spotscan.ini").write_bytes(
            settings.encode() if isinstance(settings, str) else settings
        )
    rows = [{"first_tick": first_tick, "frames": frames, "unlogged": unlogged}]
    for time, action, value in sorted(events, key=lambda event: event[0]):
        if action == "show":
            value = [None, *shown].index(value)
        elif action == "send":
            value = (value.encode() + b"\r\n" if isinstance(value, str) else value).hex()
        rows.append([time, action, value])
    assert all(row[0] <= until for row in rows[1:])
    rows += [[until, "ctrl-c", None], [2**50, "never", None]]
    script = folder / "script"
    script.write_text("".join(json.dumps(row) + "\n" for row in rows))
    log = run_on_board(bench, "scripted", f"play(config, {str(script)!r})", timeout=300 + max(frames, 0) / 10)
    assert log[-1][1] == "repl", "Ctrl-C did not end the firmware"
    return Run(log, bench.flash)


def visits(*names, start=1000, each=2000, lasting=1000):
    """Events that show one picture after another, with nothing in view between them."""
    return [
        event
        for index, name in enumerate(names)
        for event in ((start + index * each, "show", name), (start + index * each + lasting, "show", None))
    ]
