import random

import pytest

from host_tests.checked_viper import load_package
from spotscan import encode

load_package()
from checked_spotscan.vision.evidence import Evidence  # noqa: E402
from checked_spotscan.vision.outline import FULL_TRUST, Sizes  # noqa: E402

TRUE_SIZES = [750 + 478 * level for level in encode(57639171874)]


def seen(rng, noise, gain=1.0, tilt=0.0, sizes=TRUE_SIZES):
    bars = Sizes()
    for bar, size in enumerate(sizes):
        bars.sizes[bar] = round(size * (gain + tilt * (bar - 11)) + rng.gauss(0, noise))
        bars.trusts[bar] = FULL_TRUST
    return bars


def gathered(frames):
    evidence, aligned = Evidence(), Sizes()
    evidence.begin(frames[0], aligned)
    evidence.add(aligned)
    for frame in frames[1:]:
        assert evidence.likeness(frame, aligned, False)
        evidence.add(aligned)
    return evidence


@pytest.mark.parametrize("noise", [0, 40])
def test_the_scale_does_not_drift_however_long_a_print_stays(noise):
    rng = random.Random(1)
    frames = [seen(rng, noise, rng.uniform(0.97, 1.03), rng.uniform(-0.002, 0.002)) for _ in range(700)]
    assert list(gathered(frames).sizes) == pytest.approx(TRUE_SIZES, abs=110)


def test_one_wrong_frame_among_noisy_ones_is_outvoted():
    rng = random.Random(2)
    frames = [seen(rng, 150) for _ in range(5)]
    frames[-1].sizes[4] += 1500
    assert gathered(frames).sizes[4] == pytest.approx(TRUE_SIZES[4], abs=200)


def test_other_prints_are_seldom_taken_for_this_one():
    rng = random.Random(3)
    evidence, aligned = gathered([seen(rng, 0)]), Sizes()
    others = [[750 + 478 * level for level in encode(rng.getrandbits(37))] for _ in range(300)]
    assert sum(bool(evidence.likeness(seen(rng, 20, sizes=each), aligned, False)) for each in others) <= 3
