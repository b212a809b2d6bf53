"""Turns text into the reports of a USB keyboard. A report names a key's position, and not its letter."""

from ..viper import const

RELEASED = bytes(8)  # the modifiers, a spare byte, and up to six keys

# The lights that the PC has asked for.
_NUM_LOCK_LIGHT = const(1)
_CAPS_LOCK_LIGHT = const(2)
# The modifiers.
_SHIFT = const(0x02)
_ALT_GR = const(0x40)
# The keys.
_FIRST_LETTER = const(0x04)
_CAPS_LOCK = const(0x39)
_NUM_LOCK = const(0x53)
_FIRST_ON_KEYPAD = const(0x54)
_BESIDE_LEFT_SHIFT = const(0x64)

# Each row is a modifier, a first key, and what the keys from there on give. NUL stands for a key to leave.
_US = (
    (0, _FIRST_LETTER, b"abcdefghijklmnopqrstuvwxyz1234567890\n\x1b\b\t -=[]\\\0;'`,./"),
    (_SHIFT, _FIRST_LETTER, b'ABCDEFGHIJKLMNOPQRSTUVWXYZ!@#$%^&*()\0\0\0\0\0_+{}|\0:"~<>?'),
)
# It has no ~ or `, which are dead keys on Windows but not on Linux.
_AZERTY = (
    (0, _FIRST_LETTER, b"qbcdefghijkl,noparstuvzxyw&\0\"'(-\0_\0\0\n\x1b\b\t )=\0$\0*m\0\0;:!"),
    (_SHIFT, _FIRST_LETTER, b"QBCDEFGHIJKL?NOPARSTUVZXYW1234567890\0\0\0\0\0\0+\0\0\0\0M%\0./"),
    (_ALT_GR, 0x20, b"#{[|\0\\^@\0\0\0\0\0]}"),
    (0, _BESIDE_LEFT_SHIFT, b"<"),
    (_SHIFT, _BESIDE_LEFT_SHIFT, b">"),
)
_KEYPAD = ((0, _FIRST_ON_KEYPAD, b"/*-+\0" + b"1234567890"),)
_LAYOUTS = {"us": _US, "azerty": _AZERTY, "keypad": _KEYPAD + _US}


def _report(modifier: int, key: int) -> bytes:
    return bytes((modifier, 0, key, 0, 0, 0, 0, 0))


def _press(byte: int, layout: str) -> bytes | None:
    letter = b"\n" if byte == ord("\r") else bytes((byte,))
    for modifier, first, letters in _LAYOUTS[layout]:
        if byte and letter in letters:
            return _report(modifier, first + letters.find(letter))
    return None


def untypable(text: bytes, layout: str) -> bytes:
    return bytes([byte for byte in text if not _press(byte, layout)])


def reports_for(text: bytes, layout: str, lights: int) -> list[bytes]:
    """Each key is released before the next. A lock that is in the way is switched, and switched back."""
    presses = [_press(byte, layout) for byte in text.replace(b"\r\n", b"\n")]
    locks: list[bytes | None] = []
    if lights & _CAPS_LOCK_LIGHT:  # on a French PC it can change the digits too
        locks.append(_report(0, _CAPS_LOCK))
    if layout == "keypad" and not lights & _NUM_LOCK_LIGHT:
        locks.append(_report(0, _NUM_LOCK))
    return [report for press in locks + presses + locks if press for report in (press, RELEASED)]
