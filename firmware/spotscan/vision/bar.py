"""Measures one bar: where its ridge runs, where it ends, and how it leans.

A lean is in 1024ths of u per v. Buffers go from kernel to kernel as objects, since a pointer passed as an
argument becomes a big integer on the heap.
"""

from ..viper import TYPE_CHECKING, const, micropython, ptr16, ptr32
from .sampling import sample

if TYPE_CHECKING:
    from ..viper import object

# What was found of a bar is a sum of these, or 0 for no bar.
_TOP_FOUND = const(1)
_BOTTOM_FOUND = const(2)
BOTH_FOUND = const(3)
_FAINT = const(4)

STEEPEST = const(1024)  # the greatest lean, and so what is added to store one

# The slots of a profile, in 16ths of a gray level. First, of the latest ridge and tip:
_SWING = const(0)  # half the way from crest to trough
_MEAN = const(1)
_CONTRAST = const(2)  # from ink to background
_EDGE = const(3)  # halfway between them
# Then what the last few bars were like, all zero before the first:
_USUAL_SWING = const(4)
_USUAL_CONTRAST = const(5)
_BLEED = const(6)  # how far a ridge's mean lies above its tips' edge, as blur fills the gaps; plus _ZERO
_LEANS_SEEN = const(7)
PROFILE_SLOTS = const(8)

_ZERO = const(8192)  # added to a level that may be negative, to store it
_NOTHING = const(-1)

_ONE_SIXTH = const(43)  # in 256ths
_ROOT_THREE = const(111)  # in 64ths
_ONE_48TH = const(21)  # in 1024ths

_LEAST_SWING = const(20)
# How far a ridge may be from where it is looked for, in 256ths of a pitch.
_ON_COURSE = const(85)
_CENTRED = const(40)
_ASTRAY = const(100)

_SHORTEST_STEP = const(170)  # steps finer than two thirds of a pixel add nothing
# Half a bar is at most 2.4 pitches long seen square on, but far more round the side of a cup. The wider
# limit waits until a chain has shown a few bars, or every stripe would be followed that far.
_LONGEST_AT_FIRST = const(6)
_LONGEST = const(10)


@micropython.viper
def _find_crest(sampler: object, profile: ptr32, u: int, v: int, span_u: int, span_v: int) -> int:
    """How far the nearest crest is from a point, in 256ths of a span of one pitch. Sets _SWING and _MEAN.

    It is the phase of one bin of a six-point DFT, over one period centred on the point.
    """
    span_u = (span_u * _ONE_SIXTH + 128) >> 8
    span_v = (span_v * _ONE_SIXTH + 128) >> 8
    sample(u - 3 * span_u, v - 3 * span_v, span_u, span_v, sampler, 0, 7, 0)
    line = ptr16(sampler.line)
    cosine = 2 * line[3] + line[2] + line[4] - line[1] - line[5] - line[0] - line[6]
    # The outermost pair cancels any slope in the lighting.
    sine = ((line[4] + line[5] - line[6] - line[2] - line[1] + line[0]) * _ROOT_THREE) >> 6
    profile[_MEAN] = (
        (line[1] + line[2] + line[3] + line[4] + line[5] + ((line[0] + line[6]) >> 1)) * _ONE_SIXTH
    ) >> 8
    along = cosine if cosine > 0 else 0 - cosine
    aside = sine if sine > 0 else 0 - sine
    profile[_SWING] = ((3 * (along + aside) + 5 * (along if along > aside else aside)) * _ONE_48TH) >> 10
    phase = 64 * aside // (along + aside + 1)  # within 4 degrees of the arctangent
    if cosine < 0:
        phase = 128 - phase
    return phase if sine > 0 else 0 - phase


@micropython.viper
def _sample_relief(
    u: int, v: int, step_u: int, step_v: int, sampler: object, gap: int, stop: int, floor: int
) -> int:
    """Like `sample`, but of how far the line stands above the gaps beside it, plus _ZERO.

    A shadow or a backdrop changes bar and gaps alike, and so drops out.
    """
    line = ptr16(sampler.line)
    end = 5
    for index in range(stop):
        sample(u - gap, v, gap, 0, sampler, index, index + 3, 0)
        line[index] = _ZERO + line[index + 1] - ((line[index] + line[index + 2]) >> 1)
        if line[index] >= floor:
            end = index + 4
        elif index + 1 == end:
            return end
        u += step_u
        v += step_v
    return stop


