"""The whole firmware as an OpenMV H7 gets it, in that board's heap, on the emulated Cortex-M7."""

import functools
import sys
from dataclasses import dataclass
from pathlib import Path

from spotscan.device.outputs import OUTPUTS, SWITCH
from spotscan.device.settings import NAMES, defaults, owner_of

from ... import virtual
from ...flashing.features import unsupported
from ...flashing.fitting import Room, fit, fit_empty_disk
from ...flashing.payload import FOR_SCANNER_ONLY, MODELS, UNPACKING, main_source
from ...library.catalog import Entry
from ...library.title_list import build_list
from ...link.sending import list_commands
from ...simulator import Shot, film
from ..emulators import PROCESSORS
from ..runtimes import Runtime
from .context import FRAME_SIZE, Bench
from .markdown import table

# The areas of the heap, by OpenMV firmware, from its boards/OPENMV4.
HEAPS = {"4.7": [26 * 1024, 267 * 1024], "5.0": [64 * 1024, 264 * 1024]}

_H7 = PROCESSORS["cortex-m7"]
_PROBE = Path(__file__).with_name("h7_probe.py")
_PROBE_IMPORTS = (_PROBE.with_name("h7_stand_ins.py"), Path(virtual.__file__).parent / "hardware" / "heap.py")
_CLIP_KINDS = ("steady", "two", "relief", "lookalike")
_NAPS_AFTER_A_LIST = 30  # the scanner takes no frames for so long, and each nap counts as one
_COMMANDS = ("info", "get", "view", "scans", "snapshot", "selftest", "sweep", "focus on", "trigger")


@dataclass(frozen=True)
class Session:
    empty: int  # free bytes before main.py
    least_free: int  # between two frames or commands, once the garbage is collected
    longest_run: int  # of free bytes, at the end
    lines: list[str]  # from the console
    modules: list[str]


def switches() -> list[str]:
    """The commands that switch on all that an H7 has: each setting that is "off" gets its last choice."""
    absent = unsupported(MODELS[_H7.model])
    choices = {name: allowed for _, _, owned in OUTPUTS for name, _, allowed, *_ in owned}
    names = [name for name in NAMES if defaults()[name] == "off" and owner_of(name) not in absent]
    return [f"set {name} {choices.get(name, SWITCH)[-1]}" for name in names]


def usable_bytes(areas: list[int]) -> int:
    """The collector's tables take three bits for each block of 16 bytes."""
    return (sum(areas) * 128) // 131


def installed_modules(areas: list[int]) -> list[str]:
    """Those that main.py can come to load."""
    stems = [path.removesuffix(".mpy") for path in _package(usable_bytes(areas))]
    return [
        stem.removesuffix("/__init__").replace("/", ".")
        for stem in stems
        if f"{stem}.py" not in FOR_SCANNER_ONLY
    ]


@functools.cache
def _package(heap_bytes: int) -> dict[str, bytes]:
    """The emulator cannot inflate, so it gets the files plain, and the module that inflates them to weigh."""
    unpacking = UNPACKING.removesuffix(".py") + ".mpy"
    room = Room(sys.maxsize, 512, can_unpack=False, heap_bytes=heap_bytes)
    files = fit(_H7.model, _H7.arch, _H7.firmware(), room).files
    return files | {unpacking: fit_empty_disk(_H7.model, _H7.arch).files[unpacking]}


@functools.cache
def _shots(seed: int) -> list[Shot]:
    return [shot for kind in _CLIP_KINDS for shot in film(kind, seed, 0, length=8).frames]


def _sending_titles(refs: set[int]) -> list[str]:
    """The commands that put a list with long titles for those refs on the scanner."""
    entries = [Entry(ref, f"spotify:track:{ref:022d}", "A long títle " * 9) for ref in sorted(refs)]
    commands = list_commands(build_list(entries, lambda _: None))
    return [*commands[:-1], f"titles end {bytes(32).hex()}"]  # the stand-in's digest of anything


def run_h7(
    bench: Bench,
    areas: list[int],
    *,
    everything: bool,
    has_card: bool = True,
    run_limits: tuple[int, int] = (0, 0),
) -> Session:
    """Shows it some clips. With `everything`, all is switched on and loaded first, and commands follow.

    `run_limits` cut the heap into free runs no longer than those: before main.py, and once all is loaded.
    """
    shots = _shots(bench.seed)
    frames = [shot.as_frame()[0] for shot in shots]
    steps: list[object] = [1]
    if everything:
        steps += installed_modules(areas)  # some wait for a rare occasion
        steps += [run_limits[1:]]
        titles = _sending_titles({ref for shot in shots for ref in shot.refs})
        steps += [f"{command}\n".encode() for command in (*titles, *switches(), "checked on", "removals on")]
        steps += [_NAPS_AFTER_A_LIST]
    steps += [1] * len(frames)
    if everything:
        steps += [step for command in _COMMANDS for step in (f"{command}\n".encode(), 1)]
    runtime = Runtime(_H7.name, bench.folder / "h7")
    runtime.reinstall(_package(usable_bytes(areas)))
    runtime.put({"main.py": main_source(), "film": b"".join(frames)})
    runtime.put({file.name: file.read_bytes() for file in _PROBE_IMPORTS})
    [result] = runtime.call(_PROBE, "boot", [(frames[0], FRAME_SIZE, areas, run_limits[0], has_card, steps)])
    return Session(lines=result.pop("console").decode().splitlines(), **result)


def free_heap(bench: Bench) -> str:
    rows = []
    for firmware, areas in HEAPS.items():
        plain, full = (run_h7(bench, areas, everything=everything) for everything in (False, True))
        rows.append([firmware, *(f"{free:,}" for free in (plain.empty, plain.least_free, full.least_free))])
    header = ("OpenMV firmware", "Before main.py", "With the defaults", "With everything on")
    return table("An H7's free heap in bytes", header, rows)
