"""The files that one model of board needs."""

import tempfile
from pathlib import Path
from typing import Any

import spotscan

# mypy knows this package only by its folder's name.
from spotscan.boards import models  # type: ignore[import-not-found]

from .merging import merge, merge_package
from .toolchain import compile_mpy, firmware_sources

MODELS: dict[str, dict[str, Any]] = models.MODELS

LIBRARY = "lib"
# Every supported board's image loads code built for its driver's architecture.
ARCHITECTURES = {"openmv": "armv7m", "esp32": "xtensawin"}
REAL_MODELS = [name for name, model in MODELS.items() if model["driver"] in ARCHITECTURES]
# A board gets its own entries of the tables in chosen.py, and needs no description of its interface.
_NOT_INSTALLED = {"spotscan/boards/models.py", "spotscan/boards/sensors.py", "spotscan/device/board.py"}


def main_source() -> bytes:
    package = Path(spotscan.__file__).parent
    in_wheel, in_checkout = package / "main.py", package.parent / "main.py"
    # A checkout on Windows may have other line endings, and must still know its own main.py on a board.
    return (in_wheel if in_wheel.exists() else in_checkout).read_bytes().replace(b"\r\n", b"\n")


def package_sources(model: str) -> dict[str, str]:
    """Each module's path below the library folder, and its text."""
    other_drivers = {each["driver"] for each in MODELS.values()} - {MODELS[model]["driver"]}
    left_out = {f"spotscan/boards/{driver}.py" for driver in other_drivers} | _NOT_INSTALLED
    sources = {
        name: file.read_text(encoding="utf-8")
        for name, file in firmware_sources().items()
        if name not in left_out
    }
    return sources | {"spotscan/boards/chosen.py": f"NAME = {model!r}\nMODEL = {MODELS[model]!r}\n"}


def compiled_package(model: str, architecture: str) -> dict[str, bytes]:
    """The same as .mpy files. The modules of the device, driver, codec and vision become one file each."""
    sources = package_sources(model)
    merged = ["spotscan/device/loop.py", f"spotscan/boards/{MODELS[model]['driver']}.py"]
    for name in merged:
        sources = merge(sources, name)
    for package in ("spotscan/codec", "spotscan/vision"):
        sources = merge_package(sources, package)
        merged.append(f"{package}/__init__.py")
    files = {}
    with tempfile.TemporaryDirectory(prefix="spotscan-") as folder:
        for name, text in sources.items():
            source = Path(folder, name)
            source.parent.mkdir(parents=True, exist_ok=True)
            source.write_text(text, encoding="utf-8")
            compile_mpy(source, source.with_suffix(".mpy"), architecture, line_numbers=name not in merged)
            files[name.removesuffix(".py") + ".mpy"] = source.with_suffix(".mpy").read_bytes()
    return files
