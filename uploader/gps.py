"""The vehicle's position, from an NMEA 0183 receiver."""

import re
import time
from functools import reduce
from operator import xor
from typing import NamedTuple

from uploader.ports import Event, Received

#: An older fix would show the ambulance where it no longer is.
STALE_S = 30.0
_LONGEST_SENTENCE = 200
_SENTENCE = re.compile(rb"\$(\w\w(?:RMC|GGA),[ -#%-)+-~]*)\*([0-9A-Fa-f]{2})")
_PLACE = re.compile(r"(\d\d)([0-5]\d(?:\.\d+)?),([NS]),(\d{3})([0-5]\d(?:\.\d+)?),([EW])")


class Position(NamedTuple):
    lat: float
    lon: float


def parse_sentence(line: bytes) -> Position | None:
    """The position in an RMC or GGA sentence that has a fix and the right checksum."""
    sentence = _SENTENCE.search(line)
    if not sentence or reduce(xor, sentence[1]) != int(sentence[2], 16):
        return None
    text = sentence[1].decode()
    if not (place := _PLACE.search(text)):
        return None
    fields = text.split(",")
    if not (fields[2] == "A" if fields[0].endswith("RMC") else fields[6:7] not in ([], [""], ["0"])):
        return None
    lat = (int(place[1]) + float(place[2]) / 60) * (1 if place[3] == "N" else -1)
    lon = (int(place[4]) + float(place[5]) / 60) * (1 if place[6] == "E" else -1)
    return Position(round(lat, 6), round(lon, 6)) if abs(lat) <= 90 and abs(lon) <= 180 else None


class Receiver:
    """Keeps the latest fix from a port's events."""

    def __init__(self) -> None:
        self._unread = b""
        self._fix: tuple[Position, float] | None = None

    @property
    def position(self) -> Position | None:
        fix = self._fix
        return fix[0] if fix and time.monotonic() - fix[1] < STALE_S else None

    def handle(self, event: Event) -> None:
        if not isinstance(event, Received):
            return
        *lines, rest = (self._unread + event.data).split(b"\n")
        self._unread = rest[-_LONGEST_SENTENCE:]
        for position in filter(None, map(parse_sentence, lines)):
            self._fix = position, event.at_s
