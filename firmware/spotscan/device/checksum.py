"""CRC-16/CCITT-FALSE, for serial lines and for files."""

from ..viper import micropython, ptr8


@micropython.viper
def crc16(data: object) -> int:
    source = ptr8(data)
    crc = 0xFFFF
    for index in range(int(len(data))):  # type: ignore[arg-type]  # noqa: RUF046
        # The polynomial 0x1021, applied to a whole byte at a time.
        top = (crc >> 8) ^ source[index]
        top ^= top >> 4
        crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xFFFF
    return crc


def seal(text: str) -> str:
    """Adds the sum of the line that `text` becomes once "# " stands before it."""
    return "%s *%04X" % (text, crc16(b"# " + text.encode()))
