"""What every table of the benchmark needs: the runtimes, the seed and the sample size."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from tqdm import tqdm

from ...simulator import WORST_CASES, Shot, shoot, shoot_worst_case
from ..runtimes import Runtime

PROBES = Path(__file__).with_name("probes.py")
FRAME_SIZE = (320, 240)

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Scan:
    refs: list[int]
    instructions: int
    garbage: int  # bytes


class Bench:
    def __init__(self, folder: Path, seed: int, frames: int) -> None:
        self.folder = folder
        self.seed = seed
        self.frames = frames
        self.board = Runtime("cortex-m7", folder / "board")

    def share(self, divisor: int) -> int:
        """A smaller sample, for a table that is slow or needs fewer frames."""
        return max(1, self.frames // divisor)

    def shots(self, name: str, count: int, size: tuple[int, int] = FRAME_SIZE) -> list[Shot]:
        take = shoot_worst_case if name in WORST_CASES else shoot
        return [take(name, self.seed, index, size=size) for index in range(count)]

    def probe(self, function: str, shots: Iterable[Shot]) -> list[Any]:
        """The results of a function of probes.py, on the Cortex-M7."""
        return self.board.call(PROBES, function, (shot.as_frame() for shot in shots))

    def scan(self, shots: Iterable[Shot]) -> list[Scan]:
        return [Scan(*result) for result in self.probe("scan", shots)]


def progress(items: Collection[_Item], title: str) -> Iterator[_Item]:
    """Shows a bar, on a terminal only."""
    return iter(tqdm(items, title, leave=False, disable=None))
