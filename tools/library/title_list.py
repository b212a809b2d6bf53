"""Makes the list of titles that a scanner keeps. The firmware's titles/list_file.py gives the format."""

import itertools
import re
import struct
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable

from spotscan.device.titles.list_file import (
    FACTS,
    HEADING_BYTES,
    LARGEST_BUCKET,
    OFFSET,
    OFFSET_BYTES,
    SIGNATURE,
    with_crc,
)

from ..errors import printable, warn
from .catalog import Entry

LONGEST_TITLE = 200  # bytes
LONGEST_URI = 500

_FULLEST_BUCKET = LARGEST_BUCKET // (LONGEST_TITLE + LONGEST_URI + 32)  # items, with room for their numbers


def build_list(entries: Iterable[Entry], report: Callable[[str], None] = warn) -> bytes:
    """No two entries may have the same ref."""
    lines = {entry.ref: _line(number, entry, report) for number, entry in enumerate(entries)}
    contents = [b""] * _bucket_count(list(lines))
    for ref, line in lines.items():
        contents[ref % len(contents)] += line
    buckets = [with_crc(content, number) for number, content in enumerate(contents)]
    first = HEADING_BYTES + OFFSET_BYTES * (len(buckets) + 1)
    offsets = list(itertools.accumulate(map(len, buckets), initial=first))
    heading = with_crc(SIGNATURE + struct.pack(FACTS, len(lines), len(buckets), offsets[-1]))
    return b"".join([heading, *(struct.pack(OFFSET, offset) for offset in offsets), *buckets])


def _bucket_count(refs: list[int]) -> int:
    """One for each ref, or a few more if the refs then crowd into one."""
    return next(
        count
        for count in itertools.count(max(1, len(refs)))
        if max(Counter(ref % count for ref in refs).values(), default=0) <= _FULLEST_BUCKET
    )


def _line(number: int, entry: Entry, report: Callable[[str], None]) -> bytes:
    # The board's font knows an accented letter only in its composed form.
    title = re.sub(r"\s+", " ", unicodedata.normalize("NFC", printable(entry.title))).strip()
    title = title.encode(errors="replace")[:LONGEST_TITLE].decode(errors="ignore")
    uri = entry.uri
    if len(uri.encode()) > LONGEST_URI:
        report(f"the text of {entry.ref} is over {LONGEST_URI} bytes, so the scanner gets only its title")
        uri = ""
    return f"\n{entry.ref}\t{number}\t{uri}\t{title}".encode()
