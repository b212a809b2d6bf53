"""What a PC makes of a keyboard's reports. The tests check these layouts against xkeyboard-config's."""

NUM_LOCK_LIGHT, CAPS_LOCK_LIGHT = 1, 2

_SHIFTS, _ALT_GR = 0x22, 0x40
# The keys of each row on the keyboard, from left to right.
_ROWS = (
    (0x35, *range(0x1E, 0x28), 0x2D, 0x2E),
    (0x14, 0x1A, 0x08, 0x15, 0x17, 0x1C, 0x18, 0x0C, 0x12, 0x13, 0x2F, 0x30, 0x31),
    (0x04, 0x16, 0x07, 0x09, 0x0A, 0x0B, 0x0D, 0x0E, 0x0F, 0x33, 0x34, 0x32),
    (0x64, 0x1D, 0x1B, 0x06, 0x19, 0x05, 0x11, 0x10, 0x36, 0x37, 0x38),
)
# What those rows give alone, with Shift and with AltGr. A space stands for nothing, or a dead key.
_LEVELS = {
    "us": (
        ("`1234567890-=", "qwertyuiop[]\\", "asdfghjkl;'\\", " zxcvbnm,./"),
        ("~!@#$%^&*()_+", "QWERTYUIOP{}|", 'ASDFGHJKL:"|', " ZXCVBNM<>?"),
        (),
    ),
    "azerty": (
        ("²&é\"'(-è_çà)=", "azertyuiop $*", "qsdfghjklmù*", "<wxcvbn,;:!"),
        (" 1234567890°+", "AZERTYUIOP £µ", "QSDFGHJKLM%µ", ">WXCVBN?./§"),
        ("   #{[| \\^@]}",),
    ),
}
_EVERYWHERE = {0x28: "\n", 0x29: "\x1b", 0x2A: "\b", 0x2B: "\t", 0x2C: " "} | dict(enumerate("/*-+\n", 0x54))
_KEYPAD_DIGITS = dict(enumerate("1234567890", 0x59))


class Typist:
    """`layout` is a value of the setting. With `keypad`, the PC's own layout is taken to be US."""

    def __init__(self, layout: str) -> None:
        self.layout = layout
        self.lights = 0
        self.keys_down: set[int] = set()

    def take(self, report: bytes) -> str:
        """The text of the keys that have gone down."""
        keys = [key for key in report[2:] if key]
        text = "".join(self._letter(report[0], key) for key in keys if key not in self.keys_down)
        self.keys_down = set(keys)
        return text

    def _letter(self, modifiers: int, key: int) -> str:
        if key in _KEYPAD_DIGITS:
            return _KEYPAD_DIGITS[key] if self.lights & NUM_LOCK_LIGHT else ""
        level = 2 if modifiers & _ALT_GR else int(bool(modifiers & _SHIFTS))
        for keys, letters in zip(_ROWS, _LEVELS.get(self.layout, _LEVELS["us"])[level], strict=False):
            if key in keys:
                letter = letters[keys.index(key)].strip()
                return letter.swapcase() if self.lights & CAPS_LOCK_LIGHT else letter
        return _EVERYWHERE.get(key, "")
