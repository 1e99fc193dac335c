"""Reads the text files that people write, however their editor saved them."""

import codecs
from pathlib import Path


def read_text(path: Path) -> str:
    """Bytes of a legacy code page become U+FFFD, which can spoil a comment or a title but not a number."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif b"\0" in data[:2]:
        text = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    else:
        text = data.decode("utf-8-sig", "replace")
    return "\n".join(text.rstrip("\x1a").splitlines())
