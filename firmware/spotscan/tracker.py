"""Reads video: frame after frame in, reads out.

Each frame starts from where the last few showed a print, and the whole frame is searched only when that
could find something new. Like ZBar's video mode, it is the single-frame reader with a memory on top.
"""

from .codec.budget import Ledger
from .codec.correction import differing_bars, missing_bars
from .codec.rivals import has_near_rival, has_rival
from .reading import OutlineReader, Read, checked_frame, checked_size, with_read
from .track import Savings, Track
from .viper import TYPE_CHECKING, const
from .vision.aim import Aim
from .vision.framing import FEW_MISSING
from .vision.level_fit import Heights, convert
from .vision.outline import Outline, Sizes
from .vision.pipeline import Pipeline
from .vision.search_schedule import SearchSchedule
from .vision.work import MATCHING_WORK, TRACKING_WORK, WORK_FOR_A_SEARCH, work_share

if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from .vision.pipeline import Observer

_TRACKS = const(4)
_MOST_MISSING = const(9)  # bars in one frame; a reflection hides about seven

NOT_IN_THIS_FRAME = "this frame shows too little of it"
HAS_RIVAL = "another code could look the same"


class Tracker:
    """Reads the frames of one camera, in the order in which they were taken."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height = checked_size(width, height)
        self.pipeline = Pipeline(width, height, work_share(width, height, 1), _MOST_MISSING)
        self.pipeline.load_silhouette()
        self._reader = OutlineReader(self.pipeline)
        self._schedule = SearchSchedule(self.pipeline)
        self._aim = Aim(self.pipeline)
        self._is_aiming = self._is_crowded = False
        self._tracks = [Track() for _ in range(_TRACKS)]
        self._savings = Savings()
        self._aligned = Sizes()  # the latest outline, in the order and at the scale of its track's evidence
        self._heights = Heights()  # of `_aligned`
        self._is_reversed = False  # `_aligned` runs against the outline

    def reset(self) -> None:
        """Forgets the frames so far."""
        for track in self._tracks:
            track.forget()
        self._is_crowded = False
        self._savings.forget()
        self._schedule.reset()
        self._aim.restart()

    def set_aiming(self, is_aiming: bool) -> None:
        """While aiming, every scan searches from the centre out, so that `aimed_read` has an answer."""
        if is_aiming and not self._is_aiming:
            self._aim.restart()
        self._is_aiming = is_aiming

    def aimed_read(self) -> "Read | None":
        """The latest scan's read nearest the centre, unless a print that was not read may be nearer."""
        nearest = None
        for track in self._tracks:
            if track.read and (
                not nearest or self._aim.distance(track.place) < self._aim.distance(nearest.place)
            ):
                nearest = track
        return nearest.read if nearest and self._aim.allows(nearest.place) else None

    def scan(self, frame: "Any", observer: "Observer | None" = None) -> "Sequence[Read]":
        """The codes in a buffer of width * height gray bytes, row by row. The buffer is only read."""
        self.pipeline.open(checked_frame(frame, self.width, self.height), observer)
        try:
            return self._read_all()
        finally:
            self.pipeline.close()

    def _read_all(self) -> "Sequence[Read]":
        self.pipeline.work.spend(TRACKING_WORK)
        self._schedule.begin_frame()
        self._savings.age()
        for track in self._tracks:
            track.age(self._schedule.has_changed)
        reads = self._follow_tracks(self._follow_tracks((), True), False)
        if self.pipeline.work.left() < WORK_FOR_A_SEARCH:
            self._is_crowded = False
        elif self._is_aiming:
            reads = self._search_aimed(reads)
        elif self._schedule.is_search_due(bool(reads)):
            read = self._search(bool(reads))
            self._is_crowded = len(reads) == _TRACKS and not read and self.pipeline.was_cut_short()
            reads = with_read(reads, read)
        self._schedule.end_frame()
        return reads

    def _follow_tracks(self, reads: "tuple[Read, ...]", have_words: bool) -> "tuple[Read, ...]":
        """Those that have words go first, so that poor views of the same print cannot spend the work."""
        for track in self._tracks:
            is_due = track.has_word == have_words and track.is_worth_following(self._schedule.is_awake)
            if is_due and not (self._is_taken(track) or self._must_yield(reads)):
                reads = with_read(reads, self._follow(track))
        return reads

    def _must_yield(self, reads: "tuple[Read, ...]") -> bool:
        """Whether the last track sits out a frame, so that the search has the work for one code more."""
        return self._is_crowded and self._schedule.is_awake and len(reads) == _TRACKS - 1

    def _is_taken(self, track: Track) -> bool:
        """Whether another track has been read at this one's place."""
        for other in self._tracks:
            if other.read and other.place.overlaps(track.place):
                return True
        return False

    def _follow(self, track: Track) -> "Read | None":
        outline = self.pipeline.follow(track.place, not track.has_word and bool(track.frames & 1))
        if outline and self._is_aiming:
            self._aim.note_chain()
        return self._read_chain(outline, track)

    def _read_chain(self, outline: "Outline | None", expected: "Track | None") -> "Read | None":
        """Tries a chain's first outline, and then its other one."""
        while outline:
            if read := self._sight(outline, expected):
                return read
            outline = self.pipeline.reframe()
        return None

    def _search(self, is_hunt: bool) -> "Read | None":
        """Looks at the whole frame, and stops at the first new code."""
        if self._schedule.is_silhouette_due(is_hunt) and (read := self._search_silhouettes()):
            return read
        if self.pipeline.work.left() < WORK_FOR_A_SEARCH:
            return None
        self._survey()
        read = self._first_read(self._schedule.begin_search())
        self._schedule.end_search(is_hunt and not read)
        return read

    def _search_silhouettes(self) -> "Read | None":
        """Its survey too is paid for from the credit, since another follows."""
        reserve = self._schedule.begin_search()
        if not self.pipeline.survey_silhouettes():
            return None
        self._rule_out_tracks()
        read = self._first_read(reserve)
        self._schedule.end_search(False)
        return read

    def _first_read(self, reserve: int) -> "Read | None":
        read = None
        while not read and (outline := self.pipeline.next_outline(reserve)):
            read = self._sight(outline, None)
        return read

    def _search_aimed(self, reads: "tuple[Read, ...]") -> "tuple[Read, ...]":
        """Adds codes to the reads until one lies at the centre, with all the work that the frame has."""
        pipeline = self.pipeline
        self._aim.survey(self._schedule.has_changed)
        self._rule_out_tracks()
        while not self._is_on_target() and pipeline.next_chain(0):
            self._aim.note_chain()
            if read := self._read_chain(pipeline.reframe(), None):
                reads = with_read(reads, read)
                pipeline.rule_out(pipeline.band_of(pipeline.outline))
        return reads

    def _is_on_target(self) -> bool:
        for track in self._tracks:
            if track.read and self._aim.is_on(track.place):
                return True
        return False

    def _survey(self) -> None:
        is_reading = False
        for track in self._tracks:
            is_reading = is_reading or (track.has_word and track.unseen <= 1)
        self._schedule.survey(is_reading)
        self._rule_out_tracks()

    def _rule_out_tracks(self) -> None:
        for track in self._tracks:
            is_seen = track.sightings and not track.unseen
            is_yielding = self._is_crowded and track.has_word and track.unseen == 1
            if track.read or is_yielding or (is_seen and self.pipeline.would_find_alike(track.place)):
                self.pipeline.rule_out(track.place)

    def _sight(self, outline: Outline, expected: "Track | None") -> "Read | None":
        """Adds an outline to the evidence of its print, and reads that if it can."""
        self.pipeline.work.spend(MATCHING_WORK)
        track = self._track_of(outline, expected) or self._new_track(outline)
        if not track:
            return None
        track.add_sighting(self._aligned)
        if track.read:
            return None
        track.place.move_to(outline.chain, outline.start)
        read = self._read(track, outline)
        if not read and track.is_new_look():
            self._savings.open()
        track.note_result(read, self._reader.fit.misfit)
        return read

    def _track_of(self, outline: Outline, expected: "Track | None") -> "Track | None":
        """The track of the print that an outline shows, with the outline aligned to it."""
        if expected and self._is_same_print(expected, outline):
            return expected
        for track in self._tracks:
            if self._is_same_print(track, outline):
                return track
        return None

    def _new_track(self, outline: Outline) -> "Track | None":
        # Lettering often passes for part of a code, but seldom on even levels.
        if outline.missing > FEW_MISSING and not (
            self._reader.calibrate(outline) and self._reader.fit.is_good()
        ):
            return None
        best = self._tracks[0]
        for track in self._tracks:
            if track.worth() < best.worth():
                best = track
        best.forget()
        best.evidence.begin(outline, self._aligned)
        self._is_reversed = False
        return best

    def _is_same_print(self, track: Track, outline: Outline) -> bool:
        if not track.sightings:
            return False
        if track.read and not track.place.overlaps(self.pipeline.band_of(outline)):
            return False  # at best, it is a second print of the same code
        turned = track.evidence.likeness(outline, self._aligned, True)
        straight = track.evidence.likeness(outline, self._aligned, False)
        self._is_reversed = turned > straight
        if self._is_reversed:
            track.evidence.likeness(outline, self._aligned, True)
        return bool(turned or straight)

    def _read(self, track: Track, outline: Outline) -> "Read | None":
        if not self._calibrate(track):
            return None
        was_contradicted = track.is_contradicted
        track.is_contradicted = track.has_word and self._contradicts(track)
        if was_contradicted and track.is_contradicted:
            track.start_over()
            track.add_sighting(self._aligned)
            if not self._calibrate(track):
                return None
        # The bars alone never confirm a word that is valid both ways: it needs its logo in every frame.
        is_known = track.has_word and not track.word.is_two_way and self._confirms(track, True)
        refusal = None if is_known else self._decode(track, outline)
        self.pipeline.tell("decode", refusal)
        if refusal:
            return None
        return self._reader.report(track.word, outline, self._is_reversed, self._differing_bars(track))

    def _calibrate(self, track: Track) -> bool:
        """Fits levels to the evidence, and puts this frame's bars on the same scale."""
        is_level = self._reader.calibrate(track.evidence, track.is_flat)
        if is_level:
            convert(self._reader.fit, self._aligned, self._heights)
        return is_level

    def _differing_bars(self, track: Track) -> int:
        bars: int = differing_bars(track.word.levels, self._heights.heights, self._heights.trusts)
        return bars

    def _contradicts(self, track: Track) -> bool:
        """Whether this frame shows three bars or more at other levels than those that gave the word."""
        bars = self._differing_bars(track) & ~(missing_bars(self._heights.trusts) | track.corrected_bars)
        bars &= bars - 1  # less its lowest bit
        return bool(bars & (bars - 1))

    def _confirms(self, track: Track, is_old_word: bool) -> bool:
        """Whether the bars of this very frame that agree with the track's word fit no other word."""
        word, differing = track.word, self._differing_bars(track)
        if not is_old_word or differing == missing_bars(self._heights.trusts):
            return not has_rival(differing, word.is_turned)
        # Where some bars are seen to be wrong, this may be a similar card on which others agree by chance.
        return not (self._contradicts(track) or has_near_rival(word.levels, differing, word.is_turned))

    def _decode(self, track: Track, outline: Outline) -> "str | None":
        refusal = None
        if not self._reader.find_clean(self._budget(track, False)):
            if abs(track.logo_votes) < 2:
                track.logo_votes += self._reader.logo_side(outline, self._is_reversed)
            refusal = self._reader.correct(self._budget(track, True), track.logo_votes)
        if refusal:
            return refusal
        had_word = track.has_word
        track.has_word = False  # until the new one is whole, which takes memory
        refusal = self._reader.take(track.word, outline, self._is_reversed) or self._check_rivals(track)
        track.has_word = not refusal
        return refusal or (None if self._confirms(track, had_word) else NOT_IN_THIS_FRAME)

    def _budget(self, track: Track, is_correcting: bool) -> Ledger:
        track.ledger.limit = track.guesses(self._reader.fit.is_good(), is_correcting)
        has_changed = track.has_changed
        for other in self._tracks:
            if other is not track and track.shares_print_with(other):
                track.ledger.limit -= other.ledger.spent
                has_changed = has_changed or other.has_changed
        savings = self._savings.ledger_for(is_correcting)
        if has_changed and track.steadiness.is_steady and savings.room() > track.ledger.room():
            return savings
        return track.ledger

    def _check_rivals(self, track: Track) -> "str | None":
        word, fit = track.word, self._reader.fit
        track.corrected_bars = differing_bars(word.levels, fit.heights, fit.trusts)
        return HAS_RIVAL if has_near_rival(word.levels, track.corrected_bars, word.is_turned) else None
