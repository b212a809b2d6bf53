"""How many codes the reader gets from a fixed set of frames and clips.

After a deliberate change to the reader or the simulator, record the new counts:
    .venv/bin/python -m host_tests.read_counts
"""

import json
import sys
import tempfile
from pathlib import Path

from host_tests.runtimes import calls
from spotscan.tools.lab.bench.context import tracker_calls
from spotscan.tools.lab.bench.tally import tally, tally_clips
from spotscan.tools.lab.runtimes import Runtime
from spotscan.tools.simulator import CLIP_KINDS, CONDITIONS, film, shoot

SEED = 2
FRAMES = 30
CLIPS = 4
RECORD = Path(__file__).parent / "vectors" / "read_counts.json"


def recorded():
    return json.loads(RECORD.read_text())


def measure(runtime, condition):
    """A Scanner's marks."""
    shots = [shoot(condition, SEED, index) for index in range(FRAMES)]
    return tally(shots, _refs(runtime, "scan", [shot.as_frame() for shot in shots]))


def measure_clips(runtime, kind):
    """A Tracker's marks by the clip, and by the frame. The latter also show a read that comes later."""
    clips = [film(kind, SEED, index) for index in range(CLIPS)]
    refs = track(runtime, clips)
    return tally_clips(clips, refs), tally([shot for clip in clips for shot in clip.frames], refs)


def track(runtime, clips):
    """The refs in each frame. Each clip goes to a new Tracker."""
    return _refs(runtime, "track_afresh", tracker_calls(clips))


def _refs(runtime, function, frames):
    return [[read["ref"] for read in reads] for reads in runtime.call(Path(calls.__file__), function, frames)]


def main():
    before, counts = recorded() if RECORD.exists() else {}, {}

    def note(group, name, marks, total):
        if marks.wrong:
            sys.exit(f"{name}: wrong refs in {group} {marks.wrong_in} of seed {SEED}. Nothing recorded.")
        counts.setdefault(group, {})[name] = marks.read
        print(f"{group:15} {name:10} {before.get(group, {}).get(name, '-'):>3} -> {marks.read:3} of {total}")

    with tempfile.TemporaryDirectory() as folder:
        runtime = Runtime("micropython", Path(folder))
        for condition in CONDITIONS:
            marks = measure(runtime, condition)
            note("frames", condition, marks, marks.codes)
        for kind in CLIP_KINDS:
            by_clip, by_frame = measure_clips(runtime, kind)
            note("clips", kind, by_clip, by_clip.clips)
            note("frames of clips", kind, by_frame, by_frame.codes)
    RECORD.write_text(json.dumps(counts, indent=2) + "\n")


if __name__ == "__main__":
    main()
