"""Decides in which frames of a video the whole view is searched, in what way, and for how long."""

from ..viper import const
from .change import ChangeWatch
from .orientation import FAINT_LOOK, GLANCE, PLAIN_LOOK, WIDE_LOOK
from .pipeline import Pipeline
from .work import CAMERA_SHARE, CREDIT_A_FRAME, LEAST_SEARCH_WORK, MOST_CREDIT, WORK_FOR_A_SILHOUETTE

_AWAKE_FRAMES = const(3)  # searched after each change of view
_REST_PERIOD = const(5)  # then one frame in this many is searched, in case a change went unnoticed
_END_OF_REST = const(_AWAKE_FRAMES + _REST_PERIOD - 1)
_HUNT_PERIOD = const(3)  # while a code is being read, one frame in this many is searched for another

# What one search leaves untried, the next one tries sooner, since it remembers which anchors failed.
MEMORY = const(14)  # 16ths a frame
_LOOKS = (GLANCE, WIDE_LOOK, FAINT_LOOK, PLAIN_LOOK, PLAIN_LOOK)  # after the first, they take turns
_SILHOUETTE_PERIOD = const(5)  # one search in this many starts with a look for silhouettes
_SEARCH_WAIT = const(3)  # and this many hunts with a lens that is in focus count as one search


class SearchSchedule:
    """Each frame's calls lie between `begin_frame` and `end_frame`.

    `has_changed` compares the view with the frames before. `is_awake` says that it has changed of late, or
    that it is time for a look in case it has.
    """

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._watch = ChangeWatch(pipeline.width, pipeline.height)
        self.reset()

    def reset(self) -> None:
        self._watch.reset()
        self.is_awake = self.has_changed = True
        self._still_frames = self._frames_to_hunt = self._memory = self._work_at_start = 0
        self._credit = MOST_CREDIT
        self._restart_looks()

    def _restart_looks(self) -> None:
        self._next_look = 0  # an index into _LOOKS
        self._silhouette_wait = _AWAKE_FRAMES * _SEARCH_WAIT

    def begin_frame(self) -> None:
        self.has_changed = self._watch.has_changed(self._pipeline.sampler.frame)
        if self.has_changed:
            if self._still_frames >= _AWAKE_FRAMES:
                self._restart_looks()  # a card that is now held up will most likely be a clear one
            self._still_frames = 0
        self.is_awake = self._still_frames < _AWAKE_FRAMES or self._still_frames == _END_OF_REST
        self._credit = min(self._credit + CREDIT_A_FRAME, MOST_CREDIT)

    def is_search_due(self, has_reads: bool) -> bool:
        """Asked once a frame, when the known prints have been followed."""
        self._frames_to_hunt = self._frames_to_hunt - 1 if has_reads and self._frames_to_hunt else 0
        return self.is_awake and not self._frames_to_hunt

    def is_silhouette_due(self, is_hunt: bool) -> bool:
        """Asked once a search. Beside a code whose bars were just walked, the lens is in focus."""
        is_in_focus = is_hunt and not self._pipeline.chain.is_silhouette
        self._silhouette_wait = max(0, self._silhouette_wait - (1 if is_in_focus else _SEARCH_WAIT))
        if self._silhouette_wait > 0 or self._pipeline.work.left() < WORK_FOR_A_SILHOUETTE:
            return False
        self._silhouette_wait = _SILHOUETTE_PERIOD * _SEARCH_WAIT
        return True

    def survey(self, is_reading: bool) -> None:
        """Has the pipeline find anchors. `is_reading` says that a code was read a moment ago."""
        look = _LOOKS[self._next_look]
        # A bold card that has just moved, or that joins another, must not wait for the next look.
        if (look == GLANCE and self._still_frames) or (look == FAINT_LOOK and is_reading):
            look = PLAIN_LOOK
        self._pipeline.survey(self._memory, look)
        self._memory = MEMORY
        self._next_look = (self._next_look % (len(_LOOKS) - 1)) + 1

    def begin_search(self) -> int:
        """Returns the work that the search must leave unspent."""
        work = self._pipeline.work
        self._work_at_start = work.left()
        return max(0, work.left() - work.scaled(max(self._credit, LEAST_SEARCH_WORK)))

    def end_search(self, was_vain_hunt: bool) -> None:
        """A hunt is a search beside a code that is being read. One that finds another is repeated at once."""
        if was_vain_hunt:
            self._frames_to_hunt = _HUNT_PERIOD
        work = self._pipeline.work
        spent = (self._work_at_start - work.left()) * CAMERA_SHARE // work.share
        self._credit = max(self._credit - spent, -CREDIT_A_FRAME)

    def end_frame(self) -> None:
        """A scan that runs out of memory does not get here, and so does not count as a look."""
        self._still_frames = self._still_frames + 1 if self._still_frames < _END_OF_REST else _AWAKE_FRAMES
