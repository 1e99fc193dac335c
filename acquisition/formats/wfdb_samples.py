"""The ways in which WFDB stores samples, as its signal(5) page defines them."""

import io

import numpy as np
from numpy.typing import NDArray

from acquisition.formats.errors import FormatError
from acquisition.formats.limits import check_shape

#: Format: bits in a sample. The lowest value that fits means "no sample".
BITS = {8: 32, 16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16, 212: 12, 310: 10, 311: 10}
FLAC_BITS = {508: 8, 516: 16, 524: 24}
_PLAIN = {8: ("i1", 0), 16: ("<i2", 0), 32: ("<i4", 0), 61: (">i2", 0), 80: ("u1", 128), 160: ("<u2", 32768)}


def unpack(data: memoryview, fmt: int) -> NDArray[np.integer]:
    """Every whole sample in `data`, in stored order. Format 8 gives differences."""
    if fmt in _PLAIN:
        code, offset = _PLAIN[fmt]
        values = _whole(data, code, 1)[:, 0]
        return values.astype(np.int32) - offset if offset else values
    if fmt == 212:
        # An odd count of samples ends with two bytes, not three.
        odd = len(data) % 3 == 2
        a, b, c = _whole(memoryview(bytes(data) + b"\0") if odd else data, "u1", 3).astype(np.int16).T
        values = np.column_stack([a | (b & 0x0F) << 8, c | (b & 0xF0) << 4]).ravel()[: -1 if odd else None]
    elif fmt == 24:
        a, b, c = _whole(data, "u1", 3).astype(np.int32).T
        values = a | b << 8 | c << 16
    elif fmt == 310:
        a, b = _whole(data, "<u2", 2).astype(np.int32).T
        values = np.column_stack([a >> 1 & 0x3FF, b >> 1 & 0x3FF, a >> 11 | b >> 11 << 5]).ravel()
    else:
        values = (_whole(data, "<i4", 1) >> np.array([0, 10, 20]) & 0x3FF).ravel()
    sign = 1 << BITS[fmt] - 1
    return (values ^ sign) - sign


def unpack_flac(data: bytes, fmt: int, name: str) -> NDArray[np.integer]:
    """One column per signal."""
    import soundfile

    if not data.startswith(b"fLaC"):
        raise FormatError(f"{name} is not the FLAC stream that the WFDB header promises")
    try:
        with soundfile.SoundFile(io.BytesIO(data)) as stream:
            check_shape(stream.channels, stream.frames)
            width = 32 if fmt == 524 else 16
            values = stream.read(dtype=f"int{width}", always_2d=True)
    except soundfile.SoundFileError as error:
        raise FormatError(f"the FLAC stream in {name} is damaged or cut short") from error
    return values >> width - FLAC_BITS[fmt]


def _whole(data: memoryview, code: str, group: int) -> NDArray[np.integer]:
    count = len(data) // (np.dtype(code).itemsize * group)
    return np.frombuffer(data, code, count * group).reshape(count, group)
