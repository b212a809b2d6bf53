"""All that was found in one file, as lines of text or as JSON."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import escaped
from . import wording
from .verdict import CheckedCode, Verdict, worst


class Item(NamedTuple):
    """What the library has for a ref."""

    uri: str
    title: str


class ListedCode(NamedTuple):
    code: CheckedCode
    reasons: list[str]
    position: dict[str, int]  # the page's or the frame's number


@dataclass
class Report:
    file: str
    codes: list[ListedCode] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # about the file as a whole
    error: str | None = None

    @property
    def verdict(self) -> Verdict:
        return "fail" if self.error else worst(listed.code.verdict for listed in self.codes)

    def as_lines(self) -> Iterator[str]:
        yield f"{escaped(self.file)}: {self.verdict}"
        for number, (code, reasons, position) in enumerate(self.codes, 1):
            is_headed = len(self.codes) > 1 or any(place > 1 for place in position.values())
            if is_headed:
                places = "".join(f", {unit} {place}" for unit, place in position.items())
                yield f"  Code {number}{places}, at {code.row.x},{code.row.y}: {code.verdict}"
            yield from (f"{'    ' if is_headed else '  '}{reason}" for reason in reasons)
        yield from (f"  {note}" for note in self.notes)

    def as_json(self, items: Mapping[int, Item]) -> dict[str, object]:
        return {
            "file": self.file,
            "verdict": self.verdict,
            "codes": [_code_as_json(listed, items) for listed in self.codes],
            "notes": [*self.notes, *wording.small_print([listed.code for listed in self.codes])],
        } | ({"error": self.error} if self.error else {})


def _code_as_json(listed: ListedCode, items: Mapping[int, Item]) -> dict[str, object]:
    code = listed.code
    item = None if code.ref is None else items.get(code.ref)
    return {
        "ref": code.ref,
        "guess": code.is_guess,
        "verdict": code.verdict,
        "margin": code.margin.percent,
        "wrong_bars": [wrong._asdict() for wrong in code.comparison.wrong_bars],
        "unclear_bars": code.comparison.unclear_bars,
        "uri": item and item.uri,
        "title": item and item.title,
        "as_expected": None if code.expected is None else code.ref == code.expected,
        "contrast": code.artwork.contrast,
        "bar_width": round(code.artwork.bar_width, 2),
        "limits": list(wording.limits(code)),
        "bars_width_mm": code.bars_mm and round(code.bars_mm, 1),
        "form": code.relief.form if code.relief else "printed",
        "bar_height_mm": round(code.relief.heights_mm[0], 2)
        if code.relief and code.relief.heights_mm
        else None,
        "min_bars_width_mm": code.least_bars_mm,
        "min_picture_width_mm": code.least_picture_mm,
        "x": code.row.x,
        "y": code.row.y,
        "ends": code.row.ends,
        **listed.position,
        "reasons": listed.reasons,
    }
