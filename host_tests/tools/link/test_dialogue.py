"""What `listen` believes of a port, with the time under the test's control."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from host_tests.tools.stand_ins import OTHER_REF, REF, as_lines, sealed
from spotscan.tools.link.dialogue import Dialogue
from spotscan.tools.link.presence import Heard
from spotscan.tools.refs import MAX_REF

BOOT = b"ets Jun  8 2016 00:22:57\r\n\r\nrst:0x1 (POWERON_RESET),boot:0x13\r\nentry 0x400805cc\r\n"
BROWNOUT = b"\r\nBrownout detector was triggered\r\n\r\n" + BOOT
DRIVER = b"cam_hal: EV-VSYNC-OVF\r\n"
COLOURED = b"\x1b[0;33mW (5120) cam_hal: FB-OVF\x1b[0m\r\n"
READY = b"# ready spotscan 0.1.0 ESP32-CAM\r\n"

usual_refs = st.integers(10**9, MAX_REF)


class Session:
    def __init__(self):
        self.now = 0.0
        self.messages = []
        self.dialogue = Dialogue(self.now, self.messages.append)
        self.reads = []

    def play(self, *steps):
        """Bytes arrive; a number is seconds of silence. Returns every ref so far."""
        for step in steps:
            is_data = isinstance(step, bytes)
            self.now += 0 if is_data else step
            self.reads += self.dialogue.receive(step if is_data else b"", self.now)
        return [read.ref for read in self.reads]

    def answer(self):
        self.play(0.2)
        word = self.dialogue.request(self.now).split()[-1].decode()
        self.play(as_lines("# ok", f"# pong {word}", "# ok"))
        return self


def plain(*steps):
    return Session().play(2, *steps, 2)


def checked(count, ref):
    return as_lines(ref, sealed(f"read {count} {ref} 160 120 0"))


@given(first=usual_refs, more=st.lists(st.integers(0, MAX_REF)), chunk=st.integers(1, 20))
def test_whole_plain_lines_pass_however_they_are_chunked(first, more, chunk):
    data = as_lines(first, *more)
    steps = [step for at in range(0, len(data), chunk) for step in (data[at : at + chunk], 0.03)]
    assert plain(*steps) == [first, *more]


@pytest.mark.parametrize("noise", [BOOT, DRIVER, COLOURED, READY, b"\xff\x00\xfe\r\n", b"# a remark\r\n"])
def test_plain_lines_pass_between_lines_of_noise(noise):
    assert plain(noise, as_lines(REF), noise, as_lines(OTHER_REF), noise) == [REF, OTHER_REF]


@pytest.mark.parametrize("ref", [REF, 6875667268, 137438953471, 10203040506, 11111111111])
@pytest.mark.parametrize("cut", range(1, 12))
def test_no_piece_of_a_plain_line_passes(ref, cut):
    head, tail = str(ref).encode()[:cut], str(ref).encode()[cut:] + b"\r\n"
    for steps in (
        [head, DRIVER, tail],
        [head, COLOURED, 0.5, DRIVER, tail],
        [head, BOOT],
        [head, BROWNOUT],
        [head, 0.01, BROWNOUT[:2], 0.05, BROWNOUT[2:]],
        [head, READY],
        [head, b"\0", tail],
        [head, 3, b"\r\n"],
    ):
        refs = plain(as_lines(OTHER_REF), *steps, 3, as_lines(OTHER_REF, OTHER_REF))
        assert set(refs) - {ref} == {OTHER_REF}, steps
        assert refs[0] == refs[-1] == OTHER_REF


def test_a_read_after_a_cut_line_and_boot_text_passes():
    assert plain(b"57639", BOOT, as_lines(OTHER_REF)) == [OTHER_REF]


def test_digits_from_before_a_silent_reset_do_not_join_the_next_line():
    assert plain(b"5", 2, as_lines(6875667268, REF)) == [REF]


def test_the_line_under_way_when_the_port_opens_is_dropped():
    session = Session()
    assert session.play(0.01, as_lines(7639171874, OTHER_REF), 2) == [OTHER_REF]
    assert "may be cut" in session.messages[0]


def test_the_old_lines_that_an_esp32_s3_sends_again_when_its_port_opens_are_no_reads():
    session = Session()
    session.play(0.01, as_lines(7639171874, REF, sealed(f"read 7 {REF} 160 120 0")))
    assert session.answer().play(as_lines(sealed(f"read 8 {OTHER_REF} 160 120 0")), 2) == [OTHER_REF]


def test_a_short_number_needs_clean_lines_on_both_sides():
    assert plain(as_lines(171874)) == []
    assert plain(as_lines(REF), DRIVER, as_lines(171874)) == [REF]
    assert plain(as_lines(REF, 57639), DRIVER, as_lines(171874)) == [REF]
    assert plain(as_lines(REF, 57639, OTHER_REF)) == [REF, 57639, OTHER_REF]


@pytest.mark.parametrize(
    "line", [MAX_REF + 1, f"0{REF}", f"-{REF}", f" {REF}", f"{REF} ", f"{REF}.0", "9" * 9000, f"576\r{REF}"]
)
def test_other_numbers_are_not_refs(line):
    assert plain(as_lines(line, REF)) == [REF]


def test_a_held_read_outlives_the_port():
    session = Session()
    assert session.play(2, as_lines(REF), b"2656") == []
    assert session.dialogue.finish() == [Heard(REF)]


def test_a_scanner_that_answers_is_believed_only_with_checksums():
    session = Session().answer()
    session.play(2, checked(1, REF), as_lines(OTHER_REF), 2)
    assert session.reads == [Heard(REF, 160, 120, 0)]


def test_a_prefixed_read_from_before_the_answer_is_not_taken_for_a_ref():
    session = Session()
    session.play(0.2, as_lines("1" + "6875667268"), 0.3)
    assert session.answer().play(5) == []


def test_checked_reads_left_on_by_an_earlier_program_are_not_doubled():
    assert plain(checked(7, REF)) == [REF]


@given(st.data())
def test_a_damaged_checked_read_is_never_another_ref(data):
    line = checked(1, REF)
    start = data.draw(st.integers(0, len(line)))
    end = data.draw(st.integers(start, len(line)))
    noise = data.draw(st.sampled_from([DRIVER, BROWNOUT, b"7", b"\r\n"]) | st.binary(max_size=8))
    refs = Session().answer().play(line[:start] + noise + line[end:] + b"\r\n", checked(2, OTHER_REF), 2)
    assert refs in ([OTHER_REF], [REF, OTHER_REF])


def test_a_checked_read_may_follow_a_suffix_without_a_line_break_and_have_more_fields():
    assert Session().answer().play(b"%d\t" % REF + as_lines(sealed(f"read 1 {REF} -3 9 0 new"))) == [REF]


def test_lost_reads_and_faults_are_reported():
    session = Session().answer()
    session.play(checked(5, REF), checked(8, REF), READY, checked(1, REF), as_lines("# fault no\x1bcamera"))
    assert session.messages == [
        "2 reads did not arrive whole",
        "the scanner says: no camera",
    ]


def test_checked_reads_are_asked_for_after_a_reset_and_now_and_then():
    session = Session().answer()
    assert session.dialogue.request(session.now) == as_lines("removals on", "view", "info")
    assert session.dialogue.request(session.now) == b""
    session.play(b"5763" + READY)
    assert b"checked on" in session.dialogue.request(session.now)
    assert sum(bool(session.dialogue.request(second)) for second in range(1, 101)) >= 40


def test_a_mute_port_is_not_flooded():
    dialogue = Session().dialogue
    assert sum(len(dialogue.request(second)) for second in range(86_400)) < 1000
