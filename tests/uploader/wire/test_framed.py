import random

import pytest

from tests.fixtures.uploader import counts_of, decode
from uploader.wire import framed


def frame(sequence, **options):
    counts = [n % 1024 for n in range(sequence, sequence + 10)]
    return framed.encode([counts], sequence=sequence, **{"fs": 500, "counts_per_mv": 225.1} | options)


def test_the_documented_frame_is_read():
    [block] = decode(bytes.fromhex("a55a 01 00 90 02 f401 cb08 28000000 0002 0202 4a2b"))
    assert (block.samples, block.stream.fs, block.stream.counts_per_mv) == ([[512, 514]], 500, 225.1)


@pytest.mark.parametrize("piece", [1, 7, 4096])
def test_frames_are_found_among_garbage_however_they_are_cut(piece):
    garbage = random.Random(1).randbytes(5000) + framed.SYNC + frame(0)[:20]
    data = garbage + frame(0) + framed.SYNC + frame(10) + garbage + frame(20)
    assert counts_of(decode(data, piece=piece)) == list(range(30))


def test_any_flipped_bit_makes_a_gap_of_exactly_that_frame():
    for bit in range(8 * len(frame(10))):
        damaged = bytearray(frame(10))
        damaged[bit // 8] ^= 1 << bit % 8
        blocks = decode(frame(0) + damaged + frame(20))
        assert counts_of(blocks) == [*range(10), *[None] * 10, *range(20, 30)]


def test_a_restarted_board_makes_a_joint_and_a_wrapped_sequence_does_not():
    assert [(b.joint, b.skipped) for b in decode(frame(500) + frame(0))] == [(False, 0), (True, 0)]
    assert [(b.joint, b.skipped) for b in decode(frame(2**32 - 10) + frame(0))] == [(False, 0)] * 2


def test_lead_off_and_an_unknown_gain_are_passed_on():
    [block] = decode(frame(0, lead_off=True, counts_per_mv=None))
    assert block.lead_off and block.stream.counts_per_mv is None
