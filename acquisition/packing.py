"""Lossless compression of a table of integers.

Version 1: a version byte and a row count byte, then zlib over the rows' first differences, zigzag-coded
as little-endian 32-bit words and laid out byte plane by byte plane. Differences wrap around.
"""

import zlib

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.int32]

#: Stands for "no value".
ABSENT = int(np.iinfo(np.int32).min)
_VERSION = 1


def pack(table: Table) -> bytes:
    steps = table.astype("<i4", order="C")
    steps[:, 1:] -= table[:, :-1]
    zigzag = (steps << 1) ^ (steps >> 31)
    planes = zigzag.view(np.uint8).reshape(-1, 4).T
    return bytes([_VERSION, len(table)]) + zlib.compress(planes.tobytes())


def unpack(data: bytes | memoryview) -> Table:
    version, rows = bytes(data[:2])
    if version != _VERSION:
        raise ValueError(f"samples are stored in format {version}, which needs a newer ECG Portal")
    planes = np.frombuffer(zlib.decompress(data[2:]), np.uint8).reshape(4, -1)
    zigzag = planes.T.copy().view("<u4").reshape(rows, planes.shape[1] // rows)
    steps = (zigzag >> 1).view(np.int32) ^ -(zigzag & 1).view(np.int32)
    return np.cumsum(steps, axis=1, dtype=np.int32)
