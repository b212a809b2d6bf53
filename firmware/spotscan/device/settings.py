"""The settings: their names, defaults and allowed values, and how a value is written."""

from ..viper import TYPE_CHECKING, const
from .outputs import OUTPUTS, SECRET, SWITCH

if TYPE_CHECKING:
    from typing import Any, TypeAlias

    from .outputs import Setting

    # A value is a word, a whole number or bytes, like its default.
    Settings: TypeAlias = dict[str, Any]

_HIDDEN = "(hidden)"
_SPACE = const(0x20)  # printable ASCII runs from here
_TILDE = const(0x7E)  # to here
_DELETE = const(0x7F)
_ESCAPE_LETTERS = b'rnt\\"'
_ESCAPED_BYTES = b'\r\n\t\\"'
_HEX_DIGITS = b"0123456789abcdefABCDEF"
_AFFIXES = ("prefix", "suffix")
NOT_ASCII = "only plain ASCII is allowed; write other bytes as \\xNN"

# Those of the scanner itself. The outputs bring their own, and their table explains the form.
_CORE: "tuple[Setting, ...]" = (
    ("mode", "presentation", ("presentation", "trigger")),
    ("repeat_ms", 500, (100, 60000)),
    ("trigger_ms", 9900, (100, 60000)),
    ("format", "plain", ("plain", "json")),
    ("prefix", b"", 16),
    ("suffix", b"\r\n", 16),
    ("lamp", "off", SWITCH),
    ("exposure", "short", ("short", "camera")),
    ("idle_s", 30, (0, 3600)),
    ("idle_ms", 250, (50, 2000)),
    ("watchdog", "off", SWITCH),
    ("repeat_after", "absence", ("absence", "another")),
)
PINS = ("button_pin", "led_pin", "buzzer_pin", "lamp_pin", "uart_pin", "scl_pin", "sda_pin")
_TABLE = {setting[0]: setting for setting in _CORE}
_TABLE.update({name: (name, "default", None) for name in PINS})  # any word, which pins.py judges
_TABLE.update({setting[0]: setting for _, _, owned in OUTPUTS for setting in owned})
# Every listing and every saved file starts with these, in this order, as those of release 0.1.0 did.
FIRST_NAMES = [
    "mode", "repeat_ms", "trigger_ms", "format", "prefix", "suffix", "uart", "led", "buzzer", "lamp",
    "exposure", "idle_s", "idle_ms", "store", "watchdog", "repeat_after",
]  # fmt: skip
NAMES = FIRST_NAMES + sorted([name for name in _TABLE if name not in FIRST_NAMES])


def defaults() -> "Settings":
    return {name: _TABLE[name][1] for name in NAMES}


def is_default(name: str, value: object) -> bool:
    return bool(value == _TABLE[name][1])


def is_secret(name: str) -> bool:
    return SECRET in _TABLE[name][3:]


def is_free_text(name: str) -> bool:
    """A name or a password, which people copy from elsewhere. It may hold UTF-8, quotes and backslashes."""
    return name in _TABLE and isinstance(_TABLE[name][1], bytes) and name not in _AFFIXES


def owner_of(name: str) -> str:
    """The feature that a setting belongs to, or "" if it is the scanner's own."""
    if name in PINS:
        return "pins"
    for output, _, owned in OUTPUTS:
        if name in [setting[0] for setting in owned]:
            return output
    return ""


def is_printable(text: bytes) -> bool:
    return all([_SPACE <= byte <= _TILDE for byte in text])


def check_name(name: str) -> None:
    if name in _TABLE:
        return
    for secret in NAMES:
        if is_secret(secret) and secret in name:  # the rest may be its value
            raise ValueError("%s runs into what stands beside it" % secret)
    word = name.split()[0] if name.strip() else name
    for mark in "=:":
        word = word.split(mark)[0]
    raise ValueError("there is no setting %s%s" % (word, "" if word == name else "..."))


def parse_value(name: str, text: str) -> object:
    """The value that `text` stands for. A ValueError says what is allowed."""
    check_name(name)
    default, allowed = _TABLE[name][1:3]
    if not (is_free_text(name) or is_printable(text.encode())):
        raise ValueError(NOT_ASCII)
    if text == _HIDDEN and is_secret(name):  # a listing that is sent back must not replace the secret
        raise ValueError("%s takes the secret itself, which a listing does not show" % name)
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1]
    if isinstance(default, bytes):
        value = _parse_text(name, text.encode())
        if len(value) > allowed:
            raise ValueError("%s takes at most %d bytes" % (name, allowed))
        if name == "prefix" and value.startswith(b"#"):
            raise ValueError("prefix cannot start with #, which marks the lines that are not reads")
        return value
    if isinstance(default, int):
        if text.isdigit() and allowed[0] <= int(text) <= allowed[1]:
            return int(text)
        raise ValueError("%s takes a whole number from %d to %d" % (name, allowed[0], allowed[1]))
    if allowed and text.lower() not in allowed:
        raise ValueError("%s takes one of: %s" % (name, ", ".join(allowed)))
    if not text or not all([letter.isalpha() or letter.isdigit() for letter in text]):
        raise ValueError("%s takes a pin's number or name, or default" % name)
    return text.lower()


def shown_value(name: str, value: object) -> str:
    """As `format_value`, but of a secret it tells only whether one is set."""
    return _HIDDEN if value and is_secret(name) else format_value(value)


def format_value(value: object) -> str:
    if not isinstance(value, bytes):
        return str(value)
    text = ""
    for byte in value:
        special = _ESCAPED_BYTES.find(bytes((byte,)))
        if special >= 0:
            text += "\\" + chr(_ESCAPE_LETTERS[special])
        else:
            text += chr(byte) if _SPACE <= byte <= _TILDE else "\\x%02x" % byte
    return '"%s"' % text


def _parse_text(name: str, text: bytes) -> bytes:
    is_free = is_free_text(name)
    value = bytearray()
    while text:
        letter, digits = text[1:2], text[2:4]
        if text[:1] == b"\\" and letter and letter in _ESCAPE_LETTERS:
            byte, length = _ESCAPED_BYTES[_ESCAPE_LETTERS.find(letter)], 2
        elif text[:2] == b"\\x" and len(digits) == 2 and not digits.strip(_HEX_DIGITS):
            byte, length = int(digits.decode(), 16), 4
        elif is_free or text[:1] not in b'\\"':
            byte, length = text[0], 1
        else:
            raise ValueError('a stray \\ or ": text may hold \\r \\n \\t \\\\ \\" and \\xNN')
        if is_free and (byte < _SPACE or byte == _DELETE):
            raise ValueError("%s takes no control characters; write a backslash as \\\\" % name)
        value.append(byte)
        text = text[length:]
    return bytes(value)


def decoded(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeError:
        raise ValueError("accented letters must be in UTF-8")
