"""What every table of the benchmark needs: the runtimes, the seed and the sample size."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from tqdm import tqdm

from ...simulator import WORST_CASES, Clip, Shot, film, shoot, shoot_worst_case
from ..emulators import PROCESSORS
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
    def __init__(self, folder: Path, seed: int, frames: int, clips: int | None = None) -> None:
        self.folder = folder
        self.seed = seed
        self.frames = frames
        self.clip_count = clips or self.share(5)
        self._runtimes: dict[str, Runtime] = {}

    def runtime(self, name: str = "cortex-m7") -> Runtime:
        if name not in self._runtimes:
            self._runtimes[name] = Runtime(name, self.folder / name)
        return self._runtimes[name]

    def on_each_processor(self, work: Callable[[str], _Item]) -> dict[str, _Item]:
        """Runs the emulators side by side. `work` gets the processor's name."""
        with ThreadPoolExecutor() as pool:
            return dict(zip(PROCESSORS, pool.map(work, PROCESSORS), strict=True))

    def share(self, divisor: int) -> int:
        """A smaller sample, for a table that is slow or needs fewer frames."""
        return max(1, self.frames // divisor)

    def shots(self, name: str, count: int, size: tuple[int, int] = FRAME_SIZE) -> list[Shot]:
        take = shoot_worst_case if name in WORST_CASES else shoot
        return [take(name, self.seed, index, size=size) for index in range(count)]

    def clips(self, kind: str, count: int) -> list[Clip]:
        return [film(kind, self.seed, index) for index in range(count)]

    def probe(self, function: str, shots: Iterable[Shot], processor: str = "cortex-m7") -> list[Any]:
        """The results of a function of probes.py."""
        return self.runtime(processor).call(PROBES, function, (shot.as_frame() for shot in shots))

    def scan(self, shots: Iterable[Shot], processor: str = "cortex-m7") -> list[Scan]:
        """Gives each frame to a new Scanner."""
        return [Scan(*result) for result in self.probe("scan", shots, processor)]

    def track(self, clips: Sequence[Clip], processor: str = "cortex-m7") -> list[list[Scan]]:
        """Gives each clip to a new Tracker."""
        results = iter(self.runtime(processor).call(PROBES, "track", tracker_calls(clips)))
        return [[Scan(*next(results)) for _ in clip.frames] for clip in clips]

    def refs(self, function: str, calls: Iterable[Sequence[object]]) -> list[list[int]]:
        """What the probe "scan" or "track" reads. Desktop MicroPython gives a board's answers much sooner."""
        return [refs for refs, *_ in self.runtime("micropython").call(PROBES, function, calls)]

    def resident(self, reader: str, processor: str = "cortex-m7") -> int:
        """Bytes of heap that the code and a "Scanner" or "Tracker" keep while a code is in view."""
        calls = [(*frame, reader) for frame in self.clips("steady", 1)[0].as_frames()]
        return int(max(self.runtime(processor).call(PROBES.with_name("heap_probe.py"), "resident", calls)))


def tracker_calls(clips: Iterable[Clip]) -> Iterator[tuple[bytes, int, int, bool]]:
    """Each frame's buffer, width and height, and whether it starts a clip."""
    return ((*frame, number == 0) for clip in clips for number, frame in enumerate(clip.as_frames()))


def cost_sample(items: list[_Item]) -> list[_Item]:
    """The first fifth. The emulators are slow, and a cost needs a smaller sample than a read rate does."""
    return items[: max(1, len(items) // 5)]


def progress(items: Collection[_Item], title: str) -> Iterator[_Item]:
    """Shows a bar, on a terminal only."""
    return iter(tqdm(items, title, leave=False, disable=None))
