from ..viper import const, micropython, ptr8, ptr16, ptr32
from .numbers import length, zeros
from .walk import BOTH, UPPER, LOWER

BARS = const(23)


@micropython.viper
def _misfit(sizes: ptr16, low: int, high: int, slope: int, bow: int) -> int:
    total = 0
    scale = (112 << 16) // (high - low)
    for bar in range(BARS):
        size = sizes[bar]
        if size:
            place = bar - 11
            height = (size + (size * (slope + bow * place) * place >> 16) - low) * scale >> 14
            if bar == 11:
                error = height - 448
            elif bar == 0 or bar == 22 or height < 0:
                error = height
            elif height > 448:
                error = height - 448
            else:
                error = (height + 32 & 63) - 32
            error *= error
            total += error if error < 500 else 500
    return total + (slope * slope >> 9) + (bow * bow >> 3)


class Heights:
    def __init__(self, walk):
        self.walk = walk
        self.sizes = zeros("H", BARS)
        self.upper = [0] * BARS
        self.lower = [0] * BARS
        self.height = [0] * BARS
        self.other = [0] * BARS
        self.trust = [0] * BARS

    def choose(self):
        walk = self.walk
        lengths = walk.lengths
        tips = walk.tips
        best = 0
        self.start = -1
        for start in range(walk.first, walk.last - 21):
            if not (tips[start] and tips[start + 11] and tips[start + 22]):
                continue
            middle = lengths[start + 11]
            ends = lengths[start] + lengths[start + 22]
            if 5 * ends > 4 * middle:
                continue
            missing = odd = 0
            for slot in range(start, start + 23):
                if not tips[slot]:
                    missing += 1
                elif 3 * lengths[slot] > 4 * middle or 4 * lengths[slot] < ends:
                    odd += 1
            if missing > 3:
                continue
            score = 1000 - 64 * ends // middle - 16 * missing - 8 * odd
            if score > best:
                best = score
                self.start = start
        return best > 0

    def measure(self):
        walk = self.walk
        start = self.start
        def centre(slot):
            return walk.upper_x[slot] + walk.lower_x[slot] >> 1, walk.upper_y[slot] + walk.lower_y[slot] >> 1
        x0, y0 = centre(start)
        x1, y1 = centre(start + 11)
        x2, y2 = centre(start + 22)
        self.ends = (x0, y0, x2, y2)
        span = length(x2 - x0, y2 - y0)
        ux = (x2 - x0 << 12) // span
        uy = (y2 - y0 << 12) // span
        near = (x1 - x0) * ux + (y1 - y0) * uy >> 12
        lean = ((2 * near - span) << 12) // span
        upper = self.upper
        lower = self.lower
        tips = walk.tips
        for bar in range(BARS):
            slot = start + bar
            if tips[slot]:
                upper[bar] = (walk.upper_x[slot] - x0) * uy - (walk.upper_y[slot] - y0) * ux >> 12
                lower[bar] = (walk.lower_x[slot] - x0) * uy - (walk.lower_y[slot] - y0) * ux >> 12
        tall = upper[11] - lower[11]
        if tall < 256:
            return False
        a = b = c = 0
        clip = tall // 6
        for _ in range(6):
            s0 = s1 = s2 = 0
            for bar in range(BARS):
                if tips[start + bar] == BOTH:
                    t = bar - 11
                    q = t * t - 44
                    r = upper[bar] + lower[bar] - a - (b * t + c * q >> 6)
                    r = max(-clip, min(clip, r))
                    s0 += r
                    s1 += r * t
                    s2 += r * q
            a += s0 // 22
            b += s1 * 64 // 1000
            c += s2 * 64 // 35000
            clip = max(clip * 2 // 3, tall // 24)
        sizes = self.sizes
        raw = []
        for bar in range(BARS):
            t = bar - 11
            kind = tips[start + bar]
            axis = a + (b * t + c * (t * t - 44) >> 6)
            first = 2 * upper[bar] - axis
            second = axis - 2 * lower[bar]
            if kind == UPPER:
                second = first
            elif kind == LOWER:
                first = second
            gain = 4096 + lean * t // 11
            first = first * gain // tall
            second = second * gain // tall
            raw.append((first, second))
            sizes[bar] = max(1, min(8000, first + second >> 1)) if kind and abs(first - second) < 480 else 0
        low = (min(raw[0]) + min(raw[22]) >> 1) if not (sizes[0] and sizes[22]) else sizes[0] + sizes[22] >> 1
        high = sizes[11] or min(raw[11])
        if low < 0 or 2 * low > high or high < 1500 or high > 6000:
            return False
        p = [low, high, 0, 0]
        best = _misfit(sizes, *p)
        if best > 1000:
            for slope in range(-400, 401, 200):
                for bow in (-40, -20, 0, 20, 40):
                    for dh in (-160, 0, 160):
                        m = _misfit(sizes, low, high + dh, slope, bow)
                        if m < best:
                            best = m
                            p = [low, high + dh, slope, bow]
        for steps in ((80, 80, 100, 10), (50, 40, 50, 6), (25, 20, 25, 3)):
            for k in range(4):
                centre = p[k]
                keep = centre
                for v in (centre - steps[k], centre + steps[k]):
                    p[k] = v
                    m = _misfit(sizes, *p)
                    if m < best:
                        best = m
                        keep = v
                p[k] = keep
        self.misfit = best
        low, high, slope, bow = p
        self.p = p
        def level(size, t):
            size = max(0, min(8000, size))
            return max(-64, min(191, ((size + (size * (slope + bow * t) * t >> 16) - low) * 224 // (high - low) + 1) >> 1))
        for bar in range(BARS):
            t = bar - 11
            kind = tips[start + bar]
            if not kind:
                self.trust[bar] = self.height[bar] = self.other[bar] = 0
            elif sizes[bar]:
                self.height[bar] = self.other[bar] = level(sizes[bar], t)
                self.trust[bar] = 16 if kind == BOTH else 6
            else:
                self.height[bar] = level(min(raw[bar]), t)
                self.other[bar] = level(max(raw[bar]), t)
                self.trust[bar] = 6
        return True
