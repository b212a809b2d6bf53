"""The official card, in its own units: 400 wide and 100 high, with y pointing down."""

CARD_WIDTH = 400.0
CARD_HEIGHT = 100.0
AXIS_Y = CARD_HEIGHT / 2  # every bar, and the logo, is centred on this line

LOGO_X = 50.0
LOGO_RADIUS = 30.0

BAR_COUNT = 23
REFERENCE_BARS = (0, 11, 22)  # levels 0, 7 and 0 in every code
TOP_LEVEL = 7

FIRST_BAR_X = 103.355
PITCH = 12.4222
BAR_WIDTH = 6.71  # the ends are semicircles, which count towards the height
SHORTEST_BAR = 11.0
HEIGHT_PER_LEVEL = 7.0


def bar_x(index: float) -> float:
    """The centre of a bar, counted from 0 at the logo's end."""
    return FIRST_BAR_X + PITCH * index


def bar_height(level: float) -> float:
    """From tip to tip."""
    return SHORTEST_BAR + HEIGHT_PER_LEVEL * level
