"""The tables about clips: what a Tracker reads, and at what cost."""

from itertools import chain
from statistics import mean, median

from ...simulator import CLIP_KINDS, Clip
from ..emulators import PROCESSORS
from .context import Bench, Scan, cost_sample, progress, tracker_calls
from .markdown import cost_columns, millions, percent, table
from .tally import tally_clips

_SETTLING_FRAMES = 3  # in which a tracker may find out that a view is still
# Millions of instructions on the Cortex-M7.
_COST_TARGETS = {
    "Up to the first read of a steady code": 2.5,
    "A frame while it stays in view": 1.5,
    "A frame of a moving view with no code": 4.0,
    "A frame of a still view with no code": 1.0,
}


def kinds(bench: Bench) -> str:
    rows = [
        [name, CLIP_KINDS[name].summary, *_results(bench, bench.clips(name, bench.clip_count))]
        for name in progress(CLIP_KINDS, "clips")
    ]
    header = (
        "Clip",
        "The clip shows",
        "Read %",
        "Scanner %",
        "Held %",
        "Wrong",
        *cost_columns("mean", "worst"),
    )
    return table(f"Clips: {bench.clip_count} of each kind, seed {bench.seed}", header, rows, text_columns=2)


def costs(bench: Bench) -> str:
    steady, moving, still = (bench.clips(name, bench.clip_count) for name in ("steady", "moving", "still"))

    def measure(processor: str) -> list[str]:
        scans = bench.track(steady, processor)
        first_reads = tally_clips(steady, [scan.refs for scan in chain(*scans)]).first_reads
        samples = (
            *split_at_first_read(_instructions(scans), first_reads),
            [mean(clip) for clip in _instructions(bench.track(moving, processor))],
            [mean(clip[_SETTLING_FRAMES:]) for clip in _instructions(bench.track(still, processor))],
        )
        return [millions(median(sample)) if sample else "-" for sample in samples]

    rows = list(
        zip(_COST_TARGETS, _COST_TARGETS.values(), *bench.on_each_processor(measure).values(), strict=True)
    )
    header = "Work", "Cortex-M7 target", *cost_columns("median")
    return table(f"Tracker: M instructions over {bench.clip_count} clips", header, rows)


def split_at_first_read(clips: list[list[int]], first_reads: list[int | None]) -> tuple[list[int], list[int]]:
    """For the clips with a read: each one's total up to and including that frame, and every later cost."""
    read = [(clip, first + 1) for clip, first in zip(clips, first_reads, strict=True) if first is not None]
    return [sum(clip[:end]) for clip, end in read], [cost for clip, end in read for cost in clip[end:]]


def _results(bench: Bench, clips: list[Clip]) -> list[object]:
    tracked = tally_clips(clips, bench.refs("track", tracker_calls(clips)))
    alone = tally_clips(clips, bench.refs("scan", (frame for clip in clips for frame in clip.as_frames())))
    spent = bench.on_each_processor(lambda name: _instructions(bench.track(cost_sample(clips), name)))
    return [
        percent(tracked.read, tracked.clips),
        percent(alone.read, alone.clips),
        percent(tracked.held, tracked.chances_to_hold),
        f"{tracked.wrong}, in clips {tracked.wrong_in}" if tracked.wrong else 0,
        *(millions(summary(chain(*spent[processor]))) for processor in PROCESSORS for summary in (mean, max)),
    ]


def _instructions(clips: list[list[Scan]]) -> list[list[int]]:
    return [[scan.instructions for scan in clip] for clip in clips]
