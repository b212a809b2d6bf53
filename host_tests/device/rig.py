"""Plays a script to the real firmware, on MicroPython and the virtual board's hardware, in simulated time.

tools/virtual/scripting.py lists the events. Here `show` takes a name in `pictures()`, or None.
"""

import functools
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from spotscan.tools.cards.drawing import to_image
from spotscan.tools.cards.layouts import card
from spotscan.tools.virtual import HEIGHT, WIDTH
from spotscan.tools.virtual.board_files import Workbench
from spotscan.tools.virtual.scripting import play_script, run_statement

A, B, C = 57639171874, 26560102031, 6875667268
ON_BOARD = Path(__file__).parent / "on_board"
TICKS_PERIOD = 2**30
SCAN_MS = 40  # on every board but the plain virtual one, whose camera sets the pace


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
    return run_statement(bench, statement, timeout)


def play(folder, events, until, *, settings=None, shown=None, **options):
    """`options` are those of `play_script` and `Workbench`. The flash in `folder` lasts from run to run."""
    timing = {
        name: options.pop(name) for name in ("first_tick", "frames", "unlogged", "scan_ms") if name in options
    }
    timing.setdefault("scan_ms", SCAN_MS if options.get("profile", "virtual") != "virtual" else 0)
    shown = shown or pictures()
    bench = bench_with(folder, shown, **options)
    if settings is not None:
        (bench.flash / "spotscan.ini").write_bytes(
            settings.encode() if isinstance(settings, str) else settings
        )
    numbered = [
        (time, action, [None, *shown].index(value) if action == "show" else value)
        for time, action, value in events
    ]
    log = play_script(bench, numbered, until, **timing)
    assert log[-1][1] == "repl", "Ctrl-C did not end the firmware"
    return Run(log, bench.flash)


def visits(*names, start=1000, each=2000, lasting=1000):
    """Events that show one picture after another, with nothing in view between them."""
    return [
        event
        for index, name in enumerate(names)
        for event in ((start + index * each, "show", name), (start + index * each + lasting, "show", None))
    ]
