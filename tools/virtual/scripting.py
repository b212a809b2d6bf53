"""Plays a script to the firmware in simulated time, for tests and benchmarks.

An event is (milliseconds, action, value). hardware/scripted.py carries them out:

    show    a picture, counted from 1, or 0   send    bytes, or a command as text
    button  True or False                     fault   (name, times)
    light   the room's, in percent            screen  the view's brightness against the room, in percent
    weigh   None: logs the heap in use        starve  (what, ms): no memory from the next `what` on
    pc      "reading", "stalled", "absent", "asleep" or "ide"
    display "present", "absent" or "stuck"    locks   the PC's keyboard lights, as bits
    network the Wi-Fi in reach: "any", None, or a name and a password in hex
    broker  one of the moods in hardware/broker.py
    publish (topic, payload): somebody else's message
"""

import json
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .board_files import Workbench


def run_statement(bench: Workbench, statement: str, timeout: float = 300) -> list[Any]:
    """Runs it on the board's MicroPython, and returns the JSON lines that it printed."""
    done = subprocess.run(bench.command(statement), capture_output=True, text=True, timeout=timeout)
    if done.returncode or done.stderr:
        raise ChildProcessError(done.stdout[-2000:] + done.stderr)
    return [json.loads(line) for line in done.stdout.splitlines()]


def play_script(
    bench: Workbench,
    events: Iterable[tuple[int, str, Any]],
    until: int,
    *,
    scan_ms: int = 0,
    first_tick: int = 0,
    frames: int = -1,
    unlogged: Sequence[str] = (),
    charges: Mapping[str, int] = {},
) -> list[Any]:
    """Ends with Ctrl-C, at `until` or after so many frames. Returns [milliseconds, what, value] rows.

    `charges` gives the milliseconds that each call of a method takes, by its dotted name.
    """
    rows: list[Any] = [{"first_tick": first_tick, "frames": frames, "unlogged": unlogged, "scan_ms": scan_ms}]
    rows[0]["charges"] = dict(charges)
    for time, action, value in sorted(events, key=lambda event: event[0]):
        if time > until:
            raise ValueError(f"the event at {time} ms comes after the end")
        if action == "send":
            value = (value.encode() + b"\r\n" if isinstance(value, str) else value).hex()
        rows.append([time, action, value])
    rows += [[until, "ctrl-c", None], [2**50, "never", None]]
    script = bench.folder / "script"
    script.write_text("".join(json.dumps(row) + "\n" for row in rows))
    statement = f"from hardware.scripted import play; play(config, {str(script)!r})"
    return run_statement(bench, statement, timeout=300 + max(frames, 0) / 10)
