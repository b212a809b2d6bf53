"""Models the time from showing a card to its ref, for each board and sensor, as in docs/cameras.md.

The real firmware runs against the virtual board's sensors, on a simulated clock. Nothing here is measured.

examples:
  python -m spotscan.tools.lab.bench.latency
  python -m spotscan.tools.lab.bench.latency --write docs/cameras.md
"""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import mean

from ...errors import UserError
from ...flashing.payload import MODELS, REAL_MODELS
from ...simulator import shoot
from ...virtual import HEIGHT, PROFILES, WIDTH
from ...virtual.board_files import Workbench
from ...virtual.scripting import play_script
from . import page
from .markdown import table

# Assumptions. The instructions are a little over what a Tracker spends on a moving view with no code.
_INSTRUCTIONS_A_SCAN = 4_000_000
_CYCLES_AN_INSTRUCTION = {"openmv": 1.5, "esp32": 2.0}
_MEGAHERTZ = {
    "openmv-h7": 480,
    "openmv-h7-plus": 480,
    "openmv-rt1062": 600,
    "openmv-n6": 800,
    "openmv-ae3": 400,
    "nicla-vision": 400,
    "esp32-cam": 240,
    "xiao-esp32s3": 240,
    "freenove-s3": 240,
}
# Those that each board is sold with, where that is not just the virtual board's default.
_SENSORS = {
    "openmv-h7": ["OV7725", "MT9M114"],
    "xiao-esp32s3": ["OV2640", "OV3660", "OV5640"],
    "freenove-s3": ["OV2640", "OV3660"],
}
_SETTLING_MS = 4000
_SHOWN_MS = 900
_BETWEEN_SHOWINGS_MS = 1913  # a prime, so that the showings meet the frames at every phase
_SHOWINGS = 20


def scan_time(model: str) -> int:
    """In milliseconds."""
    cycles = _INSTRUCTIONS_A_SCAN * _CYCLES_AN_INSTRUCTION[MODELS[model]["driver"]]
    return round(cycles / (1000 * _MEGAHERTZ[model]))


def delays(model: str, sensor: str, showings: int = _SHOWINGS) -> list[int]:
    """The milliseconds from each showing to its ref."""
    card = shoot("aimed", 1, 0, size=(WIDTH, HEIGHT))
    starts = [_SETTLING_MS + showing * _BETWEEN_SHOWINGS_MS for showing in range(showings)]
    events = [event for start in starts for event in ((start, "show", 1), (start + _SHOWN_MS, "show", 0))]
    with tempfile.TemporaryDirectory() as folder:
        bench = Workbench(Path(folder), [card.pixels.tobytes()], model, sensor=sensor)
        bench.install()
        log = play_script(bench, events, starts[-1] + _BETWEEN_SHOWINGS_MS, scan_ms=scan_time(model))
    line = b"%d\r\n" % card.refs[0]
    arrivals = [time for time, what, value in log if (what, value) == ("console", line.hex())]
    if len(arrivals) != showings:
        raise UserError(f"{model} with an {sensor} read {len(arrivals)} of {showings} showings")
    return [arrival - start for start, arrival in zip(starts, arrivals, strict=True)]


def latency() -> str:
    rows = []
    for model in REAL_MODELS:
        facts = PROFILES[model]["sensors"]
        for sensor in _SENSORS.get(model, list(facts)[:1]):
            times = delays(model, sensor)
            frame_ms = round(facts[sensor]["frame_us"] / 1000)
            rows.append(
                [MODELS[model]["name"], sensor, frame_ms, scan_time(model), round(mean(times)), max(times)]
            )
    header = "Board", "Sensor", "Frame", "Scan", "Mean", "Longest"
    return table("From a card to its ref, modelled, in milliseconds", header, rows, text_columns=2)


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m spotscan.tools.lab.bench.latency",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--write", type=Path, metavar="PAGE", help="also replace the table in this page")
    args = parser.parse_args(argv)
    try:
        if args.write:
            page.check(args.write, ["latency"])
        text = latency()
        print(text, flush=True)
        if args.write:
            page.replace(args.write, "latency", text)
    except UserError as error:
        print(f"bench: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
