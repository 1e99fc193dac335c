"""Tells a file's format from its content and hands it to that format's reader."""

import os
from pathlib import Path

from acquisition.formats import wfdb_record
from acquisition.formats.assembly import assemble
from acquisition.formats.contents import EcgFile, Hints, Source
from acquisition.formats.errors import FormatError


def read_file(
    path: str | os.PathLike[str],
    *,
    fs: float | None = None,
    unit: str | None = None,
    column: str | None = None,
    gain: float | None = None,
) -> EcgFile:
    """Read an ECG file of any supported format, or raise `FormatError`."""
    path, hints = Path(path), Hints(fs, unit, column, gain)
    try:
        source = Source(path.name, path.read_bytes(), lambda name: path.with_name(name).read_bytes())
        return assemble(wfdb_record.read(source, hints), hints)
    except OSError as error:
        raise FormatError(f"cannot open {error.filename}: {error.strerror}") from error
