"""Gathers what is needed to understand a scanner's trouble from afar."""

import io
import platform
import re
import zipfile
from collections.abc import Callable
from importlib.metadata import version

from ..errors import UserError, printable
from .port import Link
from .selftest import TEST_SECONDS, SelfTest
from .transfers import fetch_frame

_PACKAGES = ("spotscan", "mpremote", "mpy-cross", "pyserial")
_FRAME_TIME = re.compile(r" (camera|speed) .* (\d+) ms a frame")
_RATES = {"camera": "from the camera alone", "speed": "while scanning"}


def bug_report(link: Link, self_test: SelfTest) -> bytes:
    """A ZIP file. A part that cannot be had is replaced by the reason, since that is news too."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:

        def snapshot() -> list[str]:
            picture = io.BytesIO()
            fetch_frame(link).save(picture, "PNG")
            archive.writestr("snapshot.png", picture.getvalue())
            return ["snapshot.png"]

        sections: dict[str, Callable[[], list[str]]] = {
            "PC": _pc,
            "Scanner, with its standing faults": lambda: _reply(link, "info", "info"),
            "Settings": lambda: _reply(link, "get", "setting"),
            "Self-test": lambda: [line.strip() for line in self_test.lines],
            "Frame rate": lambda: _frame_rates(self_test),
            "Snapshot": snapshot,
            "Brightness against exposure": lambda: _sweep(link),
        }
        archive.writestr("report.txt", "\n".join(_section(*section) for section in sections.items()))
    return file.getvalue()


def _section(title: str, gather: Callable[[], list[str]]) -> str:
    try:
        lines = gather()
    except UserError as error:
        lines = [f"not available: {error}"]
    return f"{title}\n" + "".join(f"  {printable(line)}\n" for line in lines)


def _pc() -> list[str]:
    versions = [f"{name} {version(name)}" for name in _PACKAGES]
    return [*versions, f"Python {platform.python_version()}", platform.platform()]


def _reply(link: Link, command: str, kind: str) -> list[str]:
    start = f"# {kind} "
    return [
        line.removeprefix(start) for line in link.command(command, TEST_SECONDS) if line.startswith(start)
    ]


def _frame_rates(self_test: SelfTest) -> list[str]:
    times = [found for line in self_test.lines if (found := _FRAME_TIME.search(line))]
    rates = [f"{1000 / max(1, int(time[2])):.1f} frames a second {_RATES[time[1]]}" for time in times]
    return rates or ["not measured, since the camera failed"]


def _sweep(link: Link) -> list[str]:
    rows = [line.split()[:3] for line in _reply(link, "sweep", "sweep")]
    if not rows:
        return ["spotscan does not control this sensor's exposure"]
    return ["".join(f"{cell:>14}" for cell in row) for row in [["microseconds", "gain", "mean gray"], *rows]]
