"""The table about memory and code size."""

from itertools import chain

from ..emulators import PROCESSORS
from .context import Bench
from .machine_code import firmware_machine_code
from .markdown import table


def memory(bench: Bench) -> str:
    shots = {
        label: bench.shots(name, bench.share(4))
        for name, label in (("empty", "an empty frame"), ("lookalike", "a look-alike"), ("aimed", "a code"))
    }
    clips = {
        label: [clip for name in names for clip in bench.clips(name, bench.share(25))]
        for names, label in ((("moving", "still", "lookalike"), "no code"), (("steady",), "a code"))
    }

    def measure(processor: str) -> dict[str, int]:
        sizes = {
            f"Resident heap with a {name}": bench.resident(name, processor) for name in ("Scanner", "Tracker")
        }
        for label, sample in shots.items():
            scans = bench.scan(sample, processor)
            sizes[f"Scanner's most garbage from {label}"] = max(scan.garbage for scan in scans)
        for label, filmed in clips.items():
            scans = list(chain(*bench.track(filmed, processor)))
            sizes[f"Tracker's most garbage from a frame with {label}"] = max(scan.garbage for scan in scans)
        sizes["Machine code"] = firmware_machine_code(PROCESSORS[processor])
        return sizes

    columns = list(bench.on_each_processor(measure).values())
    rows = [[label, *(f"{sizes[label]:,}" for sizes in columns)] for label in columns[0]]
    return table("Memory in bytes", ("Item", *(processor.title for processor in PROCESSORS.values())), rows)
