"""A long run with faults injected: no wrong or doubled read, no missed one, and a flat heap.

python -m host_tests.device.soak [FRAMES] [SEED]
"""

import bisect
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from tqdm import tqdm

from host_tests.device import network_soak
from host_tests.device.network import ONLINE
from host_tests.device.rig import TICKS_PERIOD, play
from host_tests.handheld import soak as handheld
from spotscan.tools.simulator import shoot
from spotscan.tools.virtual import PROFILES

BOARDS = {
    ("openmv-h7", "5.0.0"): ["timeout", "start", "glitch", "overflow"],
    ("esp32-cam", "0.6.1"): ["timeout", "start", "glitch", "stop", "noise", "odd error", "short frame"],
    ("xiao-esp32s3", "0.6.0"): ["timeout", "start", "glitch", "noise", "short frame"],
}
SETTINGS = "store = on\nbuzzer = active\nlamp = on\nuart = 115200\nwatchdog = on\nidle_s = 3"
COMMANDS = ["info", "get", "scans", "selftest", "checked on", "checked off", "set idle_ms 200", "set led on"]
CODES = 24
VISIT_MS = 4000  # a pause, a code for up to 1.5 s, perhaps a flicker, and another pause
RECOVERY_MS = 12_000  # after a fault, a code may be missed for this long
SELF_TEST_MS = 2500  # a slow camera's ten frames, which report no reads, and then `repeat_ms`
SELF_TEST_LINES = 5
HEAP_SLACK = 2048  # bytes; the collector is conservative, and the fakes keep a little too


class Visit(NamedTuple):
    start: int
    ref: int | None
    is_undisturbed: bool


def write_script(rng, shown, refs, faults, length):
    events, visits = [], []
    disturbed_until = 0
    for start in range(0, length, VISIT_MS):
        moment = start + rng.randrange(VISIT_MS)
        match rng.choices(["fault", "memory", "pc", "command", "junk", "light", None], [2, 1, 1, 3, 3, 3, 7])[
            0
        ]:
            case "fault":
                events.append((moment, "fault", (rng.choice(faults), rng.randint(1, 2))))
                disturbed_until = moment + RECOVERY_MS
            case "memory":
                hook = rng.choice(["frame", "console", "uart"])
                events.append((moment, "starve", (hook, rng.randrange(50, 2000))))
                disturbed_until = moment + RECOVERY_MS
            case "pc":
                events += [(moment, "pc", "stalled"), (moment + 3000, "pc", "reading")]
            case "command":
                command = rng.choice(COMMANDS)
                events.append((moment, "send", command))
                if command == "selftest":
                    disturbed_until = max(disturbed_until, moment + SELF_TEST_MS)
            case "junk":
                junk = rng.choice([rng.randbytes(rng.randrange(400)), b"get %x" % rng.getrandbits(60)])
                events.append((moment, "send", junk.replace(b"\x03", b"") + b"\n"))
            case "light":
                events.append((start, "light", rng.choice([30, 60, 100, 200, 400])))
        name = rng.choice(list(shown))
        leaves = start + 1200 + rng.randrange(1000, 1500)
        events += [(start + 1200, "show", name), (leaves, "show", None), (start + 1100, "weigh", None)]
        if rng.random() < 0.3:
            events += [(leaves + 200, "show", name), (leaves + 400, "show", None)]
        visits.append(Visit(start + 1200, refs.get(name), start + 1200 > disturbed_until))
    return events, visits


