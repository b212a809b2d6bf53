from PIL import Image

from spotscan.tools.lab import figures


def test_both_figures_are_drawn_with_their_marks(tmp_path):
    figures.main(tmp_path)
    for name in ("terms.png", "stages.png"):
        with Image.open(tmp_path / name) as figure:
            colours = {colour for _, colour in figure.getcolors(1 << 24)}
        assert {figures._BLUE, figures._RED, figures._GREEN} <= colours
