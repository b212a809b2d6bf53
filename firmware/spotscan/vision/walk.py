"""Steps from bar to bar, both ways from a seed, following the row through perspective and curves."""

from ..viper import const
from .gauge import CONTRAST, EDGE, GAUGE_SLOTS, LINE_LENGTH, MEAN, NO_TIP, SWING, ridge, tip
from .numbers import length, zeros

_SIDE = const(24)
SLOTS = const(2 * _SIDE + 1)

UPPER = const(1)
LOWER = const(2)
BOTH = const(3)


class Walk:
    def __init__(self, view):
        self.view = view
        self.line = zeros("H", LINE_LENGTH)
        self.gauge = zeros("i", GAUGE_SLOTS)
        self.upper_x = [0] * SLOTS
        self.upper_y = [0] * SLOTS
        self.lower_x = [0] * SLOTS
        self.lower_y = [0] * SLOTS
        self.tips = bytearray(SLOTS)
        self.lengths = [0] * SLOTS

    def start(self, frame, x, y, normal_x, normal_y, pitch):
        self.frame = frame
        self.across_x = normal_x * pitch >> 12
        self.across_y = normal_y * pitch >> 12
        self.up_x = normal_y
        self.up_y = -normal_x
        self.pitch = pitch
        self.swing = self.contrast = self.bleed = 0
        self.count = 0
        self.leans = 0
        self.first = self.last = _SIDE
        if self.measure(_SIDE, x, y) == 0:
            return 0
        x = self.x
        y = self.y
        self.swing = self.contrast = 0
        self.leans = min(self.leans, 1)
        if self.measure(_SIDE, x, y) != BOTH:
            return 0
        return self.lengths[_SIDE]

    def finish(self):
        x = self.x
        y = self.y
        self.count = 1
        self.remember()
        self.last = self.run(1)
        (self.across_x, self.across_y, self.up_x, self.up_y, self.swing, self.contrast, self.bleed, self.count, self.leans) = self.saved
        self.across_x = -self.across_x
        self.across_y = -self.across_y
        self.x = x
        self.y = y
        self.first = self.run(-1)

    def remember(self):
        self.saved = (self.across_x, self.across_y, self.up_x, self.up_y, self.swing, self.contrast, self.bleed, self.count, self.leans)

    def run(self, direction):
        slot = last = _SIDE
        while 0 < slot < SLOTS - 1:
            slot += direction
            gap = (slot - last) * direction
            if gap > 3 or (gap > 2 and self.count < 2):
                break
            x = self.x + gap * self.across_x
            y = self.y + gap * self.across_y
            self.pitch = abs(self.across_x * self.up_y - self.across_y * self.up_x) >> 12
            if self.pitch < 400:
                break
            tips = self.measure(slot, x, y)
            if not tips and self.count < 4:
                for side in (3, -3):
                    tips = self.measure(slot, x + (side * self.up_x * self.pitch >> 14), y + (side * self.up_y * self.pitch >> 14))
                    if tips:
                        break
            if not tips:
                continue
            self.follow(x, y, gap, tips)
            last = slot
            if direction > 0 and self.count <= 4:
                self.remember()
        return last

    def follow(self, x, y, gap, tips):
        self.count = count = self.count + 1
        # The miss, split into parts along the bars and square to them.
        along = (self.x - x) * self.up_x + (self.y - y) * self.up_y >> 12
        square = (self.y - y) * self.up_x - (self.x - x) * self.up_y >> 12
        if tips != BOTH:
            along = 0
        elif count > 3:
            limit = self.pitch >> (2 if count > 5 else 1)
            along = max(-limit, min(limit, along))
        place = 16 if count < 3 else 13 if count < 5 else 10
        pace = 16 if count < 3 else 8 if count < 5 else 4
        self.x = x + ((along * place * self.up_x - square * 13 * self.up_y) >> 16)
        self.y = y + ((along * place * self.up_y + square * 13 * self.up_x) >> 16)
        self.across_x += ((along * pace * self.up_x - square * 6 * self.up_y) >> 16) // gap
        self.across_y += ((along * pace * self.up_y + square * 6 * self.up_x) >> 16) // gap

    def measure(self, slot, x, y):
        line = self.line
        gauge = self.gauge
        frame = self.frame
        view = self.view
        pitch = self.pitch
        self.tips[slot] = 0
        square_x = -self.up_y * pitch >> 12
        square_y = self.up_x * pitch >> 12
        offset = ridge(line, gauge, frame, view, x, y, self.across_x, self.across_y)
        swing = gauge[SWING]
        if abs(offset) > 85 or swing * 4 < self.swing or swing < 20:
            return 0
        x += offset * self.across_x >> 8
        y += offset * self.across_y >> 8
        mean = gauge[MEAN]
        floor = mean - self.bleed
        step = max(pitch // 5, 170)
        step_x = self.up_x * step + 2048 >> 12
        step_y = self.up_y * step + 2048 >> 12
        limit = 6 * pitch // step + 4
        least = max(swing, self.contrast // 3)
        tips = contrast = edge = 0
        upper = tip(line, gauge, frame, view, x, y, step_x, step_y, floor, limit)
        if upper != NO_TIP and gauge[CONTRAST] >= least:
            tips = UPPER
            contrast = gauge[CONTRAST]
            edge = gauge[EDGE]
        lower = tip(line, gauge, frame, view, x, y, -step_x, -step_y, floor, limit)
        if lower != NO_TIP and gauge[CONTRAST] >= least:
            tips |= LOWER
            contrast += gauge[CONTRAST]
            edge += gauge[EDGE]
        if not tips:
            return 0
        if tips == UPPER:
            lower = upper
        elif tips == LOWER:
            upper = lower
        size = (upper + lower) * step >> 8
        if 3 * size < pitch:
            return 0
        self.upper_x[slot] = x + (upper * step_x >> 8)
        self.upper_y[slot] = y + (upper * step_y >> 8)
        self.lower_x[slot] = x - (lower * step_x >> 8)
        self.lower_y[slot] = y - (lower * step_y >> 8)
        self.tips[slot] = tips
        self.lengths[slot] = size
        self.x = x = self.upper_x[slot] + self.lower_x[slot] >> 1
        self.y = y = self.upper_y[slot] + self.lower_y[slot] >> 1
        if tips == BOTH:
            contrast >>= 1
            if self.contrast:
                self.swing += swing - self.swing >> 1
                self.contrast += contrast - self.contrast >> 1
                self.bleed += mean - (edge >> 1) - self.bleed >> 2
            else:
                self.swing = swing
                self.contrast = contrast
                self.bleed = mean - (edge >> 1)
        reach = (size >> 1) - (pitch >> 1)
        if 2 * reach > pitch:
            reach_x = self.up_x * reach >> 12
            reach_y = self.up_y * reach >> 12
            above = ridge(line, gauge, frame, view, x + reach_x, y + reach_y, square_x, square_y)
            below = ridge(line, gauge, frame, view, x - reach_x, y - reach_y, square_x, square_y)
            if abs(above) < 100 and abs(below) < 100:
                self.leans += 1
                # Long bars show their lean best.
                turn = (above - below) * pitch * 8 // (reach + (pitch * min(self.leans - 1, 3) >> 1))
                up_x = self.up_x - (turn * self.up_y >> 12)
                up_y = self.up_y + (turn * self.up_x >> 12)
                size = length(up_x, up_y)
                self.up_x = (up_x << 12) // size
                self.up_y = (up_y << 12) // size
        return tips
