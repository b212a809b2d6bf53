"""Puts a clip together from a kind and a seed. The desk and the cards are painted once for all its frames."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spotscan import encode

from ..cards import geometry
from ..refs import MAX_REF
from . import artwork, backdrop
from .clip_kinds import CLIP_KINDS, FRAMES_A_SECOND, LONG_KINDS, SWAP_FRAME, TURN_FRAMES, Action, ClipKind
from .fields import Field, Size, as_field, binned, look_up
from .filmed_card import SAMPLES, FilmedCard
from .placement import Placement, place
from .printed_card import PrintedCard
from .shots import Shot, seeded_generator
from .video_camera import VideoCamera

Levels = Sequence[int | None]  # None is a hidden bar


@dataclass(frozen=True)
class Clip:
    """A frame's `refs` and `ends` include a code of which only some bars are in view.

    A misprint counts as the ref that it was meant to be.
    """

    frames: list[Shot]

    def as_frames(self) -> list[tuple[bytes, int, int]]:
        """The buffer, width and height of each frame."""
        return [frame.as_frame() for frame in self.frames]


@dataclass(frozen=True)
class _Code:
    card: FilmedCard
    ref: int | None
    frames: Sequence[int]  # the numbers of those that it is drawn in


def film(
    kind: str,
    seed: int,
    index: int,
    *,
    length: int | None = None,
    ref: int | None = None,
    levels: Levels | None = None,
    size: Size = (320, 240),
) -> Clip:
    """Clip number `index` of a kind. The same arguments give the same pixels.

    A longer clip starts with the frames of a shorter one. `ref` is the first card's.
    `levels` makes that card a worn print with exactly these 23 bars, where None is a hidden bar.
    Such a print counts as `ref`, or as no code if there is none.
    """
    kinds = CLIP_KINDS | LONG_KINDS
    rng = seeded_generator(kind, kinds, seed, index, size)
    chosen = kinds[kind]
    length = chosen.length if length is None else length
    if length < 1:
        raise ValueError(f"a clip needs at least one frame, not {length}")
    if (ref is not None or levels is not None) and not (chosen.cards and chosen.subject.is_valid):
        raise ValueError(f"the clip {kind!r} shows no code, so it takes no ref and no levels")
    if levels is not None and (
        len(levels) != geometry.BAR_COUNT or not set(levels) <= {None, *range(geometry.TOP_LEVEL + 1)}
    ):
        raise ValueError(f"a print needs 23 levels, each from 0 to 7 or None, not {levels!r}")

    camera = VideoCamera(rng, chosen.hand, chosen.optics, size)
    desk = binned(backdrop.desk(rng, (SAMPLES * len(camera.columns), SAMPLES * len(camera.rows))), SAMPLES)
    codes: list[_Code] = []
    for action, placement in zip(chosen.cards, _place_cards(rng, chosen, camera), strict=True):
        # A card and the one that replaces it differ in their bars alone, which is the hardest swap to see.
        (printer,) = rng.spawn(1)
        for frames in _turns(action, length):
            meant, bars = _choose_bars(rng, chosen, *((None, None) if codes else (ref, levels)))
            card = _print_card(copy.deepcopy(printer), chosen, bars, placement, action, camera)
            codes.append(_Code(card, meant, frames))
    return Clip([_take_frame(rng, camera, desk, codes, number) for number in range(length)])


def _place_cards(rng: np.random.Generator, kind: ClipKind, camera: VideoCamera) -> list[Placement]:
    """Each card has a strip of the frame, with room for the hand to move if the strip is high enough."""
    width, height = camera.size
    strip = height / max(len(kind.cards), 1)
    # Cards have margins, which must not cover the next card's bars.
    gap = 0.1 * strip if len(kind.cards) > 1 else 0
    inset = min(camera.reach + gap, min(width, strip) / 3)
    return [
        place(rng, kind.hold, camera.size, (inset, n * strip + inset, width - inset, (n + 1) * strip - inset))
        for n in range(len(kind.cards))
    ]


def _turns(action: Action, length: int) -> list[Sequence[int]]:
    """The frames of each card that takes one place."""
    if action == "takes turns":
        return [
            [number for number in range(length) if (number // TURN_FRAMES) % 4 == turn] for turn in (0, 2)
        ]
    return [range(SWAP_FRAME), range(SWAP_FRAME, length)] if action == "is swapped" else [range(length)]


def _choose_bars(
    rng: np.random.Generator, kind: ClipKind, ref: int | None, levels: Levels | None
) -> tuple[int | None, Levels]:
    """The ref that a card counts as, and its bars. It draws the same numbers whatever is given."""
    drawn = int(rng.integers(MAX_REF + 1))
    meant = drawn if ref is None else ref
    bars = artwork.misprint(rng, encode(meant), int(rng.choice(kind.wrong_bars)))
    if not kind.subject.is_valid:
        return None, artwork.scramble(rng, bars)
    return (meant, bars) if levels is None else (ref, levels)


def _print_card(
    rng: np.random.Generator,
    kind: ClipKind,
    levels: Levels,
    placement: Placement,
    action: Action,
    camera: VideoCamera,
) -> FilmedCard:
    heading = rng.uniform(0, 360)
    printed = PrintedCard(rng, kind, levels, step=1 / (SAMPLES * placement.pixels_per_unit))
    return FilmedCard(printed, placement, action, heading, camera)


def _take_frame(
    rng: np.random.Generator, camera: VideoCamera, desk: Field, codes: list[_Code], number: int
) -> Shot:
    time = number / FRAMES_A_SECOND
    seen = camera.look(camera.columns[None, :], camera.rows[:, None], time)
    on_desk = seen + complex(1, 1) * (camera.border - 0.5)
    light = look_up(desk, _mirrored(on_desk.real, desk.shape[1]), _mirrored(on_desk.imag, desk.shape[0]))
    refs: list[int] = []
    ends = []
    # The first card lies on top, so one that slides in never hides it.
    for code in reversed(codes):
        if number in code.frames:
            added, cover = code.card.draw(seen, time)
            light = light * (1 - cover) + added
            if found := code.card.ends_in_view(time):
                ends.append(found)
                refs += [] if code.ref is None else [code.ref]
    return Shot(camera.record(rng, light, time), refs[::-1], ends[::-1])


def _mirrored(position: Field, count: int) -> Field:
    """Beyond its edges the desk goes on as its mirror image, which leaves no seam."""
    last = count - 1
    return as_field(last - np.abs(position % (2 * last) - last))
