"""Times `listen --camera` on a simulated 720p stream, and `scan` on video. It needs Linux.

python -m spotscan.tools.lab.bench.camera [--write docs/video.md]
"""

import argparse
import io
import math
import os
import select
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles

import av
import numpy as np
from PIL import Image, ImageDraw

from ...cards import geometry
from ...library.catalog import PATH_VARIABLE
from ...library.lookup import TOKEN_VARIABLE
from ...simulator import film
from ...video.frames import Size
from ..mjpeg_camera import MjpegCamera
from . import page
from .markdown import table

_SPOTSCAN = sys.executable, "-m", "spotscan.tools"
_SEED = 1
_720P = 1280, 720
_RATE = 30
_DESKS = 4
_CARDS_A_DESK = 5
_CLIP_FRAMES = 6
_REST_SECONDS = 5  # over which a still view's cost is measured
_SETTLE_SECONDS = 1.5
_PATIENCE_SECONDS = 2
_BARS_SHARE = (geometry.BAR_COUNT - 1) * geometry.PITCH / geometry.CARD_WIDTH


def _desk(index: int, size: Size) -> list[Image.Image]:
    """Frames that differ in their noise alone."""
    frames = film("still", _SEED, index, length=3, size=_720P).frames
    return [Image.fromarray(frame.pixels).resize(size, Image.Resampling.BICUBIC) for frame in frames]


def _with_card(desk: Sequence[Image.Image], index: int, share: float) -> tuple[int, list[Image.Image]]:
    """A hand-held card, any way up, whose length is `share` of the desk's width."""
    shots = film("steady", _SEED, index, length=_CLIP_FRAMES, size=(640, 480)).frames
    [(first, last)] = shots[0].ends
    length = share * desk[0].width
    scale = _BARS_SHARE * length / math.dist(first, last)
    room = np.maximum(np.array(desk[0].size) - 1.2 * length, 0)
    centre = np.array(desk[0].size) / 2 + room * np.random.default_rng(index).uniform(-0.5, 0.5, 2)
    left, top = np.rint(centre - scale * (np.array(first) + last) / 2).astype(int).tolist()
    views = []
    for number, shot in enumerate(shots):
        views.append(desk[number % len(desk)].copy())
        views[-1].paste(
            Image.fromarray(shot.pixels).resize((round(640 * scale), round(480 * scale))), (left, top)
        )
    return shots[0].refs[0], views + views[-2:0:-1]  # there and back, so that it can be repeated


def _jpegs(views: Iterable[Image.Image]) -> list[bytes]:
    files = []
    for view in views:
        view.convert("RGB").save(file := io.BytesIO(), "JPEG", quality=85)
        files.append(file.getvalue())
    return files


class _Listener:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdout
        self._output = process.stdout
        self._clock = (~process.pid << 3) | 2  # as clock_getcpuclockid makes it

    def cpu_seconds(self) -> float:
        return time.clock_gettime(self._clock)

    def next_ref(self, patience: float = _PATIENCE_SECONDS) -> int | None:
        return int(self._output.readline()) if select.select([self._output], [], [], patience)[0] else None

    def core_share(self) -> float:
        time.sleep(_SETTLE_SECONDS)
        before = self.cpu_seconds()
        time.sleep(_REST_SECONDS)
        return (self.cpu_seconds() - before) / _REST_SECONDS


@contextmanager
def _listening(camera: MjpegCamera, folder: Path) -> Iterator[_Listener]:
    (folder / "library.csv").write_text("ref,uri\n")
    variables = os.environ | {PATH_VARIABLE: str(folder / "library.csv"), TOKEN_VARIABLE: "", "no_proxy": "*"}
    command = *_SPOTSCAN, "listen", "--camera", camera.address
    with subprocess.Popen(
        command, 0, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=variables
    ) as process:
        try:
            assert process.stderr and b"listening on" in process.stderr.readline()
            yield _Listener(process)
        finally:
            process.terminate()


