"""Puts together all that is known of one code, and gives it a verdict."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...cards.geometry import BAR_COUNT, REFERENCE_BARS
from ..page import Page
from .artwork import Artwork, describe
from .comparing import Comparison, Guess, Source, compare, guesses, levels_of, likeness, scale_for
from .margin import NO_MARGIN, Margin, measure_margin
from .measuring import Bars
from .relief import Relief, relief_of
from .rows import Row, measure_row

Verdict = Literal["pass", "weak", "fail"]

PASSING_MARGIN = 80
WEAK_MARGIN = 40
PASSING_CONTRAST = 40  # gray levels

_WORST_LAST: tuple[Verdict, ...] = ("pass", "weak", "fail")


class Wishes(NamedTuple):
    expected: Collection[int] = ()  # every code must be one of these, if there are any
    known: Collection[int] = ()  # the library's refs


class Identified(NamedTuple):
    """A row of bars with its logo end first, the code that it is or seems to be, and how it differs."""

    row: Row
    bars: Bars
    ref: int | None
    source: Source | None
    expected: int | None  # of the expected refs, the one that it is compared with
    comparison: Comparison


@dataclass(frozen=True)
class CheckedCode:
    row: Row
    ref: int | None
    source: Source | None
    expected: int | None
    comparison: Comparison
    artwork: Artwork
    margin: Margin
    picture_width: float  # in this code's pitches
    picture_width_mm: float | None  # if the file states it
    relief: Relief | None  # if the bars are cut or modelled
    omissions: Sequence[str]  # what the picture lacks of the file

    @property
    def is_guess(self) -> bool:
        return self.source not in ("read", None)

    @property
    def is_other_code(self) -> bool:
        return None not in (self.ref, self.expected) and self.ref != self.expected

    @property
    def verdict(self) -> Verdict:
        is_wrong = self.comparison.wrong_bars or self.is_other_code or self.margin.other_refs
        if is_wrong or self.margin.percent < WEAK_MARGIN:
            return "fail"
        is_marginal = self.margin.percent < PASSING_MARGIN or self.artwork.contrast < PASSING_CONTRAST
        is_unsure = self.is_guess or self.comparison.unclear_bars or self.omissions
        is_unfit = self.is_too_small or (self.relief and self.relief.is_unfit)
        return "weak" if is_marginal or is_unsure or is_unfit else "pass"

    @property
    def bars_mm(self) -> float | None:
        """The width that the file gives the row of bars."""
        pitches = BAR_COUNT - 1 + self.artwork.bar_width
        return self.picture_width_mm and self.picture_width_mm * pitches / self.picture_width

    @property
    def is_too_small(self) -> bool:
        """The least width is rounded up, so the last millimetre is spared."""
        return bool(self.bars_mm and self.least_bars_mm and self.bars_mm < self.least_bars_mm - 1)

    def least_width_mm(self, pitches: float) -> int | None:
        """The least that something of this many pitches must measure on the print."""
        pitch_mm = self.margin.least_pitch_mm(self.artwork.bar_width)
        return None if pitch_mm is None else math.ceil(pitch_mm * pitches)

    @property
    def least_bars_mm(self) -> int | None:
        return self.least_width_mm(BAR_COUNT - 1 + self.artwork.bar_width)

    @property
    def least_picture_mm(self) -> int | None:
        return self.least_width_mm(self.picture_width)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """With no code at all, a file fails."""
    return max(verdicts, key=_WORST_LAST.index, default="fail")


def identify(page: Page, row: Row, wishes: Wishes) -> Identified:
    guess = None if row.ref is None else Guess(row.ref, "read")
    if guess is None:
        row, guess = _oriented(page, row, wishes)
    bars = measure_row(page, row)
    ref, source = guess or (None, None)
    scale = scale_for(bars, ref)
    levels = levels_of(bars, scale)
    expected = max(wishes.expected, key=lambda each: (each == ref, likeness(levels, each)), default=None)
    wanted = ref if expected is None else expected
    is_read_as_is = row.ref is not None and row.ref == wanted and not row.corrected
    comparison = compare(bars, scale, wanted, is_read_as_is=is_read_as_is)
    return Identified(row, bars, ref, source, expected, comparison)


def is_decoration(code: Identified, page: Page, rows: Iterable[Row]) -> bool:
    """Whether it is a drawn waveform beside real codes: they have a logo, and it has no sign of being one."""
    if code.ref is not None or not any(wrong.bar in REFERENCE_BARS for wrong in code.comparison.wrong_bars):
        return False
    others = (describe(measure_row(page, row)) for row in rows if row.ref is not None)
    return not describe(code.bars).has_logo and any(other.has_logo for other in others)


def judge(page: Page, code: Identified) -> CheckedCode:
    row, bars, ref, source, expected, comparison = code
    margin = NO_MARGIN if ref is None else measure_margin(bars, ref)
    artwork = describe(bars)
    width = page.image.width / abs(row.step)
    return CheckedCode(
        row,
        ref,
        source,
        expected,
        comparison,
        artwork,
        margin,
        width,
        page.width_mm,
        relief_of(page, bars, artwork),
        page.omissions,
    )


def _oriented(page: Page, row: Row, wishes: Wishes) -> tuple[Row, Guess | None]:
    """An unread row's direction comes from the best guess, then from the logo, then from what is expected."""
    bars = measure_row(page, row)
    artwork = describe(bars)
    levels = levels_of(bars, scale_for(bars, None))
    options = []
    for each, its_levels, has_logo in (
        (row, levels, artwork.has_logo),
        (row.turned(), levels[::-1], artwork.has_logo_at_far_end),
    ):
        likely = guesses(its_levels, wishes.expected, wishes.known)
        guess = max(likely, key=lambda guess: likeness(its_levels, guess.ref), default=None)
        rank = (
            likeness(its_levels, guess.ref) if guess else 0,
            has_logo,
            max((likeness(its_levels, ref) for ref in wishes.expected), default=0),
            each.step.real,
        )
        options.append((rank, each, guess))
    _, row, guess = max(options, key=lambda option: option[0])
    return row, guess
