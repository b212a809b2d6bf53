"""A verdict's reasons, as sentences."""

from collections.abc import Iterator, Mapping, Sequence

from ...cards.geometry import TOP_LEVEL
from ...errors import escaped
from ..page import Page
from .comparing import WrongBar
from .margin import FIELD_OF_VIEW, FINEST_PRINTED_MM, KINDS, NEAREST_SHARP_MM, VIEWS
from .relief import THINNEST_LAYER_MM, Relief
from .rows import Row
from .verdict import PASSING_CONTRAST, PASSING_MARGIN, CheckedCode

_SCOPE = "The verdict is about this scanner. Spotify's app was not tried."
_ASSUMPTIONS = (
    f"The smallest width assumes a 320x240 camera that sees {FIELD_OF_VIEW} degrees and is sharp from "
    f"{NEAREST_SHARP_MM // 10} cm, and a printer that keeps lines and gaps of {FINEST_PRINTED_MM} mm."
)
NO_CODE = "No code was found. `spotscan inspect` shows what the reader saw."

_AMPLE_CONTRAST = 80  # gray levels; with less, the dim views begin to be missed
_USUAL_BAR_WIDTHS = 0.4, 0.72  # of the pitch
_LEAST_SHARP_PITCH = 5  # pixels
_MOST_LISTED = 10  # bars

_GUESSED_FROM = {
    "expected": "most of its bars match the expected code",
    "corrected": "its measured bars are nearest to that code",
    "library": "most of its bars match that code in the library",
}


def reasons(code: CheckedCode, titles: Mapping[int, str]) -> list[str]:
    """`titles` says what the library has for a ref."""
    return [
        *_identity(code, titles),
        *_relief(code.relief),
        *_bars(code),
        *_margin(code),
        *limits(code).values(),
        *_size(code),
    ]


def limits(code: CheckedCode) -> dict[str, str]:
    """What makes the print harder to scan, each under its name in the JSON."""
    artwork = code.artwork
    found = {}
    if artwork.contrast < _AMPLE_CONTRAST:
        found["contrast"] = (
            f"The contrast is low. The camera sees only gray, and there the bars are {artwork.bar_gray} on "
            f"{artwork.background_gray}, which is {artwork.contrast} apart. "
            f"A pass needs {PASSING_CONTRAST}, and {_AMPLE_CONTRAST} is ample."
        )
    if not _USUAL_BAR_WIDTHS[0] <= artwork.bar_width <= _USUAL_BAR_WIDTHS[1]:
        found["bar_width"] = (
            f"The bars are {'thin' if artwork.bar_width < 0.5 else 'thick'}: they fill "
            f"{artwork.bar_width:.0%} of their spacing, and the official ones fill 54%."
        )
    if artwork.crowded_bars:
        found["marks"] = (
            f"Other marks or an edge lie close to {_listed(artwork.crowded_bars)}. "
            "Leave one bar spacing clear all round."
        )
    if not artwork.has_logo:
        where = "The logo is at the wrong end" if artwork.has_logo_at_far_end else "No logo was found"
        found["logo"] = f"{where}. This scanner needs it only for a rare code that is valid both ways."
    if abs(code.row.step) < _LEAST_SHARP_PITCH and code.margin.percent < PASSING_MARGIN:
        found["resolution"] = (
            f"The picture has only {abs(code.row.step):.1f} pixels from bar to bar, so try a larger one."
        )
    if code.is_too_small:
        found["size"] = (
            f"It is too small: the file makes the row of bars {code.bars_mm:.3g} mm wide, "
            f"and a pass needs {code.least_bars_mm}."
        )
    if code.relief and code.relief.is_unfit:
        found["height"] = " ".join(_relief_faults(code.relief))
    if code.omissions:
        found["undrawn"] = "It cannot pass, because a part of the file was not drawn. Check an export of it."
    return found


def page_notes(page: Page, *, has_codes: bool) -> list[str]:
    omissions = [f"The file was drawn without {escaped(omission)}." for omission in page.omissions]
    return [*[NO_CODE] * (not has_codes), *omissions, *(_assumptions(page) if has_codes else ())]


def _assumptions(page: Page) -> list[str]:
    if page.backing is None or (page.backing == 255 and page.unit == "page"):
        return list(page.remarks)
    shade = {0: "black", 255: "white"}.get(page.backing, "gray")
    return [
        f"The transparent parts were judged as {shade}. The material that you print on sets the contrast.",
        *page.remarks,
    ]


def decoration(row: Row) -> str:
    return (
        f"The bars at {row.x},{row.y} have neither a logo nor a code's shape, and were taken for decoration."
    )


def empty_pages(numbers: Sequence[int]) -> str:
    return f"No code was found on {_listed(numbers, 'page')}."


def small_print(codes: Sequence[CheckedCode]) -> list[str]:
    """What is said once, after all the verdicts."""
    return [*[_ASSUMPTIONS] * any(code.least_bars_mm for code in codes), _SCOPE]


