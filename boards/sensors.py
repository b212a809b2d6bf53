"""The image sensors whose exposure spotscan controls. Any other sensor keeps its automatic exposure.

step_us     the shortest exposure time, of which the others are multiples; on an ESP32, the time of one row
longest_us  the longest exposure time that neither is cut short nor slows the frames down
most_gain   the greatest gain to ask for

On an ESP32:
unit_gain     the `agc_gain` that means a gain of 1
gain_ceiling  the `gainceiling` for its automatic exposure, if the one it starts with is too low

On OpenMV firmware:
needs_ceiling    automatic exposure must be given its longest time, or it takes the shortest
echoes_controls  setting the gain also writes back the time of a frame ago, and the other way round

The times were worked out from the vendors' source for 320x240 gray frames. None was measured.
"""

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import TypeAlias

    Sensor: TypeAlias = dict[str, int]


def _sensor(step_us: int, longest_us: int, most_gain: int, **more: int) -> "Sensor":
    return dict(more, step_us=step_us, longest_us=longest_us, most_gain=most_gain)


# An OV2640 starts with a ceiling of 2. The larger sensors would take this number as sixteenths.
_OV2640_32X = 4

# At the camera API's clock of 20 MHz. The larger sensors go up to a gain of 64, which is mostly noise.
ON_ESP32_S3 = {
    "OV2640": _sensor(119, 40_000, 31, unit_gain=0, gain_ceiling=_OV2640_32X),
    "OV3660": _sensor(115, 90_000, 32, unit_gain=1),
    "OV5640": _sensor(129, 127_000, 32, unit_gain=1),
}
# The driver halves an OV2640's clock for the classic chip.
ON_ESP32 = dict(ON_ESP32_S3, OV2640=_sensor(238, 80_000, 31, unit_gain=0, gain_ceiling=_OV2640_32X))

ON_OPENMV = {
    "OV7725": _sensor(64, 16_000, 16),
    "MT9M114": _sensor(100, 32_000, 16),
    "OV5640": _sensor(64, 21_000, 32),  # one longer time would slow it until the next reset
}
ON_N6 = dict(ON_OPENMV, PAG7936=_sensor(80, 8250, 16, needs_ceiling=True, echoes_controls=True))
ON_AE3 = {"PAG7936": dict(ON_N6["PAG7936"], longest_us=16_600)}
