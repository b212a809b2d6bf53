"""The boards that the virtual one can act as.

These are the vendors' facts, kept apart from `boards/models.py` so that they can prove it wrong.
"""

from typing import Any

from ..errors import UserError

# The first of each is the default.
_OPENMV_FIRMWARE = ["5.0.0", "4.8.1", "4.7.0", "4.6.20", "4.5.9"]
_ESP32_FIRMWARE = ["0.6.0", "0.6.1", "0.5.0", "stock", "lemariva"]
_HEADER = [f"P{number}" for number in range(10)]


def _openmv(machine: str, pins: list[str], uarts: list[int | str], **more: object) -> dict[str, Any]:
    return {"family": "openmv", "machine": machine, "pins": pins, "uarts": uarts} | {
        "firmwares": _OPENMV_FIRMWARE,
        **more,
    }


def _esp32(chip: str, camera_pins: list[int], pins: list[int]) -> dict[str, Any]:
    """`camera_pins` are D0 to D7, XCLK, PCLK, VSYNC, HREF, SDA, SCL and PWDN; `pins` are those left free."""
    return {
        "family": "esp32",
        "machine": f"Generic {chip} module with SPIRAM with {chip}",
        "camera_pins": camera_pins,
        "pins": pins,
        "uarts": [1, 2],
        "firmwares": _ESP32_FIRMWARE,
    }


PROFILES: dict[str, dict[str, Any]] = {
    "virtual": {
        "family": "virtual",
        "machine": "spotscan virtual board",
        "pins": [0, 1, 2, 3],
        "uarts": [1],
        "firmwares": ["1"],
    },
    "openmv-h7": _openmv("OPENMV4 with STM32H743", _HEADER, [1, 3], lacks=["PWM"], small_pool=True),
    "openmv-h7-plus": _openmv("OPENMV4P with STM32H743", _HEADER, [1, 3], lacks=["PWM"]),
    "openmv-rt1062": _openmv("OpenMV IMXRT1060 with MIMXRT1062DVJ6A", [*_HEADER, "SW"], [1]),
    "openmv-n6": _openmv(
        "OpenMV N6 with STM32N657X0", [*_HEADER, "SW"], [3], wide_sensor=True, firmwares=_OPENMV_FIRMWARE[:2]
    ),
    "openmv-ae3": _openmv(
        "OpenMV-AE3 with AE302F80F55D5AE",
        [*_HEADER[:6], "SW"],
        [1],
        lacks=["WDT"],
        wide_sensor=True,
        firmwares=_OPENMV_FIRMWARE[:2],
    ),
    "nicla-vision": _openmv(
        "Arduino Nicla Vision with STM32H747", ["PG12", "PG1", "PC4"], ["LP1"], lacks=["PWM"], small_pool=True
    ),
    "esp32-cam": _esp32(
        "ESP32", [5, 18, 19, 21, 36, 39, 34, 35, 0, 22, 25, 23, 26, 27, 32], [2, 4, 12, 13, 14, 15, 33]
    ),
    "xiao-esp32s3": _esp32(
        "ESP32S3", [15, 17, 18, 16, 14, 12, 11, 48, 10, 13, 38, 47, 40, 39, -1], [*range(1, 10), 21]
    ),
    "freenove-s3": _esp32(
        "ESP32S3", [11, 9, 8, 10, 12, 18, 17, 16, 15, 13, 6, 7, 4, 5, -1], [1, 2, 3, 14, 21, 41, 42, 47]
    ),
}


def describe_profile(name: str, firmware: str | None) -> dict[str, Any]:
    """What the hardware package needs to know in order to act as that board."""
    profile = PROFILES[name]
    if firmware not in (None, *profile["firmwares"]):
        raise UserError(f"{name} has no firmware {firmware}; choose from {', '.join(profile['firmwares'])}")
    return profile | {"firmware": firmware or profile["firmwares"][0]}
