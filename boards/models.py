"""Every supported board, as data. A new board of a known camera API needs only an entry here.

driver        the module that drives it
machine       a pattern for `os.uname().machine`, by which `spotscan flash` knows it
sensors       the table in sensors.py for the sensors that it may carry
button        closes to ground
buzzer, lamp  driven high for on
led, error_led
              an OpenMV LED's name, or a pin and the level that lights it
uart          its number, and its pins where they can be chosen
scl, sda      the display's
free_pins     those that a setting may choose
pin_labels    what is printed beside them, where that is not their number
barred_pins   some of the others, each group with the reason
usb_keyboard  its USB port can also be a keyboard
radio         its own Wi-Fi chip, if it has one

On OpenMV firmware:
tone            the timer and channel of the buzzer's pin, for firmware without `machine.PWM`
uart_pins       those that the UART takes
i2c_pins        the only ones that can carry I2C, if not all can
spare_button    the button's pin, for firmware that does not know the one on the board
one_sector      its whole disk is erased at each write
disk_bytes      the room for files on a disk so small that the install is deflated
ide_hides_room  while the IDE is connected, polling the console shows no room although there is

On an ESP32:
camera        the camera API's arguments for its pins
buffers       how many frame buffers to use; with two, the next frame is captured during the scan
image_advice  what to do if MicroPython lacks the camera API
pin_low_at_boot
              a pin that nothing may pull up at a reset
bad_images    what is wrong with some versions of MicroPython
"""

from . import sensors

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Model: TypeAlias = dict[str, Any]

_HEADER = ("P0", "P1", "P2", "P3", "P4", "P5", "P6", "P7", "P8", "P9")
_LOW_VOLTAGE = "is a 1.8 V pin, which 3.3 V would damage"
_OPENMV: "Model" = {
    "driver": "openmv",
    "sensors": sensors.ON_OPENMV,
    "led": "LED_GREEN",
    "error_led": "LED_RED",
    "buzzer": "P7",
    "lamp": "P3",
    "scl": "P0",
    "sda": "P1",
    "uart_pins": ("P4", "P5"),
    "free_pins": _HEADER,
}
_H7: "Model" = dict(_OPENMV, button="P2", uart=(3, {}), tone=(4, 1))
_LATER_OPENMV: "Model" = dict(
    _OPENMV, radio="cyw43", button="SW", spare_button="P2", uart=(1, {}), ide_hides_room=True
)
_CAMERA_PINS = ("data_pins", "xclk_pin", "pclk_pin", "vsync_pin", "href_pin", "sda_pin", "scl_pin")
_GET_IMAGE = "flash the %s image, release 0.6.0, from github.com/cnadler86/micropython-camera-API"
_USB_HANG = "MicroPython 1.26.0 hangs on this board when no PC reads its port; "


def _esp32(image: str, led: tuple[int, int], is_s3: bool, **more: object) -> "Model":
    """`image` is the name of the camera API's build for the board."""
    return dict(
        more,
        driver="esp32",
        radio="esp32",
        machine="with ESP32.?S3$" if is_s3 else "with ESP32$",
        sensors=sensors.ON_ESP32_S3 if is_s3 else sensors.ON_ESP32,
        # On the classic chip, a second buffer prints a warning and competes with the scan for the PSRAM.
        buffers=2 if is_s3 else 1,
        image_advice="this MicroPython lacks the camera API; " + (_GET_IMAGE % image),
        bad_images={"1.26.0": _USB_HANG + (_GET_IMAGE % image)} if is_s3 else {},
        usb_keyboard=is_s3,
        led=led,
        error_led=led,
    )


def _camera(*pins: object, power_down: int = -1) -> "Model":
    return dict(zip(_CAMERA_PINS, pins), powerdown_pin=power_down, reset_pin=-1)


