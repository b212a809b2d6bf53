"""The places that an event goes. Each is a module here, with a class `Handler` that extends `Output`.

A module is imported only while it is switched on, so the table holds all that must be known before then.
"""

from ...viper import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any, TypeAlias

    # A name, a default, and what is allowed: the words, the range of a number, or the most bytes of a
    # text. SECRET may follow, for a text that can be set but is never shown.
    Setting: TypeAlias = tuple[Any, ...]

SECRET = "secret"
SWITCH = ("off", "on")
_ALWAYS = ()
WITH_A_LIST = ("",)  # no setting switches it on, but a list of titles on the disk does

# The module; the settings that switch it on when one leaves its default; and the settings that it owns.
# An event goes to them in this order, so that a scan is in flash before its beep.
OUTPUTS: "tuple[tuple[str, tuple[str, ...], tuple[Setting, ...]], ...]" = (
    ("titles", WITH_A_LIST, ()),
    ("verify", ("verify",), (("verify", "off", ("off", "list", "pair")),)),
    ("store", ("store",), (("store", "off", SWITCH),)),
    ("signals", _ALWAYS, (("led", "on", SWITCH), ("buzzer", "off", ("off", "active", "passive")))),
    ("console", _ALWAYS, ()),
    ("uart", ("uart",), (("uart", "off", ("off", "9600", "19200", "38400", "57600", "115200")),)),
    ("display", ("display",), (("display", "off", ("off", "ssd1306", "sh1106")),)),
    ("keyboard", ("keyboard",), (("keyboard", "off", ("off", "us", "azerty", "keypad")),)),
    (
        "mqtt",
        ("wifi_name",),
        (
            ("wifi_name", b"", 32),
            ("wifi_password", b"", 64, SECRET),
            ("mqtt_host", b"", 96),
            ("mqtt_port", 1883, (1, 65535)),
            ("mqtt_user", b"", 64),
            ("mqtt_password", b"", 128, SECRET),
        ),
    ),
)
