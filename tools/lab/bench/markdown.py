"""Tables that read well both on a terminal and as Markdown."""

from collections.abc import Iterable, Sequence
from statistics import median

from ..emulators import PROCESSORS


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]], text_columns: int = 1) -> str:
    """The first `text_columns` are aligned left, and the figures after them right."""
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(
        1, ["-" * width if n < text_columns else ":".rjust(width, "-") for n, width in enumerate(widths)]
    )
    lines = [
        " | ".join((cell.ljust if n < text_columns else cell.rjust)(widths[n]) for n, cell in enumerate(row))
        for row in cells
    ]
    return f"### {title}\n\n" + "".join(f"| {line} |\n" for line in lines)


def cost_columns(*summaries: str) -> list[str]:
    """Headings for the same figures on each processor."""
    return [f"{processor.title} {summary}" for processor in PROCESSORS.values() for summary in summaries]


def median_and_worst(costs_by_processor: Iterable[Sequence[int]]) -> list[str]:
    return [millions(figure) for costs in costs_by_processor for figure in (median(costs), max(costs))]


def millions(instructions: float) -> str:
    return f"{instructions / 1e6:.2f}"


def percent(part: float, whole: float) -> str:
    return f"{100 * part / whole:.1f}" if whole else "-"
