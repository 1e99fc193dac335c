"""The messages about a patient."""

from django.db import models
from django.utils import timezone

from accounts.models import Role, User
from patients.models import Patient


class MessageQuerySet(models.QuerySet["Message"]):
    def unread_by(self, user: User) -> "MessageQuerySet":
        """One doctor's reading counts for all of them."""
        if user.role == Role.PRACTITIONER:
            return self.exclude(readers__role=Role.PRACTITIONER)
        return self.exclude(readers=user)


class Message(models.Model):
    """In the one thread that a patient, their caretakers and the doctors share."""

    patient = models.ForeignKey(Patient, on_delete=models.PROTECT, related_name="home_messages")
    author = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    text = models.TextField(max_length=2000)
    sent_at = models.DateTimeField(default=timezone.now)
    readers = models.ManyToManyField(User, related_name="home_messages_read")

    objects = MessageQuerySet.as_manager()

    def __str__(self) -> str:
        return f"message {self.pk}"
