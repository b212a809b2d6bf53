"""Reads video: frame after frame in, reads out.

Each frame starts from where the last few showed a print, and the whole frame is searched only when that
could find something new. Like ZBar's video mode, it is the single-frame reader with a memory on top.
"""

from .codec.budget import Ledger
from .codec.correction import differing_bars
from .codec.rivals import has_near_rival, has_rival
from .scanner import Scanner
from .track import Track
from .viper import const
from .vision.change import ChangeWatch
from .vision.framing import FEW_MISSING
from .vision.level_fit import Heights, convert
from .vision.orientation import FAINT_LOOK, GLANCE, PLAIN_LOOK, WIDE_LOOK
from .vision.outline import Outline, Sizes

_TRACKS = const(4)
_MOST_MISSING = const(9)  # bars in one frame; a reflection hides about seven

_AWAKE_FRAMES = const(3)  # searched after each change of view
_REST_PERIOD = const(5)  # then one frame in this many is searched, in case a change went unnoticed
_END_OF_REST = const(_AWAKE_FRAMES + _REST_PERIOD - 1)
_HUNT_PERIOD = const(3)  # while a code is being read, one frame in this many is searched for another

# Searches live on a credit of work that each frame adds to. What one leaves untried, the next one tries
# sooner, since it remembers which anchors failed.
_WORK_A_FRAME = const(27500)
_MOST_CREDIT = const(38000)
_LEAST_SEARCH_WORK = const(8000)
_MEMORY = const(14)  # 16ths a frame
_LOOKS = (GLANCE, WIDE_LOOK, FAINT_LOOK, PLAIN_LOOK, PLAIN_LOOK)  # after the first, they take turns

_OVERHEAD_WORK = const(10500)  # the watch for change, a faint look, and what the last steps may overrun by
_MATCHING_WORK = const(1800)

_HAS_RIVAL = "another code could look the same"


