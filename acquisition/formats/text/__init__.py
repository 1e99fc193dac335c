"""Text and CSV as serial monitors, loggers and spreadsheets write them.

`read_table` and `find_timing` serve any sampled signal; the other modules find the ECG in a table.
"""

from acquisition.formats.text.table import Column, Table, read_table
from acquisition.formats.text.time_columns import is_time
from acquisition.formats.text.timing import Timing, find_timing

__all__ = ["Column", "Table", "Timing", "find_timing", "is_time", "read_table"]
