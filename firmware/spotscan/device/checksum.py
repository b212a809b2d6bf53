"""CRC-16/CCITT-FALSE, for serial lines and for files."""


def crc16(data: bytes) -> int:
    crc = 0xFFFF
    for byte in data:
        # The polynomial 0x1021, applied to a whole byte at a time.
        top = (crc >> 8) ^ byte
        top ^= top >> 4
        crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xFFFF
    return crc


def seal(text: str) -> str:
    """Adds the sum of the line that `text` becomes once "# " stands before it."""
    return "%s *%04X" % (text, crc16(b"# " + text.encode()))