def soak_board(folder, board, frames, seed):
    rng = random.Random(f"{seed} {board}")
    shots = {f"code {index}": shoot("aimed", seed, index) for index in range(CODES)}
    shots |= {
        f"{kind} {index}": shoot(kind, seed, index) for kind in ("empty", "lookalike") for index in range(3)
    }
    shown = {name: Image.fromarray(shot.pixels) for name, shot in shots.items()}
    refs = {name: shot.refs[0] for name, shot in shots.items() if shot.refs}
    length = frames * 200
    events, visits = write_script(rng, shown, refs, BOARDS[board], length)
    events += handheld.prepare(folder, rng, list(refs.values()), length)
    has_radio = "radio" in PROFILES[board[0]]
    troubles, outages = network_soak.write_script(rng, length) if has_radio else ([], [])
    run = play(
        folder,
        events + troubles,
        length + 2 * VISIT_MS,
        settings=(ONLINE if has_radio else "") + SETTINGS + handheld.SETTINGS[board[0]],
        shown=shown,
        frames=frames,
        first_tick=TICKS_PERIOD - frames * 20,
        unlogged=["frame", "exposure", "watchdog", "scan", "control", "i2c"],
        profile=board[0],
        firmware=board[1],
    )
    [(ended, frames_left)] = run.events("repl")
    counts = Counter(frames=frames - frames_left)
    counts["faults injected"] = sum(
        time < ended and what in ("fault", "starve", "pc", "display") and value not in ("reading", "present")
        for time, what, value in events
    )
    counts["commands and junk"] = sum(time < ended and what == "send" for time, what, _ in events)
    counts["firmware faults"] = sum("# fault firmware" in line for line in run.lines())
    counts.update(judge_reads(run, [visit for visit in visits if visit.start < ended], ended))
    counts.update(handheld.judge(run, list(refs.values())))
    if has_radio:
        showings = sorted((time, refs.get(name, 0)) for time, what, name in events if what == "show")
        counts.update(network_soak.judge(run, outages, showings, ended))
    heap = [used for _, used in run.events("heap")]
    quarter = len(heap) // 4
    counts["heap growth"] = min(heap[-quarter:]) - min(heap[quarter : 2 * quarter])
    return counts


def judge_reads(run, visits, ended):
    """By the UART, which gets every read even while the PC is stalled."""
    starts = [visit.start for visit in visits]
    reads = Counter()
    wrong = 0
    for time, line in run.events("uart"):
        ref, latest = int(bytes.fromhex(line)), bisect.bisect(starts, time) - 1
        # A frame that waited in a buffer can show the visit before.
        owner = next((index for index in (latest, latest - 1) if visits[index].ref == ref), None)
        wrong += owner is None
        reads[owner] += owner is not None
    self_tests = list(self_test_spans(run))
    due = [
        index
        for index, visit in enumerate(visits)
        if visit.ref and visit.is_undisturbed and visit.start < ended - VISIT_MS
        if not any(begin < visit.start < end for begin, end in self_tests)
    ]
    return {
        "reads": reads.total() + wrong,
        "wrong": wrong + len(set(run.refs) - {visit.ref for visit in visits}),
        "doubled": sum(count > 1 for count in reads.values()),
        "undisturbed codes": len(due),
        "missed": sum(not reads[index] for index in due),
    }


def self_test_spans(run):
    """One outlasts SELF_TEST_MS if the picture changes while it waits for the exposure to settle."""
    lines = [(time, line) for time, line in run.timed_lines if line.startswith("# test ")]
    for (begin, first), (end, last) in zip(lines, lines[SELF_TEST_LINES - 1 :], strict=False):
        if first.startswith("# test codec") and last.startswith("# test memory"):
            yield begin, end


def failures(counts, frames):
    names = ("wrong", "doubled", "missed", "firmware faults", *handheld.FAILURES, *network_soak.FAILURES)
    found = [name for name in names if counts[name]]
    return (
        found
        + ["heap growth"] * (counts["heap growth"] > HEAP_SLACK)
        + ["frames"] * (counts["frames"] != frames)
    )


def main(frames=100_000, seed=1):
    status = 0
    for board in tqdm(BOARDS, unit="board", leave=False, disable=None):
        with tempfile.TemporaryDirectory() as folder:
            counts = soak_board(Path(folder), board, frames, seed)
        failed = failures(counts, frames)
        tqdm.write(" ".join(board) + (f": FAILED on {', '.join(failed)}" if failed else ": passed"))
        tqdm.write("".join(f"  {name:<20} {count:>7}\n" for name, count in counts.items()), end="")
        status |= bool(failed)
    return status


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
