import uuid

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils import timezone


class Role(models.TextChoices):
    OPERATOR = "operator"
    PRACTITIONER = "practitioner"
    ADMIN = "admin"
    PATIENT = "patient"
    CARETAKER = "caretaker"


STAFF = (Role.OPERATOR, Role.PRACTITIONER, Role.ADMIN)


class User(AbstractBaseUser):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(max_length=200, blank=True)
    email = models.EmailField(blank=True)
    role = models.CharField(max_length=20, choices=Role)
    is_active = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    objects: BaseUserManager["User"] = BaseUserManager()

    USERNAME_FIELD = "username"

    def __str__(self) -> str:
        return self.name or self.username

    @property
    def on_staff(self) -> bool:
        return self.role in STAFF


class Event(models.Model):
    """One line of the history. `action` reads like "recording.attached"."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    actor = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="events")
    action = models.CharField(max_length=60)
    target_type = models.CharField(max_length=60, blank=True)
    target_id = models.CharField(max_length=40, blank=True)
    detail = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.action
