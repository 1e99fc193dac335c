import time
from functools import reduce
from operator import xor

import pytest

from uploader.gps import STALE_S, Receiver, parse_sentence
from uploader.ports import Received


def sentence(body):
    return b"$%s*%02X\r\n" % (body, reduce(xor, body))


FIX = sentence(b"GNGGA,001043.00,3330.000,S,07045.000,W,1,12,0.98,1113.0,M,-21.3,M,,")


def test_south_and_west_are_negative():
    assert parse_sentence(b"\xff\x00" + FIX) == (-33.5, -70.75)


@pytest.mark.parametrize(
    "line",
    [
        FIX.replace(b"3330", b"3331"),
        sentence(b"GNGGA,001043.00,3330.000,S,07045.000,W,0,00,,,M,,M,,"),
        sentence(b"GPRMC,123519,V,4807.038,N,01131.000,E,,,230394,,"),
        sentence(b"GPRMC,123519,A,9907.038,N,01131.000,E,,,230394,,"),
        sentence(b"GPRMC,,V,,,,,,,,,"),
        sentence(b"GPGSV,3,1,11,03,03,111,00"),
    ],
)
def test_damage_or_no_fix_is_no_position(line):
    assert parse_sentence(line) is None


@pytest.mark.parametrize(("age_s", "position"), [(0, (-33.5, -70.75)), (STALE_S + 1, None)])
def test_only_a_recent_fix_is_reported(age_s, position):
    receiver = Receiver()
    for piece in (FIX[:30], FIX[30:]):
        receiver.handle(Received(piece, time.monotonic() - age_s))
    assert receiver.position == position
