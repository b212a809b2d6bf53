"""The settings as a text file that people may edit."""

import os

from ..viper import TYPE_CHECKING, const
from .checksum import crc16
from .files import read_start, reconcile, replace_content, size_of
from .settings import (
    FIRST_NAMES,
    NAMES,
    NOT_ASCII,
    decoded,
    defaults,
    format_value,
    is_default,
    is_free_text,
    is_printable,
    parse_value,
)

if TYPE_CHECKING:
    from .settings import Settings

_FILE = "spotscan.ini"
_JOURNAL = "spotscan.jnl"
_VERSION = "1"
_SECTOR = const(512)  # the file fills whole ones, so that a change of settings seldom changes its size
_LARGEST = const(8192)  # bytes
_SUM_DIGITS = const(4)
_MOST_FAULTS = const(3)  # as many as fit in a fault's line
_HALF_A_LETTER = b"\xff"  # spoils its line, since it is neither ASCII nor UTF-8
_OTHER_QUOTES = (("'", "'"), ("\u201c", "\u201d"), ("\u2018", "\u2019"), ("\u201e", "\u201c"))
_UNSEEN = ("\u00a0", "\u202f", "\u200b", "\u3000", "\ufeff")  # spaces that come along with pasted text
# UTF-16 writes a letter above the first 65,536 as a high surrogate and a low one, of ten bits each.
_HIGH_SURROGATE = const(0xD800)
_LOW_SURROGATE = const(0xDC00)
_SURROGATE_BITS = const(10)
_FIRST_PAIRED = const(0x10000)


def _settings_damage(content: bytes) -> int:
    """A power cut leaves a file missing, or with a run of erased bytes. No editor writes those."""
    return int(not content or content.endswith(b"\xff") or b"\xff\xff" in content)


class SettingsFile:
    """Each folder holds a copy. The first is the one that people edit."""

    def __init__(self, *folders: str) -> None:
        self._journal = folders[0] + _JOURNAL
        self.paths = [folder + _FILE for folder in folders]

    def load_into(self, settings: "Settings", ignored: str = "") -> None:
        """As `parse_into`. The file is left as it is."""
        parse_into(settings, read_start(self.paths[0], _LARGEST + 1), ignored)

    def save(self, settings: "Settings") -> None:
        # Leaving out the defaults of optional features keeps most files within one sector.
        names = [name for name in NAMES if name in FIRST_NAMES or not is_default(name, settings[name])]
        lines = ["%s = %s\r\n" % (name, format_value(settings[name])) for name in names]
        text = ("version = %s\r\n%s" % (_VERSION, "".join(lines))).encode()
        self._write(text + (b" " * (-len(text) % _SECTOR)))

    def prepare(self) -> None:
        """Makes the file if there is none."""
        if size_of(self.paths[0]) <= 0:
            self.save(defaults())

    def recover(self) -> None:
        self.paths = reconcile(self.paths, _LARGEST, _settings_damage)

    def move_in(self, other: "SettingsFile") -> None:
        """Takes the place of another file, if there is one, and removes that."""
        path = other.paths[0]
        if size_of(path) > _LARGEST:
            raise ValueError("%s is over %d bytes" % (path, _LARGEST))
        if size_of(path) > 0:
            self._write(read_start(path, _LARGEST))
            os.remove(path)

    def finish_journal(self) -> None:
        """Release 0.1.0 wrote new settings to a journal first, and a power cut may have left them there."""
        journal = read_start(self._journal, _LARGEST).rstrip(b" ")
        text = journal[_SUM_DIGITS:]
        if text and journal[:_SUM_DIGITS] == ("%04X" % crc16(text)).encode():
            self._write(text)
            replace_content(self._journal, b"", _LARGEST)

    def _write(self, content: bytes) -> None:
        for path in self.paths:
            replace_content(path, content, _LARGEST)


