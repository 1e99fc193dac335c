"""The common AD8232 sketch: one count on each line, or `!` while an electrode is off."""

import re
from dataclasses import replace
from statistics import median

from uploader.wire.lines import LineDecoder
from uploader.wire.rate import WINDOW_S, RateMeter
from uploader.wire.stream import MAX_FS_HZ, MIN_FS_HZ, NOMINAL_FS_HZ, TOP_COUNT, Block, Profile, Stream

MEASURE_S = 3.0
SHORTEST_MEASURE_S = 1.0
#: A rate that moves further than this share is another stream, and so another recording.
RATE_TOLERANCE = 0.03
TOP_12_BIT_COUNT = 4095

_LEAD_OFF = -1
_RUN = re.compile(rb"(?m)^(?:(?:\d{1,4}|!)\r?\n){8}")


def encode(count: int, *, lead_off: bool = False) -> bytes:
    return b"!\r\n" if lead_off else b"%d\r\n" % count


class SketchDecoder(LineDecoder[int]):
    """Holds samples back until their rate is known.

    The sketch is paced by its own printing, and `!` prints faster than a count. So a rate taken while an
    electrode was off only serves to report that, and is taken again once the electrodes are on.
    """

    name = "sketch"
    usual_baud = 9600
    longest_line = 4

    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        self._stream = Stream(profile.fs or NOMINAL_FS_HZ).corrected_by(profile)
        self._meter = RateMeter()
        self._held: list[Block] = []
        self._holding = profile.fs is None
        self._measured = False
        self._seen_counts = False
        self._lead_off = False

    @staticmethod
    def find(data: bytes) -> int | None:
        if not (run := _RUN.search(data)):
            return None
        first, second = run[0].splitlines(keepends=True)[:2]
        beheaded = len(first) < len(second) and b"!" not in first + second and int(second) - int(first) > 50
        return run.start() + (len(first) if beheaded else 0)

    def _parse(self, line: bytes) -> int | None:
        if line == b"!":
            return _LEAD_OFF
        return int(line) if line.isdigit() else None

    def feed(self, data: bytes, at_s: float) -> list[Block]:
        readings = self._readings(data)
        if not self._seen_counts and (counts := [r for r in readings if r is not None and r != _LEAD_OFF]):
            self._first_counts(counts)
        blocks: list[Block] = []
        for reading in readings:
            if reading is None or reading > self._stream.adc_range[1]:
                self._spoiled += 1
            else:
                self._append(blocks, self._stream, max(reading, 0), at_s, lead_off=reading == _LEAD_OFF)
        self._held += blocks
        if blocks and self.profile.fs is None:
            self._time(blocks, at_s)
        return [] if self._holding else self._release()

    def flush(self) -> list[Block]:
        if self._holding and self._held:
            self._adopt(self._meter.hz() if self._meter.span_s >= SHORTEST_MEASURE_S else None)
        return self._release()

    def _first_counts(self, counts: list[int]) -> None:
        self._seen_counts, self._holding = True, self.profile.fs is None
        self._meter = RateMeter()
        if median(counts) > TOP_COUNT:
            self._stream = replace(self._stream, adc_range=(0, TOP_12_BIT_COUNT))

    def _time(self, blocks: list[Block], at_s: float) -> None:
        if any(block.joint or block.lead_off != self._lead_off for block in blocks):
            self._meter, self._lead_off = RateMeter(), blocks[-1].lead_off
        self._meter.add(sum(len(block) + block.skipped for block in blocks), at_s)
        if self._holding:
            # Electrodes that keep coming off must not keep the trace from the doctor.
            if self._meter.span_s >= MEASURE_S or at_s - self._held[0].at_s >= 2 * MEASURE_S:
                self._adopt(self._meter.hz() if self._meter.span_s >= SHORTEST_MEASURE_S else None)
                self._holding = False
        elif self._meter.span_s >= WINDOW_S / 2 and not self._lead_off:
            self._adopt(self._meter.hz())
            self._meter = RateMeter()

    def _adopt(self, hz: float | None) -> None:
        if hz is None or not MIN_FS_HZ <= hz <= MAX_FS_HZ:
            self._stream, self._measured = replace(self._stream, clock_trusted=False), False
        elif not self._measured or abs(hz / self._stream.fs - 1) > RATE_TOLERANCE:
            self._stream = replace(self._stream, fs=round(hz, 1), clock_trusted=True).corrected_by(
                self.profile
            )
            self._measured = True

    def _release(self) -> list[Block]:
        blocks, self._held = self._held, []
        for block in blocks:
            block.stream = self._stream
        return blocks