MODELS: "dict[str, Model]" = {
    "openmv-h7": dict(_H7, name="OpenMV H7", machine="OPENMV4 ", one_sector=True, disk_bytes=113664),
    "openmv-h7-plus": dict(_H7, name="OpenMV H7 Plus", machine="OPENMV4P "),
    "openmv-rt1062": dict(_LATER_OPENMV, name="OpenMV RT1062", machine="OpenMV.*RT106"),
    "openmv-n6": dict(
        _LATER_OPENMV, name="OpenMV N6", machine="OpenMV.N6", sensors=sensors.ON_N6, uart=(3, {})
    ),
    "openmv-ae3": dict(
        _LATER_OPENMV,
        name="OpenMV AE3",
        machine="OpenMV.AE3",
        sensors=sensors.ON_AE3,
        buzzer="P1",
        scl="P4",
        sda="P5",
        free_pins=_HEADER[:6],
        barred_pins=((_HEADER[6:], _LOW_VOLTAGE),),
    ),
    # Its other pins are behind a level shifter, or are 1.8 V pins that 3.3 V would damage.
    "nicla-vision": dict(
        _OPENMV,
        name="Nicla Vision",
        machine="Nicla.Vision",
        radio="cyw43",
        button="SDA",
        buzzer="SCL",
        tone=(4, 3),
        lamp="D3",
        uart=("LP1", {}),
        uart_pins=("D1", "D2"),
        scl="SCL",
        sda="SDA",
        i2c_pins=("SCL", "SDA"),
        free_pins=("SCL", "SDA", "D3"),
        barred_pins=((("PC4", "A0"), _LOW_VOLTAGE), (("PG12", "D0"), "is behind a level shifter")),
    ),
    "esp32-cam": _esp32(
        "AI_THINKER",
        name="AI-Thinker ESP32-CAM",
        is_s3=False,
        camera=_camera([5, 18, 19, 21, 36, 39, 34, 35], 0, 22, 25, 23, 26, 27, power_down=32),
        led=(33, 0),
        button=13,
        buzzer=14,
        lamp=4,
        uart=(1, {"tx": 15, "rx": 2}),
        scl=14,
        sda=15,
        free_pins=(2, 4, 12, 13, 14, 15),
        barred_pins=(((16,), "belongs to the PSRAM"), ((1, 3), "carries the console")),
        pin_low_at_boot=12,
    ),
    "xiao-esp32s3": _esp32(
        "XIAO_ESP32S3",
        name="XIAO ESP32S3 Sense",
        is_s3=True,
        camera=_camera([15, 17, 18, 16, 14, 12, 11, 48], 10, 13, 38, 47, 40, 39),
        led=(21, 0),
        button=1,
        buzzer=2,
        lamp=6,
        uart=(1, {"tx": 4, "rx": 5}),
        scl=7,
        sda=8,
        free_pins=(1, 2, 3, 4, 5, 6, 7, 8, 9),
        pin_labels={"D0": 1, "D1": 2, "D2": 3, "D3": 4, "D4": 5, "D5": 6, "D8": 7, "D9": 8, "D10": 9},
    ),
    "freenove-s3": _esp32(
        "FREENOVE_ESP32S3_CAM",
        name="Freenove ESP32-S3 CAM",
        is_s3=True,
        camera=_camera([11, 9, 8, 10, 12, 18, 17, 16], 15, 13, 6, 7, 4, 5),
        led=(2, 1),
        button=14,
        buzzer=21,
        lamp=1,
        uart=(1, {"tx": 47, "rx": 41}),
        scl=39,
        sda=40,
        free_pins=(1, 2, 3, 14, 21, 38, 39, 40, 41, 42, 47),
    ),
    "virtual": {
        "name": "virtual board",
        "driver": "virtual",
        "machine": "spotscan virtual board",
        "radio": "esp32",
        "led": (0, 1),
        "error_led": (0, 1),
        "button": 1,
        "buzzer": 2,
        "lamp": 3,
        "uart": (1, {}),
        "scl": 4,
        "sda": 5,
        "free_pins": (1, 2, 3, 4, 5, 6),
        "usb_keyboard": True,
    },
}