class Tracker(Scanner):
    """Reads the frames of one camera, in the order in which they were taken."""

    _most_missing = _MOST_MISSING

    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height)
        self._tracks = [Track() for _ in range(_TRACKS)]
        self._watch = ChangeWatch(self.width, self.height)
        self._aligned = Sizes()  # the latest outline, in the order and at the scale of its track's evidence
        self._heights = Heights()
        self._is_reversed = False
        self.reset()

    def reset(self) -> None:
        """Forgets the frames so far."""
        for track in self._tracks:
            track.forget()
        self._watch.reset()
        self._followed: Track | None = None
        self._still_frames = self._frames_to_hunt = 0
        self._credit = _MOST_CREDIT
        self._memory = 0
        self._next_look = 0  # an index into _LOOKS

    def _look(self) -> None:
        self.pipeline.sampler.spend(_OVERHEAD_WORK)
        if self._watch.has_changed(self.pipeline.sampler.frame):
            if self._still_frames >= _AWAKE_FRAMES:
                self._next_look = 0  # a card that is now held up will most likely be a clear one
            self._still_frames = 0
        is_awake = self._still_frames < _AWAKE_FRAMES or self._still_frames == _END_OF_REST
        for track in self._tracks:
            track.age()
        for track in self._tracks:
            if track.is_worth_following(is_awake) and not self._is_taken(track):
                self._followed = track
                self.pipeline.follow(track.place)
        self._followed = None
        self._credit = min(self._credit + _WORK_A_FRAME, _MOST_CREDIT)
        self._frames_to_hunt = self._frames_to_hunt - 1 if self._reads and self._frames_to_hunt else 0
        if is_awake and not self._frames_to_hunt:
            self._search()
        # This comes last, so that a scan which runs out of memory does not count as a look.
        self._still_frames = self._still_frames + 1 if self._still_frames < _END_OF_REST else _AWAKE_FRAMES

    def _is_taken(self, track: Track) -> bool:
        """Whether another track has been read at this one's place."""
        for other in self._tracks:
            if other.is_reported and other.place.overlaps(track.place):
                return True
        return False

    def _search(self) -> None:
        self._survey()
        is_hunt = bool(self._reads)
        work = self.pipeline.sampler.spend(0)
        allowed = (max(self._credit, _LEAST_SEARCH_WORK) * self.pipeline.share) >> 4
        # A find is followed by another hunt at once, since there may be more.
        if not self.pipeline.find_next(max(0, work - allowed)) and is_hunt:
            self._frames_to_hunt = _HUNT_PERIOD
        work -= self.pipeline.sampler.spend(0)
        self._credit = max(self._credit - (work << 4) // self.pipeline.share, -_WORK_A_FRAME)

    def _survey(self) -> None:
        look = _LOOKS[self._next_look]
        if look == GLANCE and self._still_frames:
            look = PLAIN_LOOK
        for track in self._tracks:
            # A bold card that has just moved, or that joins this one, must not wait for the next look.
            if look == FAINT_LOOK and track.has_word and track.unseen <= 1:
                look = PLAIN_LOOK
        self.pipeline.survey(self._memory, look)
        self._memory = _MEMORY
        self._next_look = (self._next_look % (len(_LOOKS) - 1)) + 1
        for track in self._tracks:
            if track.sightings and not track.unseen:
                self.pipeline.rule_out(track.place)

    def _accept(self, outline: Outline) -> bool:
        self.pipeline.sampler.spend(_MATCHING_WORK)
        track = self._track_of(outline) or self._new_track(outline)
        return self._add_sighting(track, outline) if track else False

    def _add_sighting(self, track: Track, outline: Outline) -> bool:
        track.evidence.add(self._aligned)
        track.note_sighting()
        if track.is_reported:
            return False
        track.place.move_to(outline.chain, outline.start)
        track.is_reported = self._calibrate(track.evidence) and self._read(track)
        track.misfit = self.fit.misfit
        return track.is_reported

    def _read(self, track: Track) -> bool:
        convert(self.fit, self._aligned, self._heights)
        # The bars alone never confirm a word that is valid both ways: it needs its logo in every frame.
        refusal = None if self._is_confirmed(track) and not track.word.is_two_way else self._decode(track)
        self.pipeline.tell("decode", refusal)
        if not refusal:
            self._report(track.word, self._is_reversed, self._differing_bars(track))
        return not refusal

    def _track_of(self, outline: Outline) -> "Track | None":
        """The track of the print that an outline shows, with the outline aligned to it."""
        if self._followed and self._is_same_print(self._followed, outline):
            return self._followed
        for track in self._tracks:
            if self._is_same_print(track, outline):
                return track
        return None

    def _new_track(self, outline: Outline) -> "Track | None":
        # Lettering often passes for part of a code, but seldom on even levels.
        if outline.missing > FEW_MISSING and not (self._calibrate(outline) and self.fit.is_good()):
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
        if track.is_reported:
            self.pipeline.band.take_code(outline.chain, outline.start)
            if not track.place.overlaps(self.pipeline.band):
                return False  # at best, it is a second print of the same code
        turned = track.evidence.likeness(outline, self._aligned, True)
        straight = track.evidence.likeness(outline, self._aligned, False)
        self._is_reversed = turned > straight
        if self._is_reversed:
            track.evidence.likeness(outline, self._aligned, True)
        return bool(turned or straight)

    def _differing_bars(self, track: Track) -> int:
        bars: int = differing_bars(track.word.levels, self._heights.heights, self._heights.trusts)
        return bars

    def _is_confirmed(self, track: Track) -> bool:
        """Whether the bars of this very frame that agree with the track's word fit no other word."""
        return track.has_word and not has_rival(self._differing_bars(track), track.word.is_turned)

    def _decode(self, track: Track) -> "str | None":
        refusal = None
        if not self._find_clean(self._budget(track, False)):
            if abs(track.logo_votes) < 2:
                track.logo_votes += self._logo_side(self._is_reversed)
            refusal = self._correct(self._budget(track, True), track.logo_votes)
        if refusal:
            return refusal
        track.has_word = False  # until the new one is whole, which takes memory
        refusal = self._take(track.word, self._is_reversed) or self._check_rivals(track)
        track.has_word = not refusal
        return refusal or (None if self._is_confirmed(track) else _HAS_RIVAL)

    def _budget(self, track: Track, is_correcting: bool) -> Ledger:
        track.ledger.limit = track.guesses(self.fit.is_good(), is_correcting)
        for other in self._tracks:
            if other is not track and track.shares_print_with(other):
                track.ledger.limit -= other.ledger.spent
        return track.ledger

    def _check_rivals(self, track: Track) -> "str | None":
        word = track.word
        corrected = differing_bars(word.levels, self.fit.heights, self.fit.trusts)
        return _HAS_RIVAL if corrected and has_near_rival(word.levels, corrected, word.is_turned) else None