@micropython.viper
def _find_edge(line: ptr16, profile: ptr32, end: int) -> int:
    """Where a line falls from ink to background, in 256ths of a step past its third sample; or _NOTHING.

    Its last three samples are under a rough floor. The edge is put halfway between the levels found on
    each side of them. Sets _CONTRAST and _EDGE.
    """
    index = end - 3
    if index < 2:
        return _NOTHING
    ink = line[index - 2]
    if index > 4:
        ink = (ink + line[index - 3]) >> 1
    if line[index - 1] > ink:
        ink = (ink + line[index - 1]) >> 1
    background = (line[index + 1] + line[index + 2]) >> 1
    if line[index + 2] > line[index + 1]:  # something else may begin here
        background = (background + line[index + 1]) >> 1
    if ink <= background:
        return _NOTHING
    edge = (ink + background) >> 1
    profile[_CONTRAST] = ink - background
    profile[_EDGE] = edge
    while index < end - 1 and line[index] > edge:
        index += 1
    while index > 2 and line[index - 1] <= edge:
        index -= 1
    fall = line[index - 1] - line[index]
    if fall <= 0 or index < 3:
        return 0
    return 256 * (index - 3) + (256 * (line[index - 1] - edge) // fall if line[index] <= edge else 256)


@micropython.viper
def _learn(profile: ptr32, swing: int, contrast: int, bleed: int) -> int:
    """Takes a whole bar into what is usual, and returns _FAINT if it fell well short of that."""
    usual = profile[_USUAL_CONTRAST]
    if usual:
        swing = (swing + profile[_USUAL_SWING]) >> 1
        bleed = (bleed + 3 * (profile[_BLEED] - _ZERO)) >> 2
    profile[_USUAL_SWING] = swing
    profile[_USUAL_CONTRAST] = (contrast + usual) >> 1 if usual else contrast
    profile[_BLEED] = bleed + _ZERO
    return _FAINT if 2 * contrast < usual else 0


@micropython.viper
def _measure_lean(sampler: object, slots: object, u: int, v: int, reach: int, pitch: int, lean: int) -> int:
    """A better lean, plus STEEPEST, from the ridge at `reach` on each side of a bar's centre.

    Returns _NOTHING if there is no ridge at either place, for then this is a gap and not a bar.
    """
    profile = ptr32(slots)
    least = profile[_SWING] >> 2
    seen = profile[_LEANS_SEEN]
    profile[_LEANS_SEEN] = seen + 1 if seen < 3 else seen
    above = int(_find_crest(sampler, slots, u + ((reach * lean) >> 10), v + reach, pitch, 0))
    swing = profile[_SWING]
    below = int(_find_crest(sampler, slots, u - ((reach * lean) >> 10), v - reach, pitch, 0))
    if swing < least and profile[_SWING] < least:
        return _NOTHING
    if swing >= least and profile[_SWING] >= least and above * above + below * below < 2 * _ASTRAY * _ASTRAY:
        # A short bar says little against what earlier ones have said.
        lean += (above - below) * pitch * 2 // (reach + ((pitch * seen) >> 1))
    return 0 if lean < 0 - STEEPEST else lean + STEEPEST if lean < STEEPEST else 2 * STEEPEST


@micropython.viper
def _measure_tips(
    chain: object, slots: object, slot: int, u: int, v: int, pitch: int, lean: int, gap: int
) -> int:
    """Follows the latest ridge both ways from (u, v), and writes the bar to a slot of the chain."""
    sampler = chain.sampler
    profile = ptr32(slots)
    swing = profile[_SWING]
    least = profile[_USUAL_CONTRAST] // 3
    floor = profile[_MEAN] - profile[_BLEED] + _ZERO if least else profile[_MEAN]
    least = least if least > swing else swing
    if gap:
        floor = _ZERO + ((3 * swing) >> 2)
        least = swing >> 1
    step = pitch >> 2 if pitch > 4 * _SHORTEST_STEP else _SHORTEST_STEP
    stop = (_LONGEST if profile[_LEANS_SEEN] > 2 else _LONGEST_AT_FIRST) * pitch // step + 6
    found = contrast = edge = size = shift = 0
    for side in range(_TOP_FOUND, _BOTTOM_FOUND + 1):
        step_u = (step * lean + 512) >> 10
        if gap:
            end = int(_sample_relief(u - 2 * step_u, v - 2 * step, step_u, step, sampler, gap, stop, floor))
        else:
            end = int(sample(u - 2 * step_u, v - 2 * step, step_u, step, sampler, 0, stop, floor))
        reach = int(_find_edge(sampler.line, slots, end)) if end < stop else _NOTHING
        if reach != _NOTHING and profile[_CONTRAST] >= least:
            found |= side
            contrast += profile[_CONTRAST]
            edge += profile[_EDGE]
            shift += (reach * step) >> 9
            size += (reach * (step if step > 0 else 0 - step)) >> 8
        step = 0 - step
    if found == BOTH_FOUND:
        found |= int(_learn(slots, swing, contrast >> 1, 0 if gap else profile[_MEAN] - (edge >> 1)))
    else:  # a lone tip is mirrored
        size *= 2
        shift = 0
    if 3 * size < pitch:
        return 0
    u += (shift * lean) >> 10
    v += shift
    if size > 2 * pitch:
        lean = int(_measure_lean(sampler, slots, u, v, (size - pitch) >> 1, pitch, lean))
        if lean == _NOTHING:
            return 0
    else:
        lean += STEEPEST
    ptr32(chain.us)[slot] = u
    ptr32(chain.vs)[slot] = v
    ptr32(chain.sizes)[slot] = size
    ptr32(chain.leans)[slot] = lean
    return found


@micropython.viper
def measure_bar(chain: object, slot: int, u: int, v: int, pitch: int, rise: int, lean: int, gap: int) -> int:
    """Looks for a bar through (u, v), writes it to a slot of the chain, and returns what was found of it.

    The next bar is expected `pitch` away square to this one, and `rise` away along it. With a `gap`, the
    tips are found against the background that far to each side, which costs more and ignores shadows.
    """
    slots = chain.profile
    profile = ptr32(slots)
    span_u = pitch + ((rise * lean) >> 10)
    limit = _ON_COURSE
    while True:
        offset = int(_find_crest(chain.sampler, slots, u, v, span_u, rise))
        u += (offset * span_u) >> 8
        v += (offset * rise) >> 8
        if profile[_SWING] < _LEAST_SWING or 4 * profile[_SWING] < profile[_USUAL_SWING]:
            return 0
        if offset * offset <= limit * limit:
            return int(_measure_tips(chain, slots, slot, u, v, pitch, lean, gap))
        if limit == _CENTRED or 2 * profile[_SWING] < profile[_USUAL_SWING]:
            return 0
        # Bars that were set by hand may be out of step, so a strong ridge gets a second, closer look.
        limit = _CENTRED
