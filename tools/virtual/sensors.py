"""The image sensors that the virtual board can carry, at 320x240 in gray.

These are the vendors' facts, kept apart from `boards/sensors.py` so that they can prove it wrong.

frame_us    from one frame to the next
row_us      exposure is a whole number of these
most_gain   a greater gain is cut down to this
controls    False if the vendor's driver cannot set the exposure
"""

from typing import Any

Sensors = dict[str, dict[str, Any]]

UNPLUGGED = "none"


def _sensor(frame_us: int, row_us: int = 100, most_gain: int = 16, **more: object) -> dict[str, Any]:
    return {"frame_us": frame_us, "row_us": row_us, "most_gain": most_gain, "controls": True, **more}


# From esp32-camera's sensors/ at a clock of 20 MHz. An `agc_gain` of n is a gain of n + `gain_offset`.
# The frame times of the last three are assumed. The last stands for any that spotscan does not list.
ON_ESP32_S3: Sensors = {
    "OV2640": _sensor(40_000, 119, 31, gain_offset=1),
    "OV3660": _sensor(90_000, 115, 64, gain_offset=0),
    "OV5640": _sensor(127_000, 129, 64, gain_offset=0),
    "GC0308": _sensor(50_000, controls=False),
    "GC2145": _sensor(50_000, controls=False, has_gray=False),
    "OV7725": _sensor(40_000, 80, 31, gain_offset=1),
}
ON_ESP32: Sensors = ON_ESP32_S3 | {"OV2640": _sensor(80_000, 238, 31, gain_offset=1)}

# From OpenMV's drivers/sensors/. Only the OV5640's and the PAG7936's frame times follow from that source.
OV7725: Sensors = {"OV7725": _sensor(16_700, 32, 32, chip=0x77)}
MT9M114: Sensors = {"MT9M114": _sensor(33_300, 100, chip=0x2481, call_ms=100)}
OV5640: Sensors = {"OV5640": _sensor(21_500, 22, 64, chip=0x56, stretches_frames=True)}
MT9V034: Sensors = {"MT9V034": _sensor(12_500, 32, 4, chip=0x1324)}
GC2145: Sensors = {"GC2145": _sensor(33_300, chip=0x21, controls=False)}
SOFTWARE = _sensor(33_300, chip=0x50F7, controls=False, is_software=True, name="SOFTCSI")


def pag7936(frames_a_second: int) -> Sensors:
    frame_us = 1_000_000 // frames_a_second
    return {
        "PAG7936": _sensor(frame_us, 8, chip=0x7936, shortest_us=80, longest_us=frame_us - 80, is_wide=True)
    }
