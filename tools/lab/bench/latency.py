"""Models the time from showing a card to its ref, for each board and sensor, as in docs/cameras.md.

The real firmware runs against the virtual board's sensors, on a simulated clock. Nothing here is measured.

examples:
  python -m spotscan.tools.lab.bench.latency
  python -m spotscan.tools.lab.bench.latency --write docs/cameras.md
"""

import argparse
import sys
import tempfile
from math import ceil
from pathlib import Path
from statistics import mean

from ...errors import UserError
from ...flashing.payload import MODELS, REAL_MODELS
from ...library.catalog import Entry
from ...library.title_list import build_list
from ...simulator import shoot
from ...virtual import HEIGHT, PROFILES, WIDTH
from ...virtual.board_files import Workbench
from ...virtual.scripting import play_script
from . import page
from .markdown import table

# Assumptions. The instructions are a little over what a Tracker spends on a moving view with no code.
_INSTRUCTIONS_A_SCAN = 4_000_000
_INSTRUCTIONS_A_LOOK_UP = 400_000  # three times what the checksum of its bucket takes
_DRAWING_STEP_MS = 5  # the most that the painter allows itself
_LISTED = 5000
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
_SHOWINGS = 40


def scan_time(model: str) -> int:
    """In milliseconds."""
    return round(_time_of(_INSTRUCTIONS_A_SCAN, model))


def _time_of(instructions: int, model: str) -> float:
    return (instructions * _CYCLES_AN_INSTRUCTION[MODELS[model]["driver"]]) / (1000 * _MEGAHERTZ[model])


def _switch_outputs_on(bench: Workbench, model: str, refs: list[int]) -> dict[str, int]:
    """A long list, the check against it, the display and any keyboard. Gives the time of their own work."""
    listed = {*refs, *range(10**10, 10**10 + _LISTED - len(refs))}
    entries = [
        Entry(ref, f"spotify:track:{ref:022}", f"The title of {ref}, on three lines") for ref in listed
    ]
    settings = "verify = list\ndisplay = ssd1306\n"
    settings += "keyboard = us\n" * bool(MODELS[model].get("usb_keyboard"))
    settings += "button_pin = none\n" * (MODELS[model]["button"] == MODELS[model]["sda"])
    (bench.flash / "spotscan.ini").write_text(settings)
    has_data_folder = MODELS[model]["driver"] == "openmv" and not MODELS[model].get("one_sector")
    folder = bench.flash / ("spotscan-data" if has_data_folder else "")
    folder.mkdir(exist_ok=True)
    (folder / "spotscan.lst").write_bytes(build_list(entries))
    return {
        "spotscan.device.titles.list_file.TitleList.find": ceil(_time_of(_INSTRUCTIONS_A_LOOK_UP, model)),
        "spotscan.device.screen.painter.Painter._draw_and_send": _DRAWING_STEP_MS,
    }


def delays(model: str, sensor: str, showings: int = _SHOWINGS, with_outputs: bool = False) -> list[int]:
    """The milliseconds from each showing to its ref. Two cards take turns, so a display always changes."""
    cards = [shoot("aimed", 1, index, size=(WIDTH, HEIGHT)) for index in range(2)]
    refs = [card.refs[0] for card in cards]
    starts = [_SETTLING_MS + showing * _BETWEEN_SHOWINGS_MS for showing in range(showings)]
    events = [(start, "show", 1 + (turn % 2)) for turn, start in enumerate(starts)]
    events += [(start + _SHOWN_MS, "show", 0) for start in starts]
    with tempfile.TemporaryDirectory() as folder:
        bench = Workbench(Path(folder), [card.pixels.tobytes() for card in cards], model, sensor=sensor)
        bench.install()
        charges = _switch_outputs_on(bench, model, refs) if with_outputs else {}
        until = starts[-1] + _BETWEEN_SHOWINGS_MS
        log = play_script(bench, events, until, scan_ms=scan_time(model), charges=charges)
    lines = [(time, bytes.fromhex(value).strip()) for time, what, value in log if what == "console"]
    arrivals = [time for time, line in lines if line.isdigit() and int(line) in refs]
    if faults := [line for _, line in lines if line.startswith(b"# fault")]:
        raise UserError(f"{model} with an {sensor} says: {faults[0].decode()}")
    if len(arrivals) != showings:
        raise UserError(f"{model} with an {sensor} read {len(arrivals)} of {showings} showings")
    return [arrival - start for start, arrival in zip(starts, arrivals, strict=True)]


def latency() -> str:
    rows = []
    for model in REAL_MODELS:
        facts = PROFILES[model]["sensors"]
        for sensor in _SENSORS.get(model, list(facts)[:1]):
            times, with_outputs = delays(model, sensor), mean(delays(model, sensor, with_outputs=True))
            row = [MODELS[model]["name"], sensor, round(facts[sensor]["frame_us"] / 1000), scan_time(model)]
            change = f"{(with_outputs / mean(times)) - 1:+.0%}"
            rows.append([*row, round(mean(times)), max(times), round(with_outputs), change])
    header = "Board", "Sensor", "Frame", "Scan", "Mean", "Longest", "Mean with outputs", "Change"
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
