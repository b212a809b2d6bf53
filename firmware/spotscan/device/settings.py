"""The settings: their names, defaults and allowed values, and how a value is written."""

from ..viper import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any, TypeAlias

    # A value is a word, a whole number or bytes, like its default.
    Settings: TypeAlias = dict[str, Any]

_LONGEST_TEXT = const(16)
_SPACE = const(0x20)  # printable ASCII runs from here
_TILDE = const(0x7E)  # to here
_SWITCH = ("off", "on")
_ESCAPE_LETTERS = 'rnt\\"'
_ESCAPED_BYTES = b'\r\n\t\\"'

# Name, default, and the words or the range allowed.
_TABLE: "tuple[tuple[str, object, Any], ...]" = (
    ("mode", "presentation", ("presentation", "trigger")),
    ("repeat_ms", 500, (100, 60000)),
    ("trigger_ms", 9900, (100, 60000)),
    ("format", "plain", ("plain", "json")),
    ("prefix", b"", None),
    ("suffix", b"\r\n", None),
    ("uart", "off", ("off", "9600", "19200", "38400", "57600", "115200")),
    ("led", "on", _SWITCH),
    ("buzzer", "off", ("off", "active", "passive")),
    ("lamp", "off", _SWITCH),
    ("exposure", "short", ("short", "camera")),
    ("idle_s", 30, (0, 3600)),
    ("idle_ms", 250, (50, 2000)),
    ("store", "off", _SWITCH),
    ("watchdog", "off", _SWITCH),
    ("repeat_after", "absence", ("absence", "another")),
)
NAMES = [row[0] for row in _TABLE]


def defaults() -> "Settings":
    return {name: default for name, default, _ in _TABLE}


def is_printable(text: bytes) -> bool:
    return all([_SPACE <= byte <= _TILDE for byte in text])


def check_name(name: str) -> None:
    if name not in NAMES:
        raise ValueError("there is no setting %s" % name)


def parse_value(name: str, text: str) -> object:
    """The value that printable ASCII `text` stands for. A ValueError says what is allowed."""
    check_name(name)
    _, default, allowed = _TABLE[NAMES.index(name)]
    if len(text) > 1 and text[0] == text[-1] == '"':
        text = text[1:-1]
    if isinstance(default, bytes):
        value = _unescape(text)
        if len(value) > _LONGEST_TEXT:
            raise ValueError("%s takes at most %d bytes" % (name, _LONGEST_TEXT))
        if name == "prefix" and value.startswith(b"#"):
            raise ValueError("prefix cannot start with #, which marks the lines that are not reads")
        return value
    if isinstance(default, int):
        if text.isdigit() and allowed[0] <= int(text) <= allowed[1]:
            return int(text)
        raise ValueError("%s takes a whole number from %d to %d" % (name, allowed[0], allowed[1]))
    if text.lower() not in allowed:
        raise ValueError("%s takes one of: %s" % (name, ", ".join(allowed)))
    return text.lower()


def format_value(value: object) -> str:
    if not isinstance(value, bytes):
        return str(value)
    text = ""
    for byte in value:
        special = _ESCAPED_BYTES.find(bytes((byte,)))
        if special >= 0:
            text += "\\" + _ESCAPE_LETTERS[special]
        else:
            text += chr(byte) if _SPACE <= byte <= _TILDE else "\\x%02x" % byte
    return '"%s"' % text


def _unescape(text: str) -> bytes:
    value = bytearray()
    while text:
        letter, digits = text[1:2], text[2:4].lower()
        if text[0] not in '\\"':
            byte, length = ord(text[0]), 1
        elif text[0] == "\\" and letter and letter in _ESCAPE_LETTERS:
            byte, length = _ESCAPED_BYTES[_ESCAPE_LETTERS.index(letter)], 2
        elif text[:2] == "\\x" and len(digits) == 2 and not digits.strip("0123456789abcdef"):
            byte, length = int(digits, 16), 4
        else:
            raise ValueError('a stray \\ or ": text may hold \\r \\n \\t \\\\ \\" and \\xNN')
        value.append(byte)
        text = text[length:]
    return bytes(value)
