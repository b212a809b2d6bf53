"""Measures one bar: where its ridge runs, and where it ends."""

from ..viper import const, micropython, ptr8, ptr16, ptr32
from .sampling import sample

# The slots of a gauge. Levels are in 16ths of a gray level.
SWING = const(0)  # half the way from the ridge's crest to its troughs
MEAN = const(1)  # halfway between them
CONTRAST = const(2)  # from ink to ground, at a tip
EDGE = const(3)  # halfway between them
GAUGE_SLOTS = const(4)

LINE_LENGTH = const(96)
NO_TIP = const(-1)


@micropython.viper
def ridge(line: ptr16, gauge: ptr32, frame: ptr8, view: ptr32, x: int, y: int, across_x: int, across_y: int) -> int:
    """How far the nearest crest is from a point, in 256ths of `across`, which spans one pitch.

    It is the phase of one period centred on the point. Sets SWING and MEAN.
    """
    step_x = across_x * 43 + 128 >> 8
    step_y = across_y * 43 + 128 >> 8
    sample(x - 3 * step_x, y - 3 * step_y, step_x, step_y, frame, view, line, 0, 7, 0)
    cosine = 2 * line[3] + line[2] + line[4] - line[1] - line[5] - line[0] - line[6]
    # The outermost pair cancels any slope in the lighting.
    sine = (line[4] + line[5] - line[6] - line[2] - line[1] + line[0]) * 111 >> 6
    gauge[MEAN] = (line[1] + line[2] + line[3] + line[4] + line[5] + (line[0] + line[6] >> 1)) * 43 >> 8
    along = cosine if cosine > 0 else 0 - cosine
    aside = sine if sine > 0 else 0 - sine
    gauge[SWING] = (8 * along + 3 * aside if along > aside else 8 * aside + 3 * along) * 21 >> 10
    phase = 64 * aside // (along + aside + 1)  # within 4 degrees of the arctangent
    if cosine < 0:
        phase = 128 - phase
    return phase if sine > 0 else 0 - phase


@micropython.viper
def tip(line: ptr16, gauge: ptr32, frame: ptr8, view: ptr32, x: int, y: int, step_x: int, step_y: int, floor: int, limit: int) -> int:
    """How far ink runs on from a point, in 256ths of a step; NO_TIP if past `limit` steps.

    `floor` only has to lie between ink and ground: the edge is placed halfway between the levels that are
    found on each side of it. Sets CONTRAST and EDGE.
    """
    end = int(sample(x - 2 * step_x, y - 2 * step_y, step_x, step_y, frame, view, line, 0, 2, 0))
    end = int(sample(x, y, step_x, step_y, frame, view, line, 2, limit + 2, floor))
    if end == limit + 2:
        return NO_TIP
    index = end - 3  # the first sample under the floor
    ground = line[index + 1] + line[index + 2] >> 1
    ink = line[index - 2]
    if index > 4:
        ink = ink + line[index - 3] >> 1
    if line[index - 1] > ink:
        ink = ink + line[index - 1] >> 1
    if line[index + 2] > line[index + 1]:
        ground = ground + line[index + 1] >> 1
    if ink <= ground:
        return NO_TIP
    edge = ink + ground >> 1
    gauge[CONTRAST] = ink - ground
    gauge[EDGE] = edge
    while index < end - 1 and line[index] > edge:
        index += 1
    while index > 1 and line[index - 1] <= edge:
        index -= 1
    fall = line[index - 1] - line[index]
    if fall <= 0 or index < 3:
        return 0
    return 256 * (index - 3) + 256 * (line[index - 1] - edge) // fall
