import shutil

import pytest

from host_tests.jukebox.raspberry_pi import RaspberryPi


@pytest.fixture
def pi(tmp_path):
    if not all(map(shutil.which, ("mpd", "mpc", "pdftoppm"))):
        pytest.skip("needs Debian's mpd, mpc and poppler-utils")
    with RaspberryPi(tmp_path) as pi:
        yield pi
