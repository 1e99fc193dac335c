"""News for the apps above, sent inside the transaction that holds the recording's row."""

from django.dispatch import Signal

#: `recording`, `result`. The result may be provisional.
analysis_finished = Signal()

#: `recording`, `kind`: that job used up its attempts.
job_failed = Signal()
