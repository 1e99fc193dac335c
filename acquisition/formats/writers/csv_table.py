"""CSV: the time, then a column for each lead. A missing sample is an empty cell."""

import io

import numpy as np

from acquisition.formats.spreadsheet import csv_text
from acquisition.formats.writers.export import Export

_ROWS_AT_ONCE = 50_000


def write(export: Export) -> bytes:
    signal = export.signal
    unit = "mV" if signal.calibrated else "counts"
    # A nominal rate gives no times, and whoever reads the file is asked for one instead.
    names = ["time_s" if signal.clock_trusted else "sample", *(f"{lead} ({unit})" for lead in signal.leads)]
    decimals = 5 if signal.calibrated else int(export.step % 1 > 0)
    patterns = ["%.6f" if signal.clock_trusted else "%d", *[f"%.{decimals}f"] * len(signal.leads)]
    flags = [signal.lead_off] if signal.lead_off is not None and signal.lead_off.any() else []
    line = ",".join(patterns + ["%d"] * len(flags)) + "\r\n"
    out = io.BytesIO()
    out.write(csv_text([names + ["lead_off"] * len(flags)]).encode())
    for start in range(0, signal.sample_count, _ROWS_AT_ONCE):
        rows = np.arange(start, min(start + _ROWS_AT_ONCE, signal.sample_count))
        times = rows / signal.fs if signal.clock_trusted else rows
        table = np.column_stack([times, *signal.samples[:, rows], *(flag[rows] for flag in flags)])
        out.write((line * len(rows) % tuple(table.ravel().tolist())).replace("nan", "").encode())
    return out.getvalue()
