"""Joins vision and codec: a frame in, reads out."""

from .codec.costs import reverse, weigh
from .codec.decoder import Decoder
from .vision.heights import Heights
from .vision.locate import Locator
from .vision.numbers import length
from .vision.probe import Probe
from .vision.sampling import FLIP, WHITE, new_view
from .vision.walk import Walk


class Read:
    def __init__(self, ref, ends, corrected):
        self.ref = ref
        self.ends = ends
        self.x = ends[0][0] + ends[1][0] >> 1
        self.y = ends[0][1] + ends[1][1] >> 1
        self.corrected = corrected


class Scanner:
    def __init__(self, width, height, effort=1):
        self.observer = None
        self._pixels = width * height
        self._effort = effort
        self._locators = [Locator(width, height, 1)]
        self._view = new_view(width, height)
        self._probe = Probe(self._view)
        self._walk = Walk(self._view)
        self._heights = Heights(self._walk)
        self._decoder = Decoder()
        self._spare = bytearray(160)

    def note(self, stage, detail=None):
        if self.observer:
            self.observer(stage, detail)

    def scan(self, frame):
        if len(frame) != self._pixels:
            raise ValueError("wrong size")
        if not isinstance(frame, (bytes, bytearray)) and hasattr(frame, "cast"):
            frame = frame.cast("B")
        reads = ()
        self._work = 100 * self._effort * max(1, self._pixels // 76800)
        self._readings = 3000
        for locator in self._locators:
            locator.survey(frame)
            self.note("locate")
            while self._work > 0 and locator.next_seed():
                read = self._try(frame, locator)
                if read:
                    reads += (read,)
        return reads

    def _try(self, frame, seed):
        probe = self._probe
        walk = self._walk
        self._work -= 1
        self.note("seed", seed)
        if not probe.look(frame, seed.x, seed.y, seed.normal_x, seed.normal_y, seed.scale):
            seed.mark_down(seed.x, seed.y, 8 << 8, 12)
            self.note("no rhythm")
            return None
        self._work -= 1
        options = []
        for flip, offset in ((0, probe.light), (WHITE, probe.dark)):
            self._view[FLIP] = flip
            a = (frame, seed.x + (offset * seed.normal_x >> 12), seed.y + (offset * seed.normal_y >> 12), seed.normal_x, seed.normal_y, probe.pitch)
            size = walk.start(*a)
            if size:
                options.append((size, flip, a))
        options.sort(key=lambda o: o[0])
        if not options:
            self.note("no bar")
        for _, flip, a in options:
            self._view[FLIP] = flip
            walk.start(*a)
            walk.finish()
            self._work -= (walk.last - walk.first + 6) // 4
            self.note("walk", walk)
            read = self._read()
            for slot in range(walk.first, walk.last + 1):
                if walk.tips[slot]:
                    seed.mark_down(walk.upper_x[slot] + walk.lower_x[slot] >> 1, walk.upper_y[slot] + walk.lower_y[slot] >> 1, (walk.lengths[slot] >> 1) + 512 if read else 512, 0 if read else 11)
            if read:
                return read
        seed.mark_down(seed.x, seed.y, 8 << 8, 12)
        return None

    def _read(self):
        heights = self._heights
        decoder = self._decoder
        if not heights.choose():
            self.note("no window")
            return None
        self._work -= 3
        if not heights.measure():
            self.note("no scale")
            return None
        self.note("heights", heights)
        costs = decoder.costs
        for row in range(20):
            bar = row + 1 + row // 10
            trust = heights.trust[bar]
            ceiling = 14 if trust == 16 else 7
            weigh(costs, row, heights.height[bar], trust, ceiling)
            if heights.other[bar] != heights.height[bar]:
                weigh(self._spare, row, heights.other[bar], trust, ceiling)
                for i in range(8 * row, 8 * row + 8):
                    costs[i] = min(costs[i], self._spare[i] + 1)
        turned = 0
        found = decoder.find_clean()
        if not found:
            reverse(costs)
            turned = 1
            found = decoder.find_clean()
        if not found:
            count = decoder.admit(min(600, self._readings // 2), 14)
            self._readings -= 2 * count
            if count:
                self._work -= 8
                found = decoder.find(decoder.bound, 2500)
                if not found:
                    reverse(costs)
                    turned = 0
                    found = decoder.find(decoder.bound, 2500)
        self.note("decode", found)
        if not found:
            return None
        x0, y0, x1, y1 = (v + 128 >> 8 for v in heights.ends)
        corrected = 0
        return Read(decoder.ref(), ((x1, y1), (x0, y0)) if turned else ((x0, y0), (x1, y1)), corrected)
