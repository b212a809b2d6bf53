"""Every supported board, as data. A new board of a known camera API needs only an entry here.

driver    the module that drives it
machine   a pattern for `os.uname().machine`, by which `spotscan flash` knows it
button    closes to ground
buzzer, lamp
          driven high for on
led       an OpenMV LED's name, or a pin and the level that lights it
uart      its number, and its pins where they can be chosen
tone      the timer and channel of the buzzer's pin, for firmware without `machine.PWM`
image     the camera API's build for it
camera    that API's arguments for its pins
"""

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Model: TypeAlias = dict[str, Any]

_OPENMV: "Model" = {"driver": "openmv", "led": "LED_GREEN", "button": "SW", "buzzer": "P7", "lamp": "P3"}
_H7: "Model" = dict(_OPENMV, button="P2", uart=(3, {}), tone=(4, 1))
_CAMERA_PINS = ("data_pins", "xclk_pin", "pclk_pin", "vsync_pin", "href_pin", "sda_pin", "scl_pin")


def _camera(*pins: object, power_down: int = -1) -> "Model":
    return dict(zip(_CAMERA_PINS, pins), powerdown_pin=power_down, reset_pin=-1)


MODELS: "dict[str, Model]" = {
    "openmv-h7": dict(_H7, name="OpenMV H7", machine="OPENMV4 "),
    "openmv-h7-plus": dict(_H7, name="OpenMV H7 Plus", machine="OPENMV4P "),
    "openmv-rt1062": dict(_OPENMV, name="OpenMV RT1062", machine="OpenMV.*RT106", uart=(1, {})),
    "openmv-n6": dict(_OPENMV, name="OpenMV N6", machine="OpenMV.N6", uart=(3, {})),
    "openmv-ae3": dict(_OPENMV, name="OpenMV AE3", machine="OpenMV.AE3", buzzer="P1", uart=(1, {})),
    "nicla-vision": dict(
        _OPENMV,
        name="Nicla Vision",
        machine="Nicla.Vision",
        button="PG12",
        buzzer="PG1",
        lamp="PC4",
        uart=("LP1", {}),
    ),
    "esp32-cam": {
        "name": "AI-Thinker ESP32-CAM",
        "driver": "esp32",
        "machine": "with ESP32$",
        "image": "AI_THINKER",
        "camera": _camera([5, 18, 19, 21, 36, 39, 34, 35], 0, 22, 25, 23, 26, 27, power_down=32),
        "led": (33, 0),
        "button": 13,
        "buzzer": 14,
        "lamp": 4,
        "uart": (1, {"tx": 15, "rx": 2}),
    },
    "xiao-esp32s3": {
        "name": "XIAO ESP32S3 Sense",
        "driver": "esp32",
        "machine": "with ESP32.?S3$",
        "image": "XIAO_ESP32S3",
        "camera": _camera([15, 17, 18, 16, 14, 12, 11, 48], 10, 13, 38, 47, 40, 39),
        "led": (21, 0),
        "button": 1,
        "buzzer": 2,
        "lamp": 6,
        "uart": (1, {"tx": 4, "rx": 5}),
    },
    "freenove-s3": {
        "name": "Freenove ESP32-S3 CAM",
        "driver": "esp32",
        "machine": "with ESP32.?S3$",
        "image": "FREENOVE_ESP32S3_CAM",
        "camera": _camera([11, 9, 8, 10, 12, 18, 17, 16], 15, 13, 6, 7, 4, 5),
        "led": (2, 1),
        "button": 14,
        "buzzer": 21,
        "lamp": 1,
        "uart": (1, {"tx": 47, "rx": 41}),
    },
    "virtual": {
        "name": "virtual board",
        "driver": "virtual",
        "machine": "spotscan virtual board",
        "led": (0, 1),
        "button": 1,
        "buzzer": 2,
        "lamp": 3,
        "uart": (1, {}),
    },
}


def image_advice(model: "Model") -> str:
    """For an ESP32 that runs stock MicroPython, or has another module named camera."""
    return (
        "this MicroPython lacks the camera API; flash the %s image, release 0.6.0, "
        "from github.com/cnadler86/micropython-camera-API" % model["image"]
    )
