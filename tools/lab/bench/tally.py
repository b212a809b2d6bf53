"""Marks what a reader reported against what the frames hold."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...simulator import Shot


@dataclass(frozen=True)
class Tally:
    codes: int
    read: int
    wrong: int
    missed_in: list[int]  # the indices of frames, to draw them again
    wrong_in: list[int]


def tally(shots: Iterable[Shot], reported: Iterable[Iterable[int]]) -> Tally:
    pairs = [(set(shot.refs), set(refs)) for shot, refs in zip(shots, reported, strict=True)]
    return Tally(
        codes=sum(len(shown) for shown, _ in pairs),
        read=sum(len(shown & found) for shown, found in pairs),
        wrong=sum(len(found - shown) for shown, found in pairs),
        missed_in=[index for index, (shown, found) in enumerate(pairs) if shown - found],
        wrong_in=[index for index, (shown, found) in enumerate(pairs) if found - shown],
    )
