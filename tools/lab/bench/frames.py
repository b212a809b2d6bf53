"""The tables about whole frames: what is read, and at what cost."""

from collections import Counter, defaultdict
from statistics import median

import numpy as np

from ...simulator import CONDITIONS, WORST_CASES, Shot
from . import baseline
from .context import Bench, Scan, cost_sample, progress
from .markdown import cost_columns, median_and_worst, millions, percent, table
from .tally import tally

_TEN_TIMES = (1012, 759)  # 320x240, times the square root of 10 each way
_STAGE_CONDITIONS = ("aimed", "rotated", "tilt60", "lookalike", "empty")
_RESULT_COLUMNS = ("Read %", "Wrong", *cost_columns("median", "worst"))
# The share of codes, in percent, that the reader aims to get from one frame.
_TARGETS = {
    name: target
    for target, names in {
        99: ("aimed", "rotated", "mirrored", "close"),
        98: ("nologo", "two", "ink", "tilt45"),
        97: ("small",),
        95: ("shake", "dim"),
        93: ("shadow",),
        90: ("defocus", "curved", "covered"),
        85: ("tilt60",),
        80: ("tiny",),
    }.items()
    for name in names
}


def conditions(bench: Bench) -> str:
    rows, every_scan = [], defaultdict[str, list[Scan]](list)
    for name in progress(CONDITIONS, "conditions"):
        shots = bench.shots(name, bench.frames)
        scans = _scan_on_both(bench, cost_sample(shots))
        for processor in scans:
            every_scan[processor] += scans[processor]
        plain = tally(shots, [baseline.scan(shot.pixels) for shot in shots])
        rows.append(
            [
                name,
                CONDITIONS[name].summary,
                _TARGETS.get(name, "-"),
                *_marks(shots, bench.refs("scan", (shot.as_frame() for shot in shots))),
                *_costs(scans),
                percent(plain.read, plain.codes),
                plain.wrong,
            ]
        )
    rows.append(["all", "", "", "", "", *_costs(every_scan), "", ""])
    header = "Condition", "The frame shows", "Target %", *_RESULT_COLUMNS, "Baseline %", "Baseline wrong"
    return table(f"Conditions: {bench.frames} frames each, seed {bench.seed}", header, rows, text_columns=2)


def stages(bench: Bench) -> str:
    count = bench.share(4)
    totals = []
    for name in progress(_STAGE_CONDITIONS, "stages"):
        totals.append(sum(map(Counter[str], bench.probe("stages", bench.shots(name, count))), Counter[str]()))
    dearest_first = [stage for stage, _ in sum(totals, Counter[str]()).most_common()]
    rows = [[stage, *(millions(total[stage] / count) for total in totals)] for stage in dearest_first]
    return table(
        f"Stages: mean M instructions on the Cortex-M7 over {count} frames",
        ("Stage", *_STAGE_CONDITIONS),
        rows,
    )


def worst_cases(bench: Bench) -> str:
    count = bench.share(2)
    rows = []
    for name in progress(WORST_CASES, "worst cases"):
        shots = bench.shots(name, count)
        # A page has more codes than one scan may spend time on, so a read rate would say nothing.
        rows.append([name, *_results(shots, _scan_on_both(bench, shots))[1:]])
    return table(f"Worst cases: {count} frames each", ("Frame", *_RESULT_COLUMNS[1:]), rows)


def ten_times_the_pixels(bench: Bench) -> str:
    count = bench.share(10)
    rows = []
    for name in progress(["rotated", "empty", *WORST_CASES], "ten times the pixels"):
        small = bench.shots(name, count)
        larger = {name: bench.shots(name, count, _TEN_TIMES)}
        if name == "rotated":
            desks = bench.shots("empty", 9)
            larger["rotated, among nine desks"] = [_mosaic(shot, desks) for shot in small]
        before = median(scan.instructions for scan in bench.scan(small))
        for label, shots in larger.items():
            scans = bench.scan(shots)
            rate, *rest = _results(shots, {"cortex-m7": scans})
            growth = median(scan.instructions for scan in scans) / before
            rows.append([label, "-" if name in WORST_CASES else rate, *rest, f"{growth:.1f}"])
    header = "Frame", "Read %", "Wrong", "Cortex-M7 median", "Cortex-M7 worst", "Times the median at 320x240"
    return table(f"Ten times the pixels: {count} frames each", header, rows)


def _mosaic(shot: Shot, desks: list[Shot]) -> Shot:
    """Ten frames joined, two by five, so that the code stays as small as it was."""
    tiles = [shot.pixels, *(desk.pixels for desk in desks)]
    return Shot(np.block([tiles[:5], tiles[5:]]), shot.refs, shot.ends)


def _scan_on_both(bench: Bench, shots: list[Shot]) -> dict[str, list[Scan]]:
    return bench.on_each_processor(lambda processor: bench.scan(shots, processor))


def _costs(scans: dict[str, list[Scan]]) -> list[str]:
    return median_and_worst([scan.instructions for scan in sample] for sample in scans.values())


def _results(shots: list[Shot], scans: dict[str, list[Scan]]) -> list[object]:
    """`scans` has those of each processor."""
    return [*_marks(shots, [scan.refs for scan in scans["cortex-m7"]]), *_costs(scans)]


def _marks(shots: list[Shot], reported: list[list[int]]) -> list[object]:
    marks = tally(shots, reported)
    wrong = f"{marks.wrong}, in frames {marks.wrong_in}" if marks.wrong else 0
    return [percent(marks.read, marks.codes), wrong]
