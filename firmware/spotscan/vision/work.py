"""The work budget, which bounds the time that a frame takes, and the price of each step.

Work is counted in hundreds of Cortex-M7 instructions, and each step is charged at its measured cost.
"""

from ..viper import const
from .arithmetic import zeros

# What may be spent, for a frame of 320x240. A larger frame gets its `work_share` of each.
_FRAME_WORK = const(79000)
_WORK_AFTER_READ = const(45000)  # by a Scanner, on further codes; half as much for each further 320x240
# A Tracker's searches live on a credit that each frame adds to.
CREDIT_A_FRAME = const(27500)
MOST_CREDIT = const(38000)
LEAST_SEARCH_WORK = const(8000)

# The prices of finding bars.
CELL_WORK = const(14)  # to score a cell that has a direction
ANCHOR_WORK = const(600)
PITCH_WORK = const(900)
WALK_WORK = const(650)
STRIP_WORK = const(36)  # with its callers' arithmetic
ROW_WORK = const(8)  # and 2.5 for each further pair of bilinear samples
FRAMING_WORK = const(60)
OUTLINE_WORK = const(1100)
RULE_OUT_WORK = const(750)  # to take the anchors in a band out of the search

# The prices of reading them.
FITTING_WORK = const(1200)  # for each try at a scale
CLEAN_WORK = const(1100)
CORRECTION_WORK = const(3500)  # in one direction
NODE_WORK = const(3)
LOGO_WORK = const(2500)
REPORT_WORK = const(3000)  # most of it is finding room on the heap
WORK_TO_CALIBRATE = const(2000)  # with less left, no outline is measured
WORK_FOR_A_SEARCH = const(12000)  # with less, a survey would leave too little for one walk
WORK_FOR_A_SILHOUETTE = const(30000)  # with less, none is sought or followed

# The prices of tracking.
TRACKING_WORK = const(10500)  # the watch for change, a faint look, and what the last steps may overrun by
MATCHING_WORK = const(1800)

CAMERA_SHARE = const(16)  # that of a 320x240 frame


def work_share(width: int, height: int, effort: int) -> int:
    """In 16ths of what a 320x240 frame gets. Each further one gets 12, which pays for the coarser scales."""
    return effort * max(CAMERA_SHARE, 4 + width * height // 6400)


class WorkBudget:
    """The work that one frame has left. Viper kernels charge the one item of `balance` themselves."""

    def __init__(self, share: int) -> None:
        self.share = share
        self.balance = zeros("i", 1)
        self._withheld = 0

    def scaled(self, amount: int) -> int:
        """An amount for a 320x240 frame, at this budget's share."""
        return amount * self.share // CAMERA_SHARE

    def refill(self) -> None:
        self.balance[0] = self.scaled(_FRAME_WORK)
        self._withheld = 0

    def left(self) -> int:
        return self.balance[0]

    def spend(self, work: int) -> int:
        """Returns what is left, which is never negative."""
        work = self.balance[0] - work
        self.balance[0] = work = work if work > 0 else 0
        return work

    def ensure(self, work: int) -> None:
        """Lets a step that must not be cut short overrun the budget."""
        if self.balance[0] < work:
            self.balance[0] = work

    def ration_after_read(self) -> None:
        """Withholds what is more than one further code is worth. The next read releases it again."""
        total = self.balance[0] + self._withheld
        self.balance[0] = min(total, (_WORK_AFTER_READ + self.scaled(_WORK_AFTER_READ)) // 2)
        self._withheld = total - self.balance[0]
