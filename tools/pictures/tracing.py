"""Scans one frame with the firmware's Scanner, and records each candidate that it tried."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from PIL import Image

from spotscan import Scanner
from spotscan.reading import OUT_OF_WORK
from spotscan.vision.bar import CLEAN, STEEPEST
from spotscan.vision.chain import Chain
from spotscan.vision.framing import BARS, MIDDLE

STAGES = ("start", "walk", "calibrate", "decode")

BarState = Literal["measured", "doubted", "missing", "corrected"]


class Bar(NamedTuple):
    """Points are pixels, as x + y * 1j."""

    tips: tuple[complex, complex]
    state: BarState

    @property
    def centre(self) -> complex:
        return (self.tips[0] + self.tips[1]) / 2


@dataclass
class Candidate:
    """How far the reader got from one anchor. Without a `refusal`, it was read."""

    anchor: complex
    stage: str
    refusal: str | None
    bars: list[Bar] = field(default_factory=list)
    ref: int | None = None

    @property
    def progress(self) -> tuple[bool, int, int]:
        return self.ref is not None, STAGES.index(self.stage), len(self.bars)

    @property
    def outcome(self) -> str:
        if self.ref is None:
            return f"refused: {self.refusal}" + (f" ({len(self.bars)} bars)" if self.stage == "walk" else "")
        corrected = sum(bar.state == "corrected" for bar in self.bars)
        return f"read {self.ref}" + (f", {corrected} of 20 bars corrected" if corrected else "")


class Trace(NamedTuple):
    frame: Image.Image
    candidates: list[Candidate]  # those that got furthest first
    is_cut_short: bool  # the frame's work ran out before its anchors did

    @property
    def refs(self) -> list[int]:
        return [candidate.ref for candidate in self.candidates if candidate.ref is not None]


def trace(gray: Image.Image, scanner: Scanner | None = None) -> Trace:
    """With a scanner like a board's, unless one is given."""
    scanner = scanner or Scanner(*gray.size)
    candidates: list[Candidate] = []

    def observe(stage: str, refusal: str | None) -> None:
        if stage not in STAGES:
            return
        anchor = scanner.pipeline.anchor
        latest = Candidate(complex(anchor.x, anchor.y), stage, refusal)
        if stage != "start":
            latest.bars = _bars(scanner, stage, refusal)
        if stage == "decode" and not refusal:
            latest.ref = scanner.word.ref
        # A stage that passed is superseded by the next.
        if candidates and candidates[-1].refusal is None and candidates[-1].ref is None:
            candidates.pop()
        candidates.append(latest)

    reads = scanner.scan(gray.tobytes(), observe)
    for candidate in candidates:
        if candidate.ref is None and candidate.refusal is None:
            candidate.refusal = OUT_OF_WORK
    candidates.sort(key=lambda candidate: candidate.progress, reverse=True)
    return Trace(gray, candidates, not reads and not scanner.pipeline.work.left())


def _bars(scanner: Scanner, stage: str, refusal: str | None) -> list[Bar]:
    chain = scanner.pipeline.chain
    if stage == "walk":
        return [_bar(chain, slot) for slot in range(chain.first, chain.last + 1)]
    start = scanner.pipeline.outline.start
    bars = [_bar(chain, slot) for slot in range(start, start + BARS)]
    if stage == "decode" and not refusal:
        corrected = scanner.corrected_bars()
        for place, bar in enumerate(bar for bar in range(BARS) if bar % MIDDLE):
            if (corrected >> place) & 1:
                bars[bar] = bars[bar]._replace(state="corrected")
    return bars


def _bar(chain: Chain, slot: int) -> Bar:
    mark = chain.marks[slot]
    along = chain.sizes[slot] // 2 if mark else 0
    across = along * (chain.leans[slot] - STEEPEST) // STEEPEST
    top, bottom = (
        complex(chain.sampler.x(u, v), chain.sampler.y(u, v)) / 256
        for u, v in ((chain.us[slot] + sign * across, chain.vs[slot] + sign * along) for sign in (1, -1))
    )
    return Bar((top, bottom), "measured" if mark == CLEAN else "doubted" if mark else "missing")