def parse_into(settings: "Settings", content: bytes, ignored: str = "") -> None:
    """Applies every good line. A ValueError then names the others, except those that set `ignored`."""
    lines = _as_utf8(content).replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")
    faults = []
    if len(content) > _LARGEST:
        faults.append("is over %d bytes" % _LARGEST)
        lines.pop()  # it may have been cut
    found = {}
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if not line or line[:1] in b"#;":
            continue
        parts = [part.strip() for part in line.split(b"=", 1)]
        parts[0] = _without_comment(parts[0])
        if ignored and parts[0].lower() == ignored.encode():
            continue
        try:
            name, value = _parse_line(parts)
            is_repeated = name in found
            found[name] = value
            if is_repeated:
                raise ValueError("%s is set twice" % name)
        except ValueError as error:
            if len(faults) < _MOST_FAULTS:
                faults.append("line %d: %s" % (number, error))
    version = found.pop("version", _VERSION)
    if version != _VERSION:  # its lines may mean something else
        raise ValueError("%s: version %s is not one that this spotscan knows" % (_FILE, version))
    settings.update(found)
    if faults:
        raise ValueError("%s %s" % (_FILE, "; ".join(faults)))


def _parse_line(parts: list[bytes]) -> tuple[str, object]:
    if not is_printable(parts[0]):
        raise ValueError(NOT_ASCII)
    if len(parts) != 2:
        raise ValueError("expected NAME = VALUE")
    name, value = parts[0].decode().lower(), _without_comment(parts[1])
    if not (is_free_text(name) or is_printable(value)):
        raise ValueError(NOT_ASCII)
    text = decoded(value)
    if text[:1] in _UNSEEN or text[-1:] in _UNSEEN:
        raise ValueError("an invisible character starts or ends %s; delete it, or put it in quotes" % name)
    if is_free_text(name) and _is_ambiguous(text, value != parts[1]):
        raise ValueError('put the text of %s in plain double quotes: "like #this"' % name)
    if name != "version":
        return name, parse_value(name, text)
    if not text.strip('"').isdigit():
        raise ValueError("version takes a whole number")
    return name, text.strip('"')


def _is_ambiguous(text: str, has_comment: bool) -> bool:
    """Whether a comment, or quotes of another kind, might as well be part of a name or a password."""
    if text[:2] in ("# ", "; ") or (len(text) > 1 and (text[0], text[-1]) in _OTHER_QUOTES):
        return True
    return has_comment and not (text[0] == text[-1] == '"')


def _without_comment(text: bytes) -> bytes:
    """A comment starts at a # or ; that follows a space, outside quotes."""
    is_quoted = is_escaped = False
    for at in range(len(text)):
        letter = text[at : at + 1]
        if at and not is_quoted and letter in b"#;" and text[at - 1 : at] in b" \t":
            return text[:at].strip()
        is_quoted ^= (letter == b'"') and not is_escaped
        is_escaped = (letter == b"\\") and not is_escaped
    return text


def _as_utf8(content: bytes) -> bytes:
    """Undoes what editors do on saving: a byte-order mark, and UTF-16 either way round."""
    if content[:3] == b"\xef\xbb\xbf":
        return content[3:]
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        low, content = int(content[0] == 0xFE), content[2:]
    elif b"\0" in content[:2]:
        low = int(content[0] == 0)
    else:
        return content
    # Copying it over a longer file has padded it with one-byte spaces. The first may be half of a letter.
    length = len(content.rstrip(b" "))
    content = content[: length + (length % 2)]
    text = bytearray()
    high = 0
    for at in range(0, len(content) - 1, 2):
        code = content[at + low] | (content[at + 1 - low] << 8)
        if 0 <= code - _HIGH_SURROGATE < (1 << _SURROGATE_BITS):
            high = _FIRST_PAIRED + ((code - _HIGH_SURROGATE) << _SURROGATE_BITS)
        elif 0 <= code - _LOW_SURROGATE < (1 << _SURROGATE_BITS):
            text.extend(chr(high + (code - _LOW_SURROGATE)).encode() if high else _HALF_A_LETTER)
            high = 0
        else:
            text.extend(chr(code).encode())
    return bytes(text) + (_HALF_A_LETTER * (len(content) % 2))
