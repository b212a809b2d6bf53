"""What the broker sends is parsed in pieces of any size, with no memory."""

import random

import pytest

from host_tests.device.rig import bench_with, run_on_board

ANSWER = b"\xd0\x00"


def message(payload, topic=b"t"):
    body = len(topic).to_bytes(2, "big") + topic + payload
    digits = [(len(body) >> shift) & 0x7F for shift in range(0, len(body).bit_length(), 7)]
    return bytes([0x30, *[digit | 0x80 for digit in digits[:-1]], digits[-1]]) + body


@pytest.mark.slow
def test_messages_of_any_length_are_skipped_and_junk_is_refused(tmp_path):
    rng = random.Random(1)
    others = [message(rng.randbytes(size)) for size in (0, 6, 124, 125, 253, 509, 16_380, 16_381, 70_000)]
    others += [message(b"online", b"u"), message(b"onlin"), message(b"online!"), b"\x30\x00"]
    cases = [(other + ANSWER + other, [True, False]) for other in others]
    cases += [(other + message(b"online") + other, [False, True]) for other in others]
    junk = [b"HTTP/1.1", b"\x00", ANSWER * 2, b"\x40\x02\x00\x01", b"\xd0\x7f", b"\x32\x00"]
    junk += [b"\x30\xff\xff\xff\x7f", b"\x30\x80\x80\x80\x80\x00"]
    cases += [(data, "refused") for data in junk]
    (tmp_path / "cases").write_text("".join(data.hex() + "\n" for data, _ in cases))
    outcomes = run_on_board(bench_with(tmp_path, {}), "mqtt_parser", f"feed({str(tmp_path / 'cases')!r})")
    assert outcomes == [outcome for _, outcome in cases]
