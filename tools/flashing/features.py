"""The firmware's optional features, each of which is installed only on the boards that can use it."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Feature:
    # Its own files below spotscan/, which the rest imports only when they are used. A package, written
    # with a closing slash, is merged into one file.
    modules: tuple[str, ...]
    hardware: str = ""  # a key that a board's entry in boards/models.py must have
    without_hardware: str = ""  # what the other boards answer
    builds_on: tuple[str, ...] = ()  # earlier features
    least_heap: int = 0  # bytes in all, below which it would leave too little free with everything on


# A feature that is an output has the output's name. Where room is short, the earlier ones get it.
FEATURES: dict[str, Feature] = {
    "pins": Feature(("device/pins.py",)),
    "titles": Feature(("device/outputs/titles.py", "device/titles/")),
    "verify": Feature(("device/outputs/verify.py",), builds_on=("titles",)),
    "display": Feature(("device/outputs/display.py", "device/screen/"), builds_on=("pins",)),
    "keyboard": Feature(
        ("device/outputs/keyboard.py", "device/keys.py", "boards/usb_keyboard.py"),
        hardware="usb_keyboard",
        without_hardware="only an ESP32-S3 can be a USB keyboard; for other boards, see docs/handheld.md",
    ),
    "mqtt": Feature(
        ("device/outputs/mqtt/", "boards/radio.py"), "radio", "this board has no Wi-Fi radio of its own"
    ),
    "silhouette": Feature(("silhouette/",), least_heap=320_000),
}


def unsupported(model: Mapping[str, object]) -> dict[str, str]:
    """The features that a model of board cannot have, each with the reason."""
    return {
        name: feature.without_hardware
        for name, feature in FEATURES.items()
        if feature.hardware and not model.get(feature.hardware)
    }


def feature_of(path: str) -> str | None:
    """The feature that a source file or a compiled one belongs to, or None if every install has it."""
    module = path.removeprefix("spotscan/").partition(".")[0] + ".py"
    return next((name for name, feature in FEATURES.items() if module.startswith(feature.modules)), None)
