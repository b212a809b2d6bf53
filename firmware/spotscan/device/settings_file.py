"""The settings as a text file that people may edit, saved through a journal.

A save writes the new text with a checksum to the journal, then to the file, and then blanks the journal.
After a power cut the journal is either sound, and the save is finished from it, or the file is untouched.
"""

from ..viper import const
from .checksum import crc16
from .files import read_start, replace_text
from .settings import NAMES, defaults, format_value, is_printable, parse_value

TYPE_CHECKING = False

if TYPE_CHECKING:
    from .settings import Settings

_FILE = "spotscan.ini"
_JOURNAL = "spotscan.jnl"
_VERSION = "1"
_LARGEST = const(8192)  # bytes
_NOT_ASCII = const(0xFF)


def load(folder: str) -> "Settings":
    """A ValueError names the line that is wrong, and the file is left as it is."""
    journal = read_start(folder + _JOURNAL, _LARGEST).rstrip(b" ")
    if journal:
        text = journal[4:]
        is_sound = bool(text) and journal == _with_checksum(text)
        _finish(folder, text if is_sound else b"")
        if is_sound:
            return parse(text)
    return parse(read_start(folder + _FILE, _LARGEST + 1))


def save(folder: str, settings: "Settings") -> None:
    lines = ["version = " + _VERSION] + ["%s = %s" % (name, format_value(settings[name])) for name in NAMES]
    text = "\r\n".join(lines + [""]).encode()
    replace_text(folder + _JOURNAL, _with_checksum(text))
    _finish(folder, text)


def parse(content: bytes) -> "Settings":
    if len(content) > _LARGEST:
        raise ValueError("%s is over %d bytes" % (_FILE, _LARGEST))
    settings = {}
    lines = _one_byte_a_letter(content).replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if not line or line[:1] in b"#;":
            continue
        try:
            name, value = _parse_line(line)
            if name in settings:
                raise ValueError("%s is set twice" % name)
            settings[name] = value
        except ValueError as error:
            raise ValueError("%s line %d: %s" % (_FILE, number, error))
    return {name: settings.get(name, default) for name, default in defaults().items()}


def _parse_line(line: bytes) -> tuple[str, object]:
    parts = [_without_comment(part.strip()) for part in line.split(b"=", 1)]
    if not is_printable(b"".join(parts)):
        raise ValueError("only plain ASCII is allowed; write other bytes as \\xNN")
    if len(parts) != 2:
        raise ValueError("expected NAME = VALUE")
    name, text = parts[0].decode().lower(), parts[1].decode()
    if name != "version":
        return name, parse_value(name, text)
    if text.strip('"') != _VERSION:
        raise ValueError("version %s is not one that this spotscan knows" % text)
    return name, text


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


def _one_byte_a_letter(content: bytes) -> bytes:
    """Undoes what editors do on saving: a byte-order mark, and UTF-16 either way round."""
    if content[:3] == b"\xef\xbb\xbf":
        return content[3:]
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        low, content = int(content[0] == 0xFE), content[2:]
    elif b"\0" in content[:2]:
        low = int(content[0] == 0)
    else:
        return content
    if len(content) % 2:
        raise ValueError("%s is UTF-16 that has been cut off" % _FILE)
    return bytes(
        [_NOT_ASCII if content[at + 1 - low] else content[at + low] for at in range(0, len(content), 2)]
    )


def _with_checksum(text: bytes) -> bytes:
    return ("%04X" % crc16(text)).encode() + text


def _finish(folder: str, text: bytes) -> None:
    try:
        if text:
            replace_text(folder + _FILE, text)
        replace_text(folder + _JOURNAL, b"")
    except OSError:
        pass  # the journal still holds the settings, and the next start tries again
