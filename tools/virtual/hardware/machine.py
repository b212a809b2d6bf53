"""`machine`, and as much of `pyb` as sounds a buzzer."""

from .i2c import SoftI2C
from .system import Module
from .usb import USBDevice
from .world import World

_LONGEST_WATCHDOG_MS = 32000  # an STM32's
_CHANNELS = [(4, 1, 0, "P7"), (4, 3, 0, "SCL")]  # timer, channel, mode and pin

_world: World


def _check(what: str, value: object, allowed: object) -> None:
    if value not in allowed:  # type: ignore[operator]
        raise ValueError(f"{what}({value}) doesn't exist")


class Pin:
    IN, OUT, PULL_UP = 1, 3, 2

    def __init__(self, name: int | str, mode: int = -1, pull: int = -1, *, value: int | None = None) -> None:
        _check("Pin", name, _world.config["pins"])
        self.name = name
        self._label = f"pin {name}"
        self._mode, self._pull = mode, pull
        if value is not None:
            self(value)

    def __call__(self, value: int | None = None) -> int | None:
        if value is None:
            # The button pulls its pin to ground; without a pull-up the pin floats.
            return int(self._mode == Pin.IN and self._pull == Pin.PULL_UP and not _world.is_button_down)
        if self._mode == Pin.OUT:
            _world.break_if(self._label)
            _world.record(self._label, int(value))
        return None

    value = __call__


class LED:
    def __init__(self, name: str) -> None:
        _check("LED", name, ("LED_RED", "LED_GREEN", "LED_BLUE"))
        self._name = name
        if _world.config.get("leds_start_lit"):
            self.on()

    def on(self) -> None:
        _world.record(self._name, 1)

    def off(self) -> None:
        _world.record(self._name, 0)


class PWM:
    def __init__(self, pin: Pin, *, freq: int, duty_u16: int) -> None:
        self._label = f"tone {pin.name}"
        self._hertz = freq
        _world.record("tone claimed", 1)
        self.duty_u16(duty_u16)

    def deinit(self) -> None:
        self.duty_u16(0)
        _world.record("tone claimed", 0)

    def duty_u16(self, duty: int) -> None:
        _world.record(self._label, self._hertz if 0 < duty < 65535 else 0)


class Timer:
    """pyb's."""

    PWM = 0

    def __init__(self, number: int, *, freq: int) -> None:
        self._number, self._hertz = number, freq

    def channel(self, number: int, mode: int, *, pin: Pin) -> Module:
        _check("Timer channel", (self._number, number, mode, pin.name), _CHANNELS)
        pwm = self._pwm = PWM(pin, freq=self._hertz, duty_u16=0)
        return Module(pulse_width_percent=lambda percent: pwm.duty_u16(percent * 65535 // 100))

    def deinit(self) -> None:
        self._pwm.deinit()


class UART:
    def __init__(self, number: int | str, baudrate: int, **pins: int) -> None:
        _check("UART", number, _world.config["uarts"])
        # An ESP32's default pins belong to its flash, PSRAM or camera. Elsewhere pins cannot be chosen.
        if sorted(pins) != (["rx", "tx"] if _world.config["family"] == "esp32" else []):
            raise TypeError(f"wrong pins for this port: {pins}")
        for pin in pins.values():
            Pin(pin)
        _world.record("baud", baudrate)
        _world.record("uart pins", pins)

    def deinit(self) -> None:
        _world.record("uart pins", None)

    def write(self, data: bytes) -> int:
        _world.break_if("uart")
        _world.record("uart", data)
        return len(data)


class WDT:
    def __init__(self, *, timeout: int) -> None:
        if timeout > _LONGEST_WATCHDOG_MS:
            raise ValueError("WDT timeout too long")
        self._timeout = timeout

    def feed(self) -> None:
        _world.record("watchdog", self._timeout)


def _set_frequency(hertz: int) -> None:
    _check("freq", hertz, (80_000_000, 160_000_000, 240_000_000))
    _world.record("freq", hertz)


def machine_modules(world: World) -> dict[str, object]:
    global _world
    _world = world
    config = world.config
    members: dict[str, object] = {"Pin": Pin, "PWM": PWM, "UART": UART, "WDT": WDT, "reset": world.reset}
    members["SoftI2C"] = lambda *pins, **options: SoftI2C(world, *pins, **options)
    if config["family"] == "virtual" or config["machine"].endswith("ESP32S3"):
        usb = USBDevice(world)
        members["USBDevice"] = lambda: usb
    if config["family"] == "openmv":
        members["LED"] = LED
    if config["family"] == "esp32":
        members["freq"] = _set_frequency
    for name in config.get("lacks", ()):
        del members[name]
    modules: dict[str, object] = {"machine": Module(**members)}
    if "STM32" in config["machine"]:
        modules["pyb"] = Module(Timer=Timer)
    return modules
