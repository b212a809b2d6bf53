"""Marks what a reader reported against what the frames hold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...simulator import Clip, Shot


@dataclass(frozen=True)
class Tally:
    codes: int
    read: int
    wrong: int
    missed_in: list[int]  # the indices of frames, to draw them again
    wrong_in: list[int]


@dataclass(frozen=True)
class ClipTally:
    clips: int  # that show a code
    read: int  # clips in which every code is reported at least once
    chances_to_hold: int  # times that a code is still in view in a frame after its first read
    held: int  # times that it is then reported
    wrong: int  # reports of a ref that is not in their frame, even if it was in an earlier one
    first_reads: list[int | None]  # for each clip, the number of the first frame with a right ref
    missed_in: list[int]  # the indices of clips, to film them again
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


def tally_clips(clips: Sequence[Clip], reported: Iterable[Iterable[int]]) -> ClipTally:
    """`reported` has the refs of every frame, one clip after another."""
    with_codes = chances = held = 0
    first_reads: list[int | None] = [None] * len(clips)
    wrong_in, missed_in = [], []
    frames = [(index, number) for index, clip in enumerate(clips) for number in range(len(clip.frames))]
    read_so_far: list[set[int]] = [set() for _ in clips]
    for (index, number), refs in zip(frames, reported, strict=True):
        shown, found = set(clips[index].frames[number].refs), set(refs)
        chances += len(shown & read_so_far[index])
        held += len(shown & read_so_far[index] & found)
        wrong_in += [index] * len(found - shown)
        if shown & found and not read_so_far[index]:
            first_reads[index] = number
        read_so_far[index] |= shown & found
    for index, clip in enumerate(clips):
        codes = {ref for frame in clip.frames for ref in frame.refs}
        with_codes += bool(codes)
        if codes - read_so_far[index]:
            missed_in.append(index)
    return ClipTally(
        clips=with_codes,
        read=with_codes - len(missed_in),
        chances_to_hold=chances,
        held=held,
        wrong=len(wrong_in),
        first_reads=first_reads,
        missed_in=missed_in,
        wrong_in=sorted(set(wrong_in)),
    )
