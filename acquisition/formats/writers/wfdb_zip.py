"""A WFDB record in a zip: header, samples, beats (`.atr`) and wave marks (`.wave`)."""

import io
import struct
import zipfile
from collections.abc import Iterator
from datetime import UTC

import numpy as np

from acquisition.formats.writers.export import Export, ascii_text
from acquisition.formats.writers.integers import Integers, as_integers

#: From WFDB's table of annotation codes.
_CODES = {"N": 1, "V": 5, "F": 6, "S": 9, "Q": 13, "note": 22, "p": 24, "t": 27, "(": 39, ")": 40}
_SKIP, _AUX = 59, 63

Annotation = tuple[int, str, str]


def write(export: Export) -> bytes:
    leads = [as_integers(lead, export.step) for lead in export.signal.samples]
    if not all(lead.exact for lead in leads):
        leads = [as_integers(lead, export.step, 32) for lead in export.signal.samples]
    beats = [(beat["r"], beat["class"], "") for beat in export.beats]
    notes = [(start, "note", text) for start, _, text in export.events()]
    files = {
        "hea": _header(export, leads).encode(),
        "dat": np.column_stack([lead.values for lead in leads]).tobytes(),
        "atr": _annotations(beats + notes),
        "wave": _annotations(list(_wave_marks(export))),
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for suffix, data in files.items():
            # ZipInfo's own date is 1980, so the archive does not say when it was made.
            archive.writestr(zipfile.ZipInfo(f"{export.name}.{suffix}"), data, zipfile.ZIP_DEFLATED, 1)
    return out.getvalue()


def _header(export: Export, leads: list[Integers]) -> str:
    signal, patient = export.signal, export.patient
    start = f" {export.started_at.astimezone(UTC):%H:%M:%S %d/%m/%Y}" if export.started_at else ""
    lines = [f"{export.name} {len(leads)} {signal.fs:.10g} {signal.sample_count}{start}"]
    for name, lead in zip(signal.leads, leads, strict=True):
        bits, checksum = 8 * lead.values.itemsize, (int(lead.values.sum()) + 32768) % 65536 - 32768
        gain = np.format_float_positional(1 / lead.step, precision=12, fractional=False, trim="-")
        scale = f"{gain}({lead.zero})/{'mV' if signal.calibrated else 'adu'}"
        lines.append(
            f"{export.name}.dat {bits} {scale} {bits} 0 {lead.values[0]} {checksum} 0 {ascii_text(name)}"
        )
    said = {"Age": patient.age_years, "Sex": patient.sex, "Name": patient.name, "ID": patient.identifier}
    comments = [f"{key}: {value}" for key, value in said.items() if value not in (None, "")]
    comments += [*(["The start time is in UTC."] if start else []), *export.caveats()]
    return "\n".join([*lines, *(f"# {ascii_text(comment)}" for comment in comments), ""])


def _wave_marks(export: Export) -> Iterator[Annotation]:
    for beat in export.beats:
        for wave, peak, symbol in (("p", "p", "p"), ("qrs", "r", beat["class"]), ("t", "t", "t")):
            for mark, code in ((f"{wave}_on", "("), (peak, symbol), (f"{wave}_off", ")")):
                if beat.get(peak) is not None and beat.get(mark) is not None:
                    yield beat[mark], code, ""


def _annotations(annotations: list[Annotation]) -> bytes:
    """MIT format: each word holds a code and the samples since the last one."""
    out, previous = bytearray(), 0
    for at, symbol, text in sorted(annotations, key=lambda annotation: annotation[0]):
        wait, previous = at - previous, at
        if wait > 1023:
            out += struct.pack("<3H", _SKIP << 10, wait >> 16, wait & 0xFFFF)
            wait = 0
        out += struct.pack("<H", _CODES[symbol] << 10 | wait)
        if note := ascii_text(text).encode()[:255]:
            out += struct.pack("<H", _AUX << 10 | len(note)) + note + bytes(len(note) % 2)
    return bytes(out + b"\0\0")
