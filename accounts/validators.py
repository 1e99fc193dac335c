from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone

MAX_AGE_YEARS = 125


def plausible_birth_date(day: date) -> None:
    today = timezone.localdate()
    # A day's grace, since the birth may be in a zone ahead of the server's.
    if day > today + timedelta(days=1):
        raise ValidationError("The date of birth is in the future.")
    if day.year < today.year - MAX_AGE_YEARS:
        raise ValidationError(f"That is more than {MAX_AGE_YEARS} years ago. Check the year.")
