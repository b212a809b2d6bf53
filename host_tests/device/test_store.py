"""The store's file. Power cuts have tests of their own."""

import pytest

from spotscan.device.store import CAPACITY, Store

# The start of a version 1 file that holds scan 1, erased, and scan 2. Every later release must read it.
VERSION_1 = bytes.fromhex(
    "73706f747363616e20310a000c6c775ceb5100000001000c6c775cfb7000000000"
    "00000000000000000000000d6b8ff72239ad00000001062f1afe8f521100000002"
)


@pytest.fixture
def reopen(tmp_path):
    return lambda: Store(f"{tmp_path}/")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "spotscan.dat"


def test_looking_makes_no_file(reopen, file):
    assert (list(reopen().scans()), reopen().erase(reopen().receipt())) == ([], 0)
    assert not file.exists()


def test_a_version_1_file_opens(reopen, file):
    file.write_bytes(VERSION_1.ljust(11033, b"\0"))
    assert list(reopen().scans()) == [(2, 26560102031)]


def test_ids_go_on_rising_round_the_ring(reopen):
    store = reopen()
    for lap in range(3):
        refs = [2**37 - 1, 0, *range(CAPACITY - 2)]
        for ref in refs:
            store.append(ref)
        with pytest.raises(ValueError, match="full"):
            store.append(5)
        store = reopen()
        assert list(store.scans()) == list(enumerate(refs, lap * CAPACITY + 1))
        assert store.erase(store.receipt()) == CAPACITY


def test_a_receipt_from_another_store_or_for_the_future_is_refused(reopen, file):
    reopen().append(1)
    receipt = reopen().receipt()
    file.unlink()
    reopen().append(2)
    issued = reopen().receipt()
    for false in {receipt, reopen().receipt(2), "1", "-1", ""} - {issued}:
        with pytest.raises(ValueError, match="did not issue"):
            reopen().erase(false)
    assert list(reopen().scans()) == [(1, 2)]


def test_a_damaged_record_is_left_out_and_the_rest_stay(reopen, file):
    for ref in (11, 22, 33):
        reopen().append(ref)
    sound = file.read_bytes()
    for bit in range(88):
        damaged = bytearray(sound)
        damaged[55 + bit // 8] ^= 1 << bit % 8
        file.write_bytes(damaged)
        assert list(reopen().scans()) == [(1, 11), (3, 33)]


@pytest.mark.parametrize(
    "spoil", [lambda data: data.replace(b"n 1", b"n 2", 1), lambda data: data[:5000], lambda _: b"my notes"]
)
def test_a_foreign_or_later_file_is_reported_and_left_alone(reopen, file, spoil):
    reopen().append(1)
    file.write_bytes(content := spoil(file.read_bytes()))
    with pytest.raises(ValueError, match="damaged or from a later spotscan"):
        reopen().append(2)
    assert file.read_bytes() == content
