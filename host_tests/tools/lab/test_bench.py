"""The benchmark's own instruments."""

from pathlib import Path

import numpy as np
import pytest

from spotscan.tools.errors import UserError
from spotscan.tools.flashing.toolchain import compile_mpy
from spotscan.tools.lab.bench import __main__ as bench
from spotscan.tools.lab.bench import baseline, page
from spotscan.tools.lab.bench.blobs import components, otsu
from spotscan.tools.lab.bench.clips import split_at_first_read
from spotscan.tools.lab.bench.machine_code import machine_code_bytes
from spotscan.tools.lab.bench.markdown import table
from spotscan.tools.lab.bench.tally import ClipTally, Tally, tally, tally_clips
from spotscan.tools.simulator import CLIP_KINDS, CONDITIONS, Clip, Shot, shoot
from spotscan.tools.simulator.conditions import Condition, Hold, Subject

DOCS_PAGE = Path(__file__).parents[3] / "docs" / "benchmarks.md"
BYTECODE = 'DATA = ("text with spaces", b"bytes", 1.5, 10**20, (None, True))\ndef plain(x):\n    return x\n'
VIPER = "@micropython.viper\ndef kernel(x: int) -> int:\n    return x * 3\n"


@pytest.fixture
def compiled(tmp_path):
    def compile_source(source):
        (tmp_path / "module.py").write_text(source)
        compile_mpy(tmp_path / "module.py", tmp_path / "module.mpy", "xtensawin")
        return (tmp_path / "module.mpy").read_bytes()

    return compile_source


def test_only_machine_code_is_counted(compiled):
    one = machine_code_bytes(compiled(VIPER))
    assert 0 < one < len(compiled(VIPER))
    assert machine_code_bytes(compiled(BYTECODE)) == 0
    assert machine_code_bytes(compiled(BYTECODE + VIPER + VIPER)) == 2 * one
    assert machine_code_bytes(compiled(VIPER.replace("viper", "native"))) > 0


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda mpy: mpy[:-3], "cut short"),
        (lambda mpy: mpy + b"\0", "goes on"),
        (lambda mpy: mpy[1:], "not an"),
    ],
)
def test_a_file_that_is_not_understood_is_not_counted(compiled, spoil, message):
    with pytest.raises(ValueError, match=message):
        machine_code_bytes(spoil(compiled(VIPER)))


def test_otsu_parts_two_groups_of_grays():
    assert 30 <= otsu(np.array([10, 20, 30] * 9 + [180, 200], np.uint8)) < 180


def test_components_join_side_to_side_but_not_at_corners():
    mask = np.array([[cell == "#" for cell in row] for row in ("#.#.#", "###.#", "...#.")])
    assert sorted(map(len, components(mask))) == [1, 2, 5]


@pytest.mark.parametrize("index", range(6))
def test_the_baseline_reads_a_large_clean_code_any_way_up(monkeypatch, index):
    monkeypatch.setitem(CONDITIONS, "easy", Condition("", Subject(margin=np.inf), Hold(tilt=(0, 0))))
    shot = shoot("easy", 1, index, size=(800, 600))
    assert baseline.scan(shot.pixels) == shot.refs


def test_the_baseline_finds_nothing_in_a_blank_frame():
    assert baseline.scan(np.zeros((120, 160), np.uint8)) == []


def test_a_tally_tells_misses_from_wrong_reads():
    shots = [Shot(None, refs, []) for refs in ([1, 2], [], [3])]
    assert tally(shots, [[2, 2], [4], [5]]) == Tally(
        codes=3, read=1, wrong=2, missed_in=[0, 2], wrong_in=[1, 2]
    )


def test_a_clip_is_read_once_all_its_codes_are_and_a_code_that_has_gone_is_wrong():
    shown_and_reported = [
        [([1], []), ([1], [1]), ([1], []), ([1], [1])],  # read late, lost and found again
        [([2], [2]), ([3], [2]), ([3], [2])],  # a swap goes unnoticed
        [([], []), ([], [4])],
    ]
    clips = [Clip([Shot(None, shown, []) for shown, _ in frames]) for frames in shown_and_reported]
    assert tally_clips(clips, [refs for frames in shown_and_reported for _, refs in frames]) == ClipTally(
        clips=2,
        read=1,
        chances_to_hold=2,
        held=1,
        wrong=3,
        first_reads=[1, 0, None],
        missed_in=[1],
        wrong_in=[1, 2],
    )


def test_the_cost_of_a_first_read_includes_the_frames_before_it():
    assert split_at_first_read([[5, 4, 1], [3, 2, 1], [9, 9, 9]], [1, 0, None]) == ([9, 3], [1, 2, 1])


def test_a_table_is_aligned_markdown():
    assert (
        table("T", ["Name", "N"], [["a", 1000]])
        == "### T\n\n| Name |    N |\n| ---- | ---: |\n| a    | 1000 |\n"
    )


def test_a_table_replaces_only_its_own_place_in_a_page(tmp_path):
    def text(first):
        return f"45°\n<!-- table a -->\n{first}<!-- end -->\n<!-- table b -->\nkept\n<!-- end -->\n"

    path = tmp_path / "page.md"
    path.write_text(text("old\n"), encoding="utf-8")
    page.replace(path, "a", "| \\1 |\n")
    assert path.read_text(encoding="utf-8") == text("| \\1 |\n\n")


def test_a_place_that_is_never_closed_does_not_swallow_the_next(tmp_path):
    path = tmp_path / "page.md"
    path.write_text("<!-- table a -->\nprose\n<!-- table b -->\n<!-- end -->\n")
    with pytest.raises(UserError, match="no place for the table 'a'"):
        page.replace(path, "a", "")


def test_a_missing_page_is_refused_before_anything_is_measured(tmp_path, capsys):
    assert bench.main(["--write", str(tmp_path / "absent.md")]) == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert "cannot read" in printed.err


def test_the_docs_have_a_place_for_every_table():
    assert page.places(DOCS_PAGE.read_text(encoding="utf-8")).keys() == bench.SECTIONS.keys()


@pytest.mark.arm
@pytest.mark.xtensa
def test_the_benchmark_prints_and_writes_every_table(tmp_path, capsys):
    path = tmp_path / "page.md"
    path.write_text("".join(f"<!-- table {name} -->\n<!-- end -->\n" for name in bench.SECTIONS))
    assert bench.main(["--frames", "1", "--write", str(path)]) == 0
    printed = capsys.readouterr()
    assert printed.out.count("### ") == len(bench.SECTIONS)
    assert all(f"| {name} " in printed.out for name in (*CONDITIONS, *CLIP_KINDS))
    written = path.read_text(encoding="utf-8").splitlines()
    assert [line for line in written if not line.startswith("<!--")] == printed.out.splitlines()
