"""Reads a still picture by the silhouettes that a Tracker seeks over several frames."""

from collections.abc import Sequence

from spotscan import Scanner
from spotscan.reading import Read, with_read

_SURVEYS = 4  # after which every scale has had its turn


class SilhouetteScanner(Scanner):
    """For codes whose gaps are filled by blur or by side walls. Each survey gets a frame's work."""

    def _read_all(self) -> Sequence[Read]:
        pipeline = self.pipeline
        pipeline.load_silhouette()
        self._allowance.clear()
        reads: tuple[Read, ...] = ()
        for _ in range(_SURVEYS):
            pipeline.work.refill()
            pipeline.survey_silhouettes()
            while outline := pipeline.next_outline(0):
                reads = with_read(reads, self._read(outline))
        return reads
