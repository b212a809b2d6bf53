"""The boards that the virtual one can act as.

These are the vendors' facts, kept apart from `boards/models.py` so that they can prove it wrong.
"""

from typing import Any

from ..errors import UserError
from . import sensors
from .sensors import UNPLUGGED

# The first firmware and the first sensor of each board are the defaults.
_OPENMV_FIRMWARE = ["5.0.0", "4.8.1", "4.7.0", "4.6.20", "4.5.9"]
_ESP32_FIRMWARE = ["0.6.0", "0.6.1", "0.5.0", "stock", "lemariva"]
_MICROPYTHON = {  # in each image
    "5.0.0": "1.28.0",
    "4.8.1": "1.26.0",
    "4.7.0": "1.25.0",
    "4.6.20": "1.24.0",
    "4.5.9": "1.23.0",
    "0.5.0": "1.26.0",
}
_MODULES = sensors.OV7725 | sensors.MT9M114 | sensors.OV5640 | sensors.MT9V034  # they plug into any header
_HEADER = [f"P{number}" for number in range(10)]
_STM32H7 = {"lacks": ["PWM"], "has_st_usb": True}
# With no external RAM, the heap is a few blocks, which the firmware leaves without room for a whole frame.
_SMALL_STM32H7 = _STM32H7 | {"small_pool": True, "longest_free_run": 64 * 1024}


def _openmv(machine: str, pins: list[str], uarts: list[int | str], **more: object) -> dict[str, Any]:
    return {"family": "openmv", "machine": machine, "pins": pins, "uarts": uarts} | {
        "firmwares": _OPENMV_FIRMWARE,
        **more,
    }


def _esp32(chip: str, camera_pins: list[int], pins: list[int]) -> dict[str, Any]:
    """`camera_pins` are D0 to D7, XCLK, PCLK, VSYNC, HREF, SDA, SCL and PWDN; `pins` are those left free."""
    return {
        "family": "esp32",
        "radio": "esp32",
        "machine": f"Generic {chip} module with SPIRAM with {chip}",
        "camera_pins": camera_pins,
        "pins": pins,
        "uarts": [1, 2],
        "firmwares": _ESP32_FIRMWARE,
        "sensors": sensors.ON_ESP32_S3 if chip == "ESP32S3" else sensors.ON_ESP32,
    }


PROFILES: dict[str, dict[str, Any]] = {
    "virtual": {
        "family": "virtual",
        "radio": "esp32",
        "machine": "spotscan virtual board",
        "pins": [*range(7)],
        "uarts": [1],
        "firmwares": ["1"],
        "sensors": {"virtual": {}},
    },
    "openmv-h7": _openmv("OPENMV4 with STM32H743", _HEADER, [1, 3], sensors=_MODULES, **_SMALL_STM32H7),
    "openmv-h7-plus": _openmv(
        "OPENMV4P with STM32H743", _HEADER, [1, 3], sensors=sensors.OV5640 | _MODULES, **_STM32H7
    ),
    "openmv-rt1062": _openmv(
        "OpenMV IMXRT1060 with MIMXRT1062DVJ6A",
        [*_HEADER, "SW"],
        [1],
        sensors=sensors.OV5640 | _MODULES,
        leds_start_lit=True,
        radio="cyw43",
    ),
    "openmv-n6": _openmv(
        "OpenMV N6 with STM32N657X0",
        [*_HEADER, "SW"],
        [3],
        sensors=sensors.pag7936(120),
        radio="cyw43",
        fallback_sensor=sensors.SOFTWARE,
        firmwares=_OPENMV_FIRMWARE[:3],
        before_5={"pins": _HEADER, "lacks": ["PWM"]},
    ),
    "openmv-ae3": _openmv(
        "OpenMV-AE3 with AE302F80F55D5AE",
        [*_HEADER[:6], "SW"],
        [1],
        sensors=sensors.pag7936(60),
        radio="cyw43",
        lacks=["WDT"],
        firmwares=_OPENMV_FIRMWARE[:3],
        before_5={"pins": _HEADER[:6], "lacks": ["WDT", "PWM"]},
    ),
    # Only the pins that are safe to wire at 3.3 V without a level shifter in the way.
    "nicla-vision": _openmv(
        "Arduino Nicla Vision with STM32H747",
        ["SDA", "SCL", "D3"],
        ["LP1"],
        sensors=sensors.GC2145,
        radio="cyw43",
        **_SMALL_STM32H7,
    ),
    "esp32-cam": _esp32(
        "ESP32", [5, 18, 19, 21, 36, 39, 34, 35, 0, 22, 25, 23, 26, 27, 32], [2, 4, 12, 13, 14, 15, 33]
    ),
    "xiao-esp32s3": _esp32(
        "ESP32S3", [15, 17, 18, 16, 14, 12, 11, 48, 10, 13, 38, 47, 40, 39, -1], [*range(1, 10), 21]
    ),
    "freenove-s3": _esp32(
        "ESP32S3",
        [11, 9, 8, 10, 12, 18, 17, 16, 15, 13, 6, 7, 4, 5, -1],
        [1, 2, 3, 14, 21, *range(38, 43), 47],
    ),
}


def describe_profile(name: str, firmware: str | None, sensor: str | None = None) -> dict[str, Any]:
    """What the hardware package needs to know in order to act as that board."""
    profile = dict(PROFILES[name])
    if firmware not in (None, *profile["firmwares"]):
        raise UserError(f"{name} has no firmware {firmware}; choose from {', '.join(profile['firmwares'])}")
    firmware = firmware or profile["firmwares"][0]
    choices = {key: facts | {"name": key} for key, facts in profile.pop("sensors").items()}
    if name != "virtual":
        choices[UNPLUGGED] = profile.pop("fallback_sensor", None)
    chosen = [key for key in choices if not sensor or key.lower() == sensor.lower()]
    if not chosen:
        raise UserError(
            f"{name} has no sensor {sensor}; choose from {', '.join(choices)}, or another --board"
        )
    if firmware < "5":
        profile |= profile.get("before_5", {})
    return profile | {
        "firmware": firmware,
        "micropython": _MICROPYTHON.get(firmware, "1.27.0"),
        "sensor": choices[chosen[0]],
    }
