"""Asks a board what it is, and works out what to install where."""

import re
import sys
from dataclasses import dataclass

from ..errors import UserError
from .payload import LIBRARY, MODELS, REAL_MODELS
from .repl import Repl

_QUESTIONS = """
import gc, os, sys
def has(module, member):
    try:
        return hasattr(__import__(module), member)
    except ImportError:
        return False
    except RuntimeError:
        return True  # OpenMV with no sensor plugged in, which the self-test explains
answers = (
    os.uname().machine if hasattr(os, "uname") else sys.implementation._machine,
    getattr(os.uname(), "release", "") if hasattr(os, "uname") else "",
    getattr(sys.implementation, "_mpy", 0),
    os.getcwd(),
    sys.path,
    {"esp32": has("camera", "Camera"), "openmv": has("csi", "CSI") or has("sensor", "snapshot")},
    has("deflate", "DeflateIO") and has("vfs", "mount"),
    gc.mem_free() + gc.mem_alloc(),
)
"""
# By the number in bits 10 to 13 of sys.implementation._mpy. Every later Cortex-M loads armv7m.
_ARCHITECTURES = {1: "x86", 2: "x64", 10: "xtensawin"} | dict.fromkeys((5, 6, 7, 8), "armv7m")
_NOT_OPENMV = "this board runs plain MicroPython. Install OpenMV's firmware with the OpenMV IDE"


@dataclass(frozen=True)
class Target:
    model: str
    architecture: str
    mpy_version: tuple[int, int]
    library: str  # the folder that gets the package; like the next, without a closing "/"
    boot_folders: list[str]  # each gets a main.py
    search_path: list[str]  # the folders that imports try before the library
    can_unpack: bool  # it can load deflated modules
    heap_bytes: int


def identify(repl: Repl, requested: str | None) -> Target:
    repl.exec(_QUESTIONS)
    machine, release, mpy, boot_folder, path, camera_apis, can_unpack, heap_bytes = repl.eval("answers")
    boot_folder = boot_folder.rstrip("/")
    # A card hides the flash's main.py. With one on each, the scanner starts with the card in or out.
    boot_folders = ["/flash", boot_folder] if boot_folder == "/sdcard" else [boot_folder]
    library = f"{boot_folders[0]}/{LIBRARY}"
    if library not in path:
        library = boot_folders[0]
    earlier = path[: path.index(library)] if library in path else []
    search_path = [folder or boot_folder for folder in earlier if folder != ".frozen"]

    model = _choose_model(repl, machine, requested, library)
    driver = MODELS[model]["driver"]
    if not camera_apis.get(driver, True):
        raise UserError(MODELS[model]["image_advice"] if driver == "esp32" else _NOT_OPENMV)
    if fault := MODELS[model].get("bad_images", {}).get(release):
        raise UserError(fault)
    architecture = _ARCHITECTURES.get((mpy >> 10) & 15)
    if architecture is None:
        raise UserError(f"the MicroPython on this {machine} cannot load native code. {_newer_image(model)}")
    mpy_version = (mpy & 255, (mpy >> 8) & 3)
    return Target(
        model, architecture, mpy_version, library, boot_folders, search_path, can_unpack, heap_bytes
    )


def check_mpy_version(target: Target, files: dict[str, bytes]) -> None:
    """Only files with native code state the minor version, so the highest is the compiler's."""
    built = max((content[1], content[2] & 3) for content in files.values())
    if target.mpy_version != built:
        advice = (
            _newer_image(target.model) if target.mpy_version < built else "Run `pip install -U mpy-cross`"
        )
        raise UserError(
            "the board loads .mpy version {}.{}, but mpy-cross writes {}.{}. {}".format(
                *target.mpy_version, *built, advice
            )
        )


def _newer_image(model: str) -> str:
    if MODELS[model]["driver"] == "openmv":
        return "Update it to OpenMV firmware 4.5.9 or later with the OpenMV IDE"
    return "Flash an image of MicroPython 1.23 or later: see docs/esp32.md"


def _choose_model(repl: Repl, machine: str, requested: str | None, library: str) -> str:
    matches = [name for name, model in MODELS.items() if re.search(model["machine"], machine, re.IGNORECASE)]
    if requested:
        if matches and requested not in matches:
            raise UserError(f"this board is {' or '.join(matches)}, not {requested}")
        return requested
    if not matches:
        raise UserError(
            f"{machine} is not a board that spotscan knows. "
            f"If it is wired like one of these, name that with --board: {', '.join(REAL_MODELS)}"
        )
    if len(matches) == 1:
        return matches[0]
    # Their images are built alike, and a wrong guess would drive the camera's outputs.
    record = f"{library}/spotscan/boards/chosen.mpy"
    earlier_choice = repl.fs_readfile(record) if repl.fs_exists(record) else b""
    return next((name for name in matches if name.encode() in earlier_choice), None) or _ask(matches)


def _ask(choices: list[str]) -> str:
    if sys.stdin and sys.stdin.isatty():
        for number, name in enumerate(choices, 1):
            print(f"  {number}  {MODELS[name]['name']}")
        numbered = {str(number): name for number, name in enumerate(choices, 1)}
        try:
            return numbered[input("Which board is this? ").strip()]
        except (KeyError, EOFError):
            pass
    options = " or ".join(f"--board {name}" for name in choices)
    raise UserError(f"this board cannot tell which model it is. Say so, this once, with {options}")
