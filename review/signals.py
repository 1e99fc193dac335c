"""News for the apps above, sent inside the transaction that holds the recording's row."""

from django.dispatch import Signal

#: `recording`, `review`: a first review or an amendment was signed.
review_signed = Signal()
