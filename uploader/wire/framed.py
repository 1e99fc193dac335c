"""Our own binary frames, as the programs in firmware/ send them."""

import struct
from binascii import crc_hqx
from collections.abc import Sequence
from typing import NamedTuple

from uploader.wire.stream import MAX_FS_HZ, MIN_FS_HZ, Block, Decoder, Profile, Stream

SYNC = b"\xa5\x5a"
VERSION = 1
LEAD_OFF_FLAGS = 0b11
MOST_VALUES = 255
SEQUENCE_MODULUS = 1 << 32
#: A longer jump in the sequence, like any jump backwards, means that the board restarted.
LONGEST_GAP_S = 3600

_HEADER = struct.Struct("<2sBBBBHHI")
_CRC_BYTES = 2
_CHEST_LEADS = ("V1", "V2", "V3", "V4", "V5", "V6")
_USUAL_LEADS = {
    1: ("II",),
    2: ("I", "II"),
    8: ("I", "II", *_CHEST_LEADS),
    12: ("I", "II", "III", "aVR", "aVL", "aVF", *_CHEST_LEADS),
}


class _Header(NamedTuple):
    sync: bytes
    version: int
    flags: int
    layout: int
    length: int
    fs: int
    counts_per_10_mv: int
    sequence: int

    @property
    def lead_count(self) -> int:
        return (self.layout & 0xF) + 1

    @property
    def bits(self) -> int:
        return (self.layout >> 4) + 1

    @property
    def value_count(self) -> int:
        return self.length * self.lead_count

    @property
    def plausible(self) -> bool:
        return (
            self.version == VERSION
            and 0 < self.value_count <= MOST_VALUES
            and MIN_FS_HZ <= self.fs <= MAX_FS_HZ
        )


def usual_leads(count: int) -> tuple[str, ...]:
    return _USUAL_LEADS.get(count) or tuple(f"ECG{n + 1}" for n in range(count))


def encode(
    samples: Sequence[Sequence[int]],
    *,
    sequence: int,
    fs: int,
    counts_per_mv: float | None,
    lead_off: bool = False,
    bits: int = 10,
) -> bytes:
    """One frame. `sequence` numbers its first sample."""
    header = _HEADER.pack(
        SYNC,
        VERSION,
        LEAD_OFF_FLAGS if lead_off else 0,
        (bits - 1) << 4 | len(samples) - 1,
        len(samples[0]),
        fs,
        round(10 * (counts_per_mv or 0)),
        sequence % SEQUENCE_MODULUS,
    )
    values = [value for instant in zip(*samples, strict=True) for value in instant]
    frame = header + struct.pack(f"<{len(values)}H", *values)
    return frame + _crc(frame)


def _crc(frame: bytes) -> bytes:
    return crc_hqx(frame[len(SYNC) :], 0xFFFF).to_bytes(_CRC_BYTES, "little")


def _next_frame(data: bytes, at: int) -> tuple[int, _Header | None]:
    """The next whole frame's place and header; or, with None, the first byte that may yet start one."""
    waiting_at = None
    while (at := data.find(SYNC, at)) >= 0:
        header = _Header(*_HEADER.unpack_from(data, at)) if at + _HEADER.size <= len(data) else None
        if header is None or header.plausible:
            crc_at = at + _HEADER.size + (2 * header.value_count if header else 0)
            if crc_at + _CRC_BYTES > len(data):
                # Look on: a damaged length must not hold up the sound frames behind it.
                waiting_at = at if waiting_at is None else waiting_at
            elif _crc(data[at:crc_at]) == data[crc_at : crc_at + _CRC_BYTES]:
                return at, header
        at += 1
    return (max(len(data) - 1, 0) if waiting_at is None else waiting_at), None


class FramedDecoder(Decoder):
    name = "framed"
    usual_baud = 22_000

    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        self._expected: int | None = None

    @staticmethod
    def find(data: bytes) -> int | None:
        at, header = _next_frame(data, 0)
        return at if header else None

    def feed(self, data: bytes, at_s: float) -> list[Block]:
        data, blocks = self._unread + data, []
        at, header = _next_frame(data, 0)
        while header:
            values = struct.unpack_from(f"<{header.value_count}H", data, at + _HEADER.size)
            blocks.append(self._block(header, values, at_s))
            at, header = _next_frame(data, at + _HEADER.size + 2 * len(values) + _CRC_BYTES)
        self._unread = data[at:]
        return blocks

    def _block(self, header: _Header, values: tuple[int, ...], at_s: float) -> Block:
        leads = usual_leads(header.lead_count)
        stream = Stream(
            header.fs, leads, header.counts_per_10_mv / 10 or None, adc_range=(0, 2**header.bits - 1)
        )
        jump = 0 if self._expected is None else (header.sequence - self._expected) % SEQUENCE_MODULUS
        restarted = jump > LONGEST_GAP_S * header.fs
        self._expected = header.sequence + header.length
        self.decoded += header.length
        return Block(
            stream.corrected_by(self.profile),
            [list(values[lead :: len(leads)]) for lead in range(len(leads))],
            at_s,
            lead_off=bool(header.flags & LEAD_OFF_FLAGS),
            skipped=0 if restarted else jump,
            joint=restarted,
        )
