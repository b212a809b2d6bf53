"""How many codes the reader gets from a fixed set of frames.

After a deliberate change to the reader or the simulator, record the new counts:
    .venv/bin/python -m host_tests.read_counts
"""

import json
import sys
import tempfile
from pathlib import Path

from host_tests.runtimes import calls
from spotscan.tools.lab.bench.tally import tally
from spotscan.tools.lab.runtimes import Runtime
from spotscan.tools.simulator import CONDITIONS, shoot

SEED = 2
FRAMES = 30
RECORD = Path(__file__).parent / "vectors" / "read_counts.json"


def recorded():
    return json.loads(RECORD.read_text())


def measure(runtime, condition):
    shots = [shoot(condition, SEED, index) for index in range(FRAMES)]
    scans = runtime.call(Path(calls.__file__), "scan", [shot.as_frame() for shot in shots])
    return tally(shots, [[read["ref"] for read in reads] for reads in scans])


def main():
    before, counts = recorded() if RECORD.exists() else {}, {}
    with tempfile.TemporaryDirectory() as folder:
        runtime = Runtime("micropython", Path(folder))
        for condition in CONDITIONS:
            marks = measure(runtime, condition)
            if marks.wrong:
                sys.exit(
                    f"{condition}: wrong refs in frames {marks.wrong_in} of seed {SEED}. Nothing recorded."
                )
            counts[condition] = marks.read
            print(f"{condition:10} {before.get(condition, '-'):>3} -> {marks.read:3} of {marks.codes}")
    RECORD.write_text(json.dumps(counts, indent=2) + "\n")


if __name__ == "__main__":
    main()
