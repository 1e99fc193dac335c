"""CSV in which no text can become a formula. Every CSV that the portal hands out is written here."""

import csv
import io
import unicodedata
from collections.abc import Iterable

_FORMULA_STARTS = ("=", "+", "-", "@")


def safe_cell(value: object) -> object:
    """Text that a spreadsheet would evaluate gets a leading apostrophe. Numbers pass unchanged."""
    if value is None or isinstance(value, int | float):
        return value
    text = str(value)
    visible = "".join(c for c in unicodedata.normalize("NFKC", text) if c.isprintable()).lstrip()
    return f"'{text}" if visible.startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r", "\n")) else text


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """The rows as CSV, with text quoted and numbers bare.

    Encode the result as `utf-8-sig` for Excel to see that it is UTF-8.
    """
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_without_inner_formulas(safe_cell(value)) for value in row] for row in rows)
    return out.getvalue()


def _without_inner_formulas(value: object) -> object:
    """Where Excel splits on semicolons, it honours a quote only at the start of a line."""
    if not isinstance(value, str):
        return value
    first, *rest = value.split(";")
    return ";".join([first, *(str(safe_cell(part)) for part in rest)])
