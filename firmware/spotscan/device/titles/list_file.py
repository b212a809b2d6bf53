"""The list of titles: a hash table in a file, so that a look-up takes two seeks however long the list is.

    heading  SIGNATURE, then FACTS: how many items and buckets there are, and the file's size; then a CRC
    table    where each bucket starts, and where the last one ends
    buckets  for each item, LF and then its ref, number, URI and title in UTF-8, with tabs between; then a CRC

A ref's bucket is its remainder by the number of buckets. Numbers in binary are big-endian, and a CRC is
a CRC-16. A bucket's CRC also covers its number, so damage to the table cannot pass for an unlisted ref.
"""

import struct

from ...viper import const
from ..checksum import crc16
from ..files import read_start, size_of

SIGNATURE = b"spotscan titles 1\n"  # with the format's version
FACTS = ">III"
OFFSET = ">I"
HEADING_BYTES = const(32)
OFFSET_BYTES = const(4)
LARGEST_BUCKET = const(8192)  # bytes

_CRC_BYTES = const(2)


def with_crc(content: bytes, bucket: int = 0) -> bytes:
    return content + struct.pack(">H", crc16(struct.pack(OFFSET, bucket) + content))


def _is_sound(data: bytes, bucket: int = 0) -> bool:
    return data == with_crc(data[:-_CRC_BYTES], bucket)


class TitleList:
    def __init__(self, path: str) -> None:
        """Raises a ValueError unless the file is a list of the size that it claims."""
        self._path = path
        heading = read_start(path, HEADING_BYTES)
        if len(heading) != HEADING_BYTES or not heading.startswith(SIGNATURE) or not _is_sound(heading):
            raise self._damage()
        self.count, self._buckets, size = struct.unpack_from(FACTS, heading, len(SIGNATURE))
        if size != size_of(path) or not self._buckets:
            raise self._damage()
        self.seen = 0  # how many different items have been ticked off
        self._ticks = bytearray((self.count + 7) // 8)

    def tick_off(self, number: int) -> None:
        place, bit = number // 8, 1 << (number % 8)
        self.seen += not self._ticks[place] & bit
        self._ticks[place] |= bit

    def find(self, ref: int) -> tuple[int, str, str] | None:
        """The item's number, counted from 0, its URI and its title."""
        bucket = ref % self._buckets
        with open(self._path, "rb") as file:
            file.seek(HEADING_BYTES + (bucket * OFFSET_BYTES))
            start, end = [int.from_bytes(file.read(OFFSET_BYTES), "big") for _ in range(2)]
            if not _CRC_BYTES <= end - start <= LARGEST_BUCKET:
                raise self._damage()
            file.seek(start)
            data = file.read(end - start)
        if not _is_sound(data, bucket):
            raise self._damage()
        key = ("%d\t" % ref).encode()
        for line in data[:-_CRC_BYTES].split(b"\n"):
            if line.startswith(key):
                _, number, uri, title = line.decode().split("\t")
                return int(number), uri, title
        return None

    def _damage(self) -> ValueError:
        return ValueError("%s is damaged or from a later spotscan; send the list again" % self._path)
