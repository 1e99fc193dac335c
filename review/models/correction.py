from django.db import models
from django.utils import timezone

from accounts.models import User
from analysis import marks
from analysis.ecg.result import Beat, PWave
from analysis.models import Result
from review.models.case import Case


class Correction(models.Model):
    """Wave marks as a practitioner left them, beside the machine's result, which stays as it was."""

    case = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="corrections")
    original = models.ForeignKey(Result, on_delete=models.PROTECT, related_name="+")
    author = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)
    packed_beats = models.BinaryField()
    packed_p_waves = models.BinaryField()
    #: What follows from these marks, in the form of `Result.summary`. Null until it has been measured.
    summary = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"correction {self.pk}"

    def beats(self, start: int = 0, stop: int | None = None) -> list[Beat]:
        return marks.unpack_beats(self.packed_beats, start, stop)

    def unconducted_p(self, start: int = 0, stop: int | None = None) -> list[PWave]:
        return marks.unpack_p_waves(self.packed_p_waves, start, stop)
