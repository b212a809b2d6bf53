"""The files that one model of board needs."""

import functools
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import spotscan

# mypy knows this package only by its folder's name.
from spotscan.boards import models  # type: ignore[import-not-found]

from .constants import hide_constants
from .features import FEATURES, feature_of, unsupported
from .merging import merge, merge_into, merge_package
from .toolchain import compile_mpy, firmware_sources

MODELS: dict[str, dict[str, Any]] = models.MODELS
# Every board gets these, but its own program has a Tracker, and so never loads them.
FOR_SCANNER_ONLY = ("spotscan/vision/kin.py",)

LIBRARY = "lib"
# Every supported board's image loads code built for its driver's architecture.
ARCHITECTURES = {"openmv": "armv7m", "esp32": "xtensawin"}
REAL_MODELS = [name for name, model in MODELS.items() if model["driver"] in ARCHITECTURES]
CHOSEN = "spotscan/boards/chosen.py"
UNPACKING = "spotscan/unpacking.py"  # added where files are deflated
# A board gets its own entries of the tables in chosen.py, and needs no description of its interface.
_NOT_INSTALLED = {"spotscan/boards/models.py", "spotscan/boards/sensors.py", "spotscan/device/board.py"}


def main_source() -> bytes:
    package = Path(spotscan.__file__).parent
    in_wheel, in_checkout = package / "main.py", package.parent / "main.py"
    # A checkout on Windows may have other line endings, and must still know its own main.py on a board.
    return (in_wheel if in_wheel.exists() else in_checkout).read_bytes().replace(b"\r\n", b"\n")


def package_sources(model: str) -> dict[str, str]:
    """Each module's path below the library folder, and its text."""
    absent = unsupported(MODELS[model])
    other_drivers = {each["driver"] for each in MODELS.values()} - {MODELS[model]["driver"]}
    left_out = {f"spotscan/boards/{driver}.py" for driver in other_drivers} | _NOT_INSTALLED | {UNPACKING}
    sources = {
        name: file.read_text(encoding="utf-8")
        for name, file in firmware_sources().items()
        if name not in left_out and feature_of(name) not in absent
    }
    return sources | {CHOSEN: chosen_source(model, absent)}


def chosen_source(
    model: str, absent: dict[str, str], on_card: Sequence[str] = (), card_file: str = ""
) -> str:
    """boards/chosen.py with the values of one install."""
    chosen = {
        "NAME": model,
        "MODEL": MODELS[model],
        "FEATURES": [name for name in FEATURES if name not in absent],
        "ABSENT_FEATURES": absent,
        "CARD_FEATURES": list(on_card),
        "CARD_FILE": card_file,
    }
    return "".join(f"{name} = {value!r}\n" for name, value in chosen.items())


def merged_sources(model: str) -> dict[str, str]:
    """The same as it ships: the device, the driver, the codec, vision and the readers are one file each."""
    sources = originals = package_sources(model)
    optional = [name for name in sources if feature_of(name) or name in FOR_SCANNER_ONLY]
    for name in ("spotscan/device/loop.py", f"spotscan/boards/{MODELS[model]['driver']}.py"):
        sources = merge(sources, name)
    for package in ("spotscan/codec", "spotscan/vision"):
        sources = merge_package(sources, package, apart=optional)
    viper = sources.pop("spotscan/viper.py")  # the codec and vision import it too
    sources = merge_into(sources, "spotscan/tracker.py", ["spotscan/scanner.py", "spotscan/presence.py"])
    sources["spotscan/viper.py"] = viper
    if missing := [name for name in optional if name not in sources]:
        raise ValueError(f"{missing[0]} is optional, so it must be imported inside a function")
    for feature in FEATURES.values():
        for module in feature.modules:
            if f"spotscan/{module}__init__.py" in sources:
                sources = merge_package(sources, f"spotscan/{module.removesuffix('/')}")
    return hide_constants(sources, [name for name in sources if _is_merged(sources[name], originals[name])])


def _is_merged(text: str, original: str) -> bool:
    return text.count("\n") != original.count("\n")


def compiled_package(model: str, architecture: str) -> dict[str, bytes]:
    """The merged sources as .mpy files. Line numbers that would match no source file are left out."""
    originals = package_sources(model)
    return {
        name.removesuffix(".py") + ".mpy": compile_source(
            name, text, architecture, line_numbers=not _is_merged(text, originals[name])
        )
        for name, text in merged_sources(model).items()
    }


@functools.cache  # most files are the same on every board
def compile_source(name: str, text: str, architecture: str, *, line_numbers: bool = True) -> bytes:
    with tempfile.TemporaryDirectory(prefix="spotscan-") as folder:
        source = Path(folder, name)
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(text, encoding="utf-8")
        compile_mpy(source, source.with_suffix(".mpy"), architecture, line_numbers=line_numbers)
        return source.with_suffix(".mpy").read_bytes()
