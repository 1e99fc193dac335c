import uuid
from datetime import date

from django.db import models
from django.utils import timezone

from accounts.models import User


class Sex(models.TextChoices):
    FEMALE = "female"
    MALE = "male"


class PatientQuerySet(models.QuerySet["Patient"]):
    def visible_to(self, user: User) -> "PatientQuerySet":
        if user.on_staff:
            return self.all()
        return self.filter(pk__in=CareLink.objects.filter(user=user, ended_at=None).values("patient"))


class Patient(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=200, blank=True)
    identifier = models.CharField(max_length=100, blank=True)
    birth_date = models.DateField(null=True, blank=True)
    sex = models.CharField(max_length=10, choices=Sex, blank=True)
    #: A stand-in for someone who could not be identified; it is later merged into the real record.
    unknown = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    archived_at = models.DateTimeField(null=True, blank=True)

    objects = PatientQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name or f"Unknown patient {self.id.hex[:4].upper()}"

    def age_on(self, day: date) -> int | None:
        if self.birth_date is None:
            return None
        born = self.birth_date
        return day.year - born.year - ((day.month, day.day) < (born.month, born.day))


class CareLink(models.Model):
    """A user's tie to one patient: as that patient, their caretaker or their doctor, by the user's role."""

    patient = models.ForeignKey(Patient, on_delete=models.PROTECT, related_name="care_links")
    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="care_links")
    created_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["patient", "user"], condition=models.Q(ended_at=None), name="one_care_link"
            )
        ]

    def __str__(self) -> str:
        return f"{self.user} and {self.patient}"
