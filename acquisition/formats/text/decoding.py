"""Bytes to text, whatever the encoding."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LOOK_BYTES = 65536
_ONE_BYTE = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254"]
_TWO_BYTES = ["gb18030", "cp932", "cp949", "big5"]
#: A header is too short for statistics, but one of these in it settles the code page.
_USUAL_WORDS = re.compile("(?i)время|экг|отведение|时间|心电|导联|時間|時刻|心電|誘導|시간|심전도")


def decode(data: bytes, declared: str | None = None) -> str:
    """A byte-order mark outranks valid UTF-8, which outranks `declared`, which outranks a guess."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:1024]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.35 * len(head) and min(even, odd) < 0.05 * len(head):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    try:
        return data.decode(declared or _code_page(data[:_LOOK_BYTES]), "replace")
    except (LookupError, UnicodeError):
        return data.decode("cp1252", "replace")


def _code_page(head: bytes) -> str:
    if re.search(r"[^\x00-\x7f\ufffd]", text := head.decode("utf-8", "replace")) and text.count("\ufffd") < 3:
        return "utf-8"  # With a stray byte.
    # Lone high bytes are Western accents or µ, and too few for statistics to place.
    if not re.search(rb"[\x80-\xff]{2}|\x83\xca", head):
        return "cp1252"
    lines = b"\n".join(line for line in head.splitlines() if not line.isascii())
    for code_page in _ONE_BYTE + _TWO_BYTES:
        if _USUAL_WORDS.search(lines.decode(code_page, "replace")):
            return code_page
    from charset_normalizer import from_bytes

    has_micro_sign = re.search(rb"[^\x80-\xff]\xb5[Vs]", head)
    best = from_bytes(lines, cp_isolation=_ONE_BYTE + ([] if has_micro_sign else _TWO_BYTES)).best()
    return best.encoding if best else "cp1252"
