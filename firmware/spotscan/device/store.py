"""Stored scans: a ring of checksummed records in a file of fixed size.

The file is a heading, two marks and the ring, all in records of 11 bytes: a 5-byte value, a CRC, and a
4-byte ID. A scan's value is its ref, and its ID gives its place. A mark's value is the store's random tag,
and its ID says that all scans up to it are erased; the marks take turns, so a cut leaves the older one.
The ID is written last, so a record that was cut short still carries the ID of an erased scan.
"""

import os
from random import getrandbits

from ..viper import TYPE_CHECKING, const
from .checksum import crc16
from .files import read_start, reconcile, replace_content, size_of, write_at

if TYPE_CHECKING:
    from collections.abc import Iterator

CAPACITY = const(1000)

_HEADING = b"spotscan 1\n"  # the format's version
_RECORD = const(11)
_VALUE_BYTES = const(5)
_ID_START = const(7)
_TAG_BITS = const(30)  # the most that a small int holds
_MARKS = const(1)  # where they start, in records
_RING = const(3)
STORE_BYTES = const((_RING + CAPACITY) * _RECORD)


def _pack(number: int, value: int) -> bytes:
    head, tail = value.to_bytes(_VALUE_BYTES, "big"), number.to_bytes(_RECORD - _ID_START, "big")
    return head + crc16(head + tail).to_bytes(2, "big") + tail


def _unpack(record: bytes) -> tuple[int, int]:
    """The ID and the value, or an ID of -1 if the record is not sound."""
    number, value = int.from_bytes(record[_ID_START:], "big"), int.from_bytes(record[:_VALUE_BYTES], "big")
    return (number if record == _pack(number, value) else -1), value


def _store_damage(content: bytes) -> int:
    """How many of a file's records are neither blank nor sound."""
    if len(content) != STORE_BYTES or not content.startswith(_HEADING):
        return STORE_BYTES
    damage = 0
    for start in range(_MARKS * _RECORD, STORE_BYTES, _RECORD):
        record = content[start : start + _RECORD]
        damage += any(record) and _unpack(record)[0] < 0
    return damage


class Store:
    """Each folder holds a copy. A method raises OSError or ValueError if the file cannot be used."""

    def __init__(self, *folders: str) -> None:
        self.paths = [folder + "spotscan.dat" for folder in folders]
        self._is_loaded = False
        self._tag = self._erased = self._newest = self._spare_mark = 0

    def prepare(self) -> None:
        """Makes the file if need be, which claims all the room that it will ever take."""
        if self._load():
            return
        marks = _pack(0, getrandbits(_TAG_BITS)) * 2
        # In pieces, since a heap that has been in use may have no free run as long as the file.
        ring = [bytes(CAPACITY)] * _RECORD
        for path in self.paths:
            write_at(path, 0, bytes(_RECORD), marks, *ring)
            write_at(path, 0, _HEADING)
        self._load()

    def recover(self) -> None:
        self._is_loaded = False
        self.paths = reconcile(self.paths, STORE_BYTES, _store_damage)

    def move_in(self, other: "Store") -> None:
        """Becomes a copy of another store and removes that, unless there is none or a scan would be lost."""
        if other._load() and set(self.scans()) <= set(other.scans()):
            self._is_loaded = False
            content = read_start(other.paths[0], STORE_BYTES)
            for path in self.paths:
                replace_content(path, content, STORE_BYTES)
            os.remove(other.paths[0])

    def append(self, ref: int) -> None:
        self.prepare()
        number = self._newest + 1
        if number - self._erased > CAPACITY:
            raise ValueError("full at %d scans; download and erase them" % CAPACITY)
        self._write(_RING + (number % CAPACITY), number, ref)
        self._newest = number

    def count(self) -> int:
        """Without reading them, so it includes any that are damaged."""
        self._load()
        return self._newest - self._erased

    def scans(self) -> "Iterator[tuple[int, int]]":
        """The ID and ref of each, oldest first."""
        if self._load():
            yield from self._read_ring(self._newest)

    def receipt(self, number: int = -1) -> str:
        """What erases the scans up to an ID, or else all present ones."""
        self._load()
        number = self._newest if number < 0 else number
        return "%d-%04X" % (number, crc16(_pack(number, self._tag)[:_VALUE_BYTES] + str(number).encode()))

    def erase(self, receipt: str) -> int:
        """Gives the number of scans erased."""
        self._load()
        digits = receipt.split("-")[0]
        number = int(digits) if digits.isdigit() else -1
        if not 0 <= number <= self._newest or receipt.upper() != self.receipt(number):
            raise ValueError("this store did not issue that receipt")
        if number <= self._erased:
            return 0
        count = sum(1 for _ in self._read_ring(number))
        self._write(_MARKS + self._spare_mark, number, self._tag)
        self._erased = number
        self._spare_mark ^= 1
        return count

    def _write(self, place: int, number: int, value: int) -> None:
        self._is_loaded = False  # if this fails, only the file knows how far it got
        for path in self.paths:
            write_at(path, place * _RECORD, _pack(number, value))
        self._is_loaded = True

    def _load(self) -> bool:
        """False if there is no store yet, or its making was cut off."""
        if self._is_loaded:
            return True
        start = read_start(self.paths[0], _RING * _RECORD)
        heading = start[:_RECORD]
        if heading != _HEADING and _HEADING.startswith(heading.rstrip(b"\0")):
            return False
        marks = [_unpack(start[place * _RECORD :][:_RECORD]) for place in range(_MARKS, _RING)]
        if heading != _HEADING or max(marks)[0] < 0 or size_of(self.paths[0]) != STORE_BYTES:
            raise ValueError("%s is damaged or from a later spotscan; move it away" % self.paths[0])
        self._erased, self._tag = max(marks)
        self._spare_mark = marks.index(min(marks))
        self._newest = self._erased
        for number, _ in self._read_ring(self._erased + CAPACITY):
            self._newest = number
        self._is_loaded = True
        return True

    def _read_ring(self, last: int) -> "Iterator[tuple[int, int]]":
        with open(self.paths[0], "rb") as file:
            for number in range(self._erased + 1, last + 1):
                file.seek((_RING + (number % CAPACITY)) * _RECORD)
                record = file.read(_RECORD)
                if int.from_bytes(record[_ID_START:], "big") == number:  # spares most places the checksum
                    found, ref = _unpack(record)
                    if found == number:
                        yield number, ref
