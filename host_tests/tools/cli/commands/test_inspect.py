import math

import pytest
from PIL import Image

from host_tests.staging import REF, bar_centre, drawn, staged
from spotscan.tools.pictures.tracing import trace


def test_a_read_is_named_and_drawn(spotscan, home):
    staged(drawn(hidden=[4]), roll=30).save("tag.png")
    status, out, _ = spotscan("inspect", "--camera", "tag.png")
    assert (status, out.splitlines()[0]) == (0, f"1. read {REF}, 1 of 20 bars corrected")
    assert out.splitlines()[-1] == "tag.inspect.png"
    colours = {colour for _, colour in Image.open("tag.inspect.png").crop((0, 0, 960, 720)).getcolors(9999)}
    assert {(60, 220, 90), (0, 225, 225), (255, 70, 255)} <= colours  # axis, tips, the corrected bar


def test_the_trace_puts_each_tip_where_it_was_drawn():
    bars = sorted(trace(staged(drawn())).candidates[0].bars, key=lambda bar: bar.centre.real)
    for index, bar in enumerate(bars):
        assert math.dist((bar.centre.real, bar.centre.imag), bar_centre(index)) < 0.5
    assert abs(bars[11].tips[0] - bars[11].tips[1]) == pytest.approx(4.83 * 6, abs=1)


@pytest.mark.parametrize(
    ("picture", "reason"),
    [
        (staged(drawn(levels={2: 1, 7: 2, 15: 0})), "refused: the heights are no valid code"),
        (staged(drawn(hidden=range(14, 23))), "refused: too few bars in a row"),
        (staged(drawn(14086696398, logo=False)), "refused: valid both ways, and no logo says which"),
        (Image.new("L", (320, 240), 90), "nothing looks like a row of bars"),
    ],
    ids=["invalid", "cut", "two-way", "blank"],
)
def test_a_refusal_is_explained(spotscan, home, picture, reason):
    picture.save("tag.png")
    status, out, _ = spotscan("inspect", "tag.png", "-o", "seen.png")
    assert status == 1
    assert reason in out.splitlines()[0]
    assert (home / "seen.png").exists()


@pytest.mark.parametrize(
    ("output", "cause"), [("tag.png", "the picture itself"), ("x.jpg", "end the name in")]
)
def test_a_bad_output_name_is_refused(spotscan, home, output, cause):
    staged(drawn()).save("tag.png")
    before = (home / "tag.png").read_bytes()
    status, _, err = spotscan("inspect", "tag.png", "-o", output)
    assert (status, cause in err, (home / "tag.png").read_bytes()) == (2, True, before)
