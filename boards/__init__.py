"""Camera drivers, and the tables of boards and sensors."""

from .chosen import ABSENT_FEATURES, FEATURES, MODEL

TYPE_CHECKING = False

if TYPE_CHECKING:
    from spotscan.device.board import Board


def open_board() -> "Board":
    """The driver for the model that this install was made for. The other drivers are not installed."""
    driver = __import__(__name__ + "." + MODEL["driver"], None, None, ["Driver"])
    board: Board = driver.Driver(MODEL)
    board.features, board.absent_features = FEATURES, ABSENT_FEATURES
    return board
