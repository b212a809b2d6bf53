"""Prints the ref of each Spotify Code that an OpenMV board sees."""

import sensor

from spotscan import Tracker

sensor.reset()
sensor.set_pixformat(sensor.GRAYSCALE)
sensor.set_framesize(sensor.QVGA)
image = sensor.snapshot()
tracker = Tracker(image.width(), image.height())

last_ref = None
while True:
    for read in tracker.scan(sensor.snapshot().bytearray()):
        if read.ref != last_ref:
            last_ref = read.ref
            print(read.ref)
