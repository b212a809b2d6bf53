"""Prints the ref of each Spotify Code that an AI-Thinker ESP32-CAM sees."""

from camera import Camera, FrameSize, PixelFormat

from spotscan import Tracker

camera = Camera(
    pixel_format=PixelFormat.GRAYSCALE,
    frame_size=FrameSize.QVGA,
    data_pins=[5, 18, 19, 21, 36, 39, 34, 35],
    xclk_pin=0,
    pclk_pin=22,
    vsync_pin=25,
    href_pin=23,
    sda_pin=26,
    scl_pin=27,
    powerdown_pin=32,
)
tracker = Tracker(320, 240)

last_ref = None
while True:
    frame = camera.capture()  # None if it timed out
    for read in tracker.scan(frame) if frame else ():
        if read.ref != last_ref:
            last_ref = read.ref
            print(read.ref)
