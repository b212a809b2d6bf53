"""What all MicroPython boards do alike: the console, pins, the UART and the watchdog."""

import select
import sys

import machine

TYPE_CHECKING = False

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .models import Model

TONE_HZ = 2700  # where small buzzers are loudest
_HALF_DUTY = 32768
_I2C_HZ = 400_000
_I2C_PATIENCE_US = 1000
_WATCHDOG_MS = 30000  # above a camera's time-out, and within an STM32's limit


def _poller(stream: object, event: int) -> "Any":
    poller: Any = select.poll()
    poller.register(stream, event)
    return poller


def _is_ready(poller: "Any", event: int) -> bool:
    for _, events in poller.ipoll(0):  # unlike poll, this needs no memory
        return bool(events & event)
    return False


class CommonBoard:
    """With the camera methods that a driver adds, this is a `spotscan.device.board.Board`."""

    image_fault = root_store_risk = ""
    folder = "/"
    settings_folders = store_folders = [folder]
    is_usb_drive = False
    sensor_name = "none"
    sensor: dict[str, int] = {}
    early_frames = 0
    camera_lacks_memory = False
    has_noise = True
    absent_features: dict[str, str] = {}  # by the image; `open_board` adds those of the install

    def __init__(self, model: "Model") -> None:
        self.usual_model, self.model = model, dict(model)
        self.pins: tuple[Model, dict[str, str]] = {}, {}
        self.name = model["name"]
        self._input: Any = sys.stdin.buffer
        self._output = sys.stdout.buffer
        self._incoming = _poller(sys.stdin, select.POLLIN)
        self._outgoing = _poller(sys.stdout, select.POLLOUT)
        self._byte = bytearray(1)
        self._parts: dict[str, Any] = {}
        self._watchdog: Any = None
        self._keyboard: Any = None
        self.tone_source: Any = None

    def name_sensor(self, name: str) -> None:
        self.sensor_name = name
        self.sensor = self.model["sensors"].get(name, {})

    def close_camera(self) -> None:
        pass

    def receive(self) -> int:
        if _is_ready(self._incoming, select.POLLIN) and self._input.readinto(self._byte):
            return self._byte[0]
        return -1

    def can_send(self) -> bool:
        return _is_ready(self._outgoing, select.POLLOUT)

    def send(self, data: bytes) -> None:
        self._output.write(data)

    def set_up(self, part: str, how: str) -> None:
        self._release(part)
        if how == "off":
            return
        wiring = self._wiring(part, part)
        if wiring is None:
            return
        if part == "button":
            made = self.make_button(wiring)
        elif part == "uart":
            made = machine.UART(wiring[0], int(how), **wiring[1])
        elif part in ("led", "error_led"):
            made = self.make_led(wiring)
        elif how == "passive":
            made = self.make_tone()
        else:
            made = machine.Pin(wiring, machine.Pin.OUT, value=0)
        self._parts[part] = made

    def _wiring(self, part: str, entry: str) -> "Any":
        moved, problems = self.pins
        if part in problems:
            raise ValueError(problems[part])
        wiring = self.model[entry] = moved.get(entry, self.usual_model[entry])
        return wiring

    def _release(self, part: str) -> None:
        if part not in ("button", "uart"):
            self.switch(part, False)
        made = self._parts.pop(part, None)
        if part == "uart" and made:
            made.deinit()  # another part may get its pins
        if part == "buzzer" and self.tone_source:
            self.tone_source.deinit()  # its channel and pin stay claimed otherwise
            self.tone_source = None
            machine.Pin(self.model[part], machine.Pin.OUT, value=0)

    def make_button(self, name: "int | str") -> "Any":
        return machine.Pin(name, machine.Pin.IN, machine.Pin.PULL_UP)

    def make_led(self, wiring: "Any") -> "Callable[[bool], object]":
        number, lit = wiring
        pin = machine.Pin(number, machine.Pin.OUT, value=1 - lit)
        return lambda on: pin(on == bool(lit))

    def make_tone(self) -> "Callable[[bool], object]":
        if not hasattr(machine, "PWM"):
            raise OSError("this firmware has no PWM; wire an active buzzer")
        pwm = self.tone_source = machine.PWM(machine.Pin(self.model["buzzer"]), freq=TONE_HZ, duty_u16=0)
        return lambda on: pwm.duty_u16(_HALF_DUTY if on else 0)

    def switch(self, part: str, on: bool) -> None:
        if part in self._parts:
            self._parts[part](on)

    def is_pressed(self) -> bool:
        return "button" in self._parts and not self._parts["button"]()

    def send_uart(self, data: bytes) -> None:
        if "uart" in self._parts:
            self._parts["uart"].write(data)

    def make_radio(self) -> object:
        from .radio import Radio

        return Radio(self.model["radio"])

    def open_display_bus(self) -> "Any":
        # In software any two pins will do, and a stuck bus fails at once. An ESP32's own waits for seconds.
        scl, sda = [machine.Pin(self._wiring("display", line)) for line in ("scl", "sda")]
        return machine.SoftI2C(scl, sda, freq=_I2C_HZ, timeout=_I2C_PATIENCE_US)

    def open_keyboard(self) -> "Any":
        if not self._keyboard:
            from .usb_keyboard import UsbKeyboard

            self._keyboard = UsbKeyboard()
        return self._keyboard

    def feed_watchdog(self) -> None:
        if self._watchdog is None:
            if not hasattr(machine, "WDT"):
                raise OSError("this firmware has none")
            self._watchdog = machine.WDT(timeout=_WATCHDOG_MS)
        self._watchdog.feed()