def _named(ref: int, titles: Mapping[int, str]) -> str:
    return f"ref {ref}" + (f" ({titles[ref]})" if ref in titles else "")


def _identity(code: CheckedCode, titles: Mapping[int, str]) -> Iterator[str]:
    if code.ref is None:
        yield "The bars do not read as any code."
        if code.expected is None:
            yield "With --expect, the wrong bars can be named."
        else:
            yield f"They are compared with the expected {_named(code.expected, titles)}."
        return
    if code.is_guess:
        yield (
            f"The bars do not read. As a guess, this is {_named(code.ref, titles)}, "
            f"because {_GUESSED_FROM[str(code.source)]}."
        )
    else:
        yield f"This is {_named(code.ref, titles)}{', as expected' if code.ref == code.expected else ''}."
    if code.is_other_code and code.expected is not None:
        yield f"It is not the expected {_named(code.expected, titles)}."


def _relief(relief: Relief | None) -> Iterator[str]:
    if relief is None:
        return
    if relief.model is None:
        yield "The bars are outlines, so they were judged as the shapes that will be cut, in a second colour."
        return
    sizes = dict.fromkeys(f"{abs(height):.2f}".rstrip("0").rstrip(".") for height in relief.heights_mm)
    span = " to ".join(dict.fromkeys([*sizes][:1] + [*sizes][-1:]))
    forms = {"cut": "cut right through", "flush": "flush with their face, at a height of 0 mm"}
    form = forms.get(relief.form, f"{relief.form} by {span} mm")
    yield f"The bars are {form}."
    yield "A model is judged without colours, so the verdict is for bars in a second colour."


def _relief_faults(relief: Relief) -> Iterator[str]:
    if relief.is_too_low and relief.form == "flush":
        yield f"Flush bars vanish when an {relief.model} is sliced. Export its bodies as a 3MF."
    elif relief.is_too_low:
        yield f"Such low bars may vanish when they are sliced. A pass needs {THINNEST_LAYER_MM} mm."
    if relief.odd_bars:
        yield f"Raised and hollow bars get different colours. Make {_listed(relief.odd_bars)} like the rest."
    if relief.loose_bars:
        loose = _listed(relief.loose_bars) if len(relief.loose_bars) <= _MOST_LISTED else "the bars"
        yield f"There is a gap between the face and {loose}, and nothing can be printed on air."


def _bars(code: CheckedCode) -> Iterator[str]:
    wrong, unclear = code.comparison.wrong_bars, code.comparison.unclear_bars
    if code.is_other_code:
        yield f"The two codes differ in {len(wrong) + len(unclear)} bars."
        return
    yield from map(_wrong_bar, wrong)
    if unclear:
        yield (
            f"The height of {_listed(unclear)} is unclear. Such a bar lies between two levels, "
            "is off centre, or is blurred or touched by something."
        )
    if wrong or unclear:
        yield f"Bars count from 0 at the logo, and levels run from 0 to {TOP_LEVEL}."
    elif code.comparison.wanted:
        yield "Every bar has the right height."


def _wrong_bar(wrong: WrongBar) -> str:
    if wrong.found is None:
        found = "is missing"
    elif wrong.found < 0:
        found = "is shorter than level 0"
    elif wrong.found > TOP_LEVEL:
        found = f"is taller than level {TOP_LEVEL}"
    else:
        found = f"has level {wrong.found}"
    return f"Bar {wrong.bar} {found}, and should have level {wrong.wanted}."


def _margin(code: CheckedCode) -> Iterator[str]:
    margin = code.margin
    if code.ref is None:
        yield "The margin is 0."
        return
    yield (
        f"The margin is {margin.percent}: the board's reader got it in {margin.views_read} of {VIEWS} "
        "simulated hand-held views."
        + (f" A pass needs {PASSING_MARGIN}." * (margin.percent < PASSING_MARGIN))
    )
    if 0 < margin.views_read < VIEWS:
        missed = [f"{margin.missed[kind.name]} {kind.name}" for kind in KINDS if kind.name in margin.missed]
        yield f"It missed {_joined(missed)} view{'s' * (VIEWS - margin.views_read > 1)}."
    for ref in margin.other_refs:
        yield f"In some views it was mistaken for ref {ref}."


def _size(code: CheckedCode) -> Iterator[str]:
    if code.least_picture_mm is None:
        return
    if code.relief and code.bars_mm:
        if not code.is_too_small:
            yield f"The row of bars is {code.bars_mm:.0f} mm wide, and needs at least {code.least_bars_mm}."
        return
    yield (
        f"Print the row of bars at least {code.least_bars_mm} mm wide, "
        f"which makes the whole picture {code.least_picture_mm} mm wide."
    )


def _listed(numbers: Sequence[int], noun: str = "bar") -> str:
    return f"{noun}{'s' * (len(numbers) > 1)} {_joined([str(number) for number in numbers])}"


def _joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
