import contextlib

import pytest

from host_tests.device.rig import A, B, bench_with, run_on_board, visits
from host_tests.handheld.helpers import ORDERS, many_entries, put_list, transfer
from spotscan.device.titles.list_file import TitleList
from spotscan.tools.library.catalog import Entry
from spotscan.tools.library.title_list import build_list

FORMAT_1 = (
    b"spotscan titles 1\n\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00;\xd9\x19"
    b"\x00\x00\x00(\x00\x00\x00;\n7\t0\tpause\tArr\xc3\xaat\xado"
)


def sends(commands, start=100):
    return [(start + 20 * index, "send", command) for index, command in enumerate(commands)]


@pytest.mark.parametrize("count", [0, 1, 5000])
def test_every_item_is_found_and_no_other(tmp_path, count):
    entries = many_entries(count)
    titles = TitleList(str(put_list(tmp_path, entries)))
    assert titles.count == count
    for number, entry in list(enumerate(entries))[:: 1 + count // 500]:
        assert titles.find(entry.ref) == (number, entry.uri, entry.title)
        assert titles.find(entry.ref // 10) is titles.find(entry.ref + 1) is None


def test_a_list_of_format_1_opens(tmp_path):
    (tmp_path / "list").write_bytes(FORMAT_1)
    assert TitleList(str(tmp_path / "list")).find(7) == (0, "pause", "Arrêt")


def test_refs_that_share_a_remainder_still_fit_their_buckets(tmp_path):
    entries = [Entry(100 * number, "x" * 500, "y" * 200) for number in range(100)]
    titles = TitleList(str(put_list(tmp_path, entries)))
    assert [titles.find(entry.ref)[0] for entry in entries] == list(range(100))


def test_titles_are_tidied_and_an_overlong_text_is_reported(tmp_path):
    reports = []
    entries = [Entry(1, "a", " Cafe\u0301\tau\nlait "), Entry(2, "b" * 501, "x" + "é" * 200)]
    (tmp_path / "list").write_bytes(build_list(entries, reports.append))
    titles = TitleList(str(tmp_path / "list"))
    assert (titles.find(1), titles.find(2)) == ((0, "a", "Café au lait"), (1, "", "x" + "é" * 99))
    assert reports == ["the text of 2 is over 500 bytes, so the scanner gets only its title"]


def test_damage_to_any_byte_is_noticed_and_never_gives_another_answer(tmp_path):
    entries = many_entries(3)
    path = put_list(tmp_path, entries)
    sound = path.read_bytes()
    refs = [entry.ref for entry in entries] + [0, 1, 2]
    for at in range(len(sound)):
        path.write_bytes(sound[:at] + bytes([sound[at] ^ 2]) + sound[at + 1 :])
        with contextlib.suppress(ValueError):
            for number, ref in enumerate(refs):
                expected = (number, *entries[number][1:]) if number < len(entries) else None
                assert TitleList(str(path)).find(ref) == expected
            assert at < 48, "only the end of the last bucket can be wrong and do no harm"


def test_a_list_is_sent_counted_kept_and_cleared(play):
    run = play([*sends(transfer(build_list(ORDERS))), (900, "send", "info")], 1500)
    assert not run.lines("# error") and run.lines("# info titles") == ["# info titles 2"]
    run = play(sends(["info", "titles clear", "info"]), 1000)
    assert run.lines("# info titles") == ["# info titles 2", "# info titles 0"]
    assert not list(run.flash.glob("spotscan.[ln]*"))


@pytest.mark.parametrize(
    ("spoil", "error"),
    [
        (lambda lines: lines[:2], None),
        (lambda lines: lines[:2] + lines[-1:], "did not arrive whole"),
        (lambda lines: [lines[0], lines[2]], "expected the bytes from 0"),
        (lambda lines: [lines[0], lines[1].replace("A", "B", 1)], "garbled"),
        (lambda lines: lines[1:2], "no list is being sent"),
        (lambda _: transfer(b"something else"), "damaged"),
        (lambda _: [f"titles begin {2**50}"], "KB short; nothing was changed, so send fewer items"),
        (lambda _: ["titles"], "titles takes begin"),
    ],
)
@pytest.mark.slow
def test_a_spoiled_transfer_leaves_the_old_list(play, tmp_path, spoil, error):
    old = put_list(tmp_path).read_bytes()
    events = sends(spoil(transfer(build_list(many_entries(5))))) + visits("A")
    run = play(events, 2500, settings="verify = list")
    assert [error in line for line in run.lines("# error")] == [True] * bool(error)
    assert run.lines("# match")[0].startswith(f"# match {A} yes")
    assert [file.read_bytes() for file in run.flash.glob("spotscan.[ln]*")] == [old]


@pytest.mark.slow
def test_a_line_may_come_twice_and_a_silent_transfer_is_given_up(play):
    lines = transfer(build_list(ORDERS))
    events = sends(lines[:2] + lines[1:]) + sends(lines[:2], 1000) + sends([lines[2], "info"], 32000)
    run = play(events, 33000, settings="mode = trigger")
    assert run.lines("# error") == ["# error no list is being sent, or it was given up after a long silence"]
    assert run.lines("# info titles") == ["# info titles 2"]


@pytest.mark.slow
def test_a_damaged_list_is_one_fault_passes_no_piece_and_can_be_replaced(play, tmp_path):
    path = put_list(tmp_path)
    path.write_bytes(path.read_bytes()[:-1])
    events = visits("A", "B", each=3000) + sends(transfer(build_list(ORDERS)), 3000)
    run = play(events, 6000, settings="verify = list", profile="esp32-cam")
    assert [line[:25] for line in run.lines("# fault")] == ["# fault list: /spotscan.l"]
    assert (run.refs, [line[:-6] for line in run.lines("# match")]) == ([A, B], [f"# match {B} yes"])


def on_disk(folder, kind, call):
    (folder / "old").write_bytes(build_list(many_entries(3)))
    (folder / "new").write_bytes(build_list(many_entries(60)))
    bench = bench_with(folder, {})
    return run_on_board(bench, "list_cuts", f"{call}(config, {kind!r}, {str(folder)!r})")[0]


@pytest.mark.parametrize("kind", ["littlefs", "fat"])
def test_a_power_cut_at_any_write_leaves_the_old_list_or_the_new(tmp_path, kind):
    outcomes = on_disk(tmp_path, kind, "cut_everywhere")
    assert len(outcomes) > 10 and set(outcomes) == {3, 60} and outcomes == sorted(outcomes)


@pytest.mark.parametrize("kind", ["littlefs", "fat"])
def test_the_largest_list_that_is_let_in_fits_with_room_for_the_store(tmp_path, kind):
    assert on_disk(tmp_path, kind, "fill") > 60_000


@pytest.mark.slow
def test_no_frame_delays_a_transfer_and_a_card_in_view_is_not_lost_meanwhile(play):
    events = [(0, "send", "removals on"), (0, "show", "A")]
    lines = sends(transfer(build_list(many_entries(100))), 4000)
    run = play(events + lines, 9000)
    assert not run.times("frame", 4200, lines[-1][0]) and not run.lines("# error")
    assert run.refs == [A] and not run.lines("# removed")