def _live_tables(folder: Path) -> dict[str, str]:
    shares = {"A fifth of the width": 1 / 5, "Half the width": 1 / 2}
    delays: dict[str, list[tuple[float, float]]] = {name: [] for name in shares}
    wrong = dict.fromkeys(shares, 0)
    loads: dict[str, list[float]] = {"Still and empty": [], "A card in the hand": []}
    for index in range(_DESKS):
        desk = _desk(index, _720P)
        empty = _jpegs(desk)
        with MjpegCamera(empty, _RATE) as camera, _listening(camera, folder) as listener:
            loads["Still and empty"].append(listener.core_share())
            for number in range(index * _CARDS_A_DESK, (index + 1) * _CARDS_A_DESK):
                for name, share in shares.items():
                    camera.show(empty)
                    ref, views = _with_card(desk, number, share)
                    jpegs = _jpegs(views)
                    time.sleep(_SETTLE_SECONDS)
                    before = listener.cpu_seconds()
                    camera.show(jpegs)
                    heard = listener.next_ref()
                    wrong[name] += heard not in (ref, None)
                    if heard == ref:
                        delays[name].append(
                            (time.monotonic() - camera.shown_at, listener.cpu_seconds() - before)
                        )
            loads["A card in the hand"].append(listener.core_share())
    delay_rows = [
        [name, f"{len(pairs)} of {_DESKS * _CARDS_A_DESK}", wrong[name]]
        + [round(1000 * figure) for times in zip(*pairs, strict=True) for figure in _spread(times)]
        for name, pairs in delays.items()
    ]
    columns = [f"{clock} {figure}" for clock in ("Wall", "CPU") for figure in ("median", "9 in 10", "worst")]
    load_rows = [[name, round(100 * median(each)), round(100 * max(each))] for name, each in loads.items()]
    return {
        "delay": table(
            _titled("From the frame to the line, in ms"), ["Card", "Read", "Wrong", *columns], delay_rows
        ),
        "load": table("CPU time, in percent of one core", ["View", "Median", "Worst"], load_rows),
    }


def _titled(title: str) -> str:
    return f"{title}, at a load average of {os.getloadavg()[0]:.1f}"


def _spread(times: Sequence[float]) -> tuple[float, float, float]:
    return median(times), quantiles(times, n=10, method="inclusive")[-1], max(times)


def _phone_views(size: Size, refs: set[int]) -> Iterator[Image.Image]:
    """Ten seconds in a swaying hand. Each has a card for its second half."""
    desk = _desk(0, size)
    for second in range(10):
        ref, views = _with_card(desk, second, 1 / 3)
        refs.add(ref)
        for number in range(_RATE):
            view = desk[number % len(desk)] if 2 * number < _RATE else views[number % len(views)]
            sway = round(size[0] / 80 * math.sin(math.tau * number / _RATE))
            yield view.crop((sway, 0, size[0] + sway, size[1]))


def _animation_views(size: Size, refs: set[int]) -> Iterator[Image.Image]:
    """A pointer that never rests, and a card for a few frames near the end."""
    desk = _desk(1, size)[:1]
    ref, views = _with_card(desk, 0, 1 / 3)
    refs.add(ref)
    for number in range(2500):
        view = (views if 2400 <= number < 2405 else desk)[0].copy()
        ImageDraw.Draw(view).circle((number % size[0], size[1] - 20), 15, 255)
        yield view


def _scan_table(folder: Path) -> str:
    rows = []
    for title, name, codec, size, views in (
        ("H.264, 1280x720", "small.mp4", "libx264", _720P, _phone_views),
        ("H.264, 1920x1080", "large.mp4", "libx264", (1920, 1080), _phone_views),
        ("H.264, 1080x1920", "upright.mp4", "libx264", (1080, 1920), _phone_views),
        ("GIF, 984x816, 2,500 frames", "long.gif", "gif", (984, 816), _animation_views),
    ):
        refs: set[int] = set()
        with av.open(str(folder / name), "w") as file:
            stream = file.add_stream(codec, _RATE, {"preset": "veryfast"})
            assert isinstance(stream, av.VideoStream)
            stream.width, stream.height = size
            stream.pix_fmt = "gray" if codec == "gif" else "yuv420p"
            count = 0
            for view in views(size, refs):
                file.mux(stream.encode(av.VideoFrame.from_ndarray(np.asarray(view), "gray")))
                count += 1
            file.mux(stream.encode())
        before = os.times()
        lines = subprocess.run([*_SPOTSCAN, "scan", folder / name], capture_output=True).stdout.splitlines()
        after = os.times()
        found = {int(line.split()[-1]) for line in lines}
        cpu = after.children_user + after.children_system - before.children_user - before.children_system
        seconds = count / _RATE, after.elapsed - before.elapsed, cpu
        rows.append(
            [title, f"{len(found & refs)} of {len(refs)}", len(found - refs), *map("{:.1f}".format, seconds)]
        )
    return table(
        _titled("Scanning a file, in seconds"), ["File", "Codes read", "Wrong", "Plays", "Wall", "CPU"], rows
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["listen", "scan"], help="measure this command alone")
    parser.add_argument("--write", metavar="PAGE", type=Path, help="replace the tables in this page")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tables = {} if args.only == "scan" else _live_tables(Path(folder))
        tables |= {} if args.only == "listen" else {"scan": _scan_table(Path(folder))}
    for name, text in tables.items():
        print(text)
        if args.write:
            page.replace(args.write, name, text)


if __name__ == "__main__":
    main()
