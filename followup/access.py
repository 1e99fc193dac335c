"""Who may open a patient's follow-up pages."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404

from accounts.access import SignedInRequest, allow
from accounts.models import Role, User
from patients.models import Patient, PatientQuerySet

#: The accounts that an invitation makes.
HOUSEHOLD = (Role.PATIENT, Role.CARETAKER)
EVERYONE = (Role.PRACTITIONER, *HOUSEHOLD)

View = Callable[..., HttpResponseBase]


def followed_by(user: User) -> PatientQuerySet:
    """Any patient for a practitioner; for patients and caretakers their own; none for other staff."""
    if user.role not in EVERYONE:
        return Patient.objects.none()
    return Patient.objects.visible_to(user).filter(merged_into=None)


def patient_page(*roles: Role) -> Callable[[View], View]:
    """For a route with `<uuid:patient_id>`: the view gets `patient` instead. Someone else's is a 404."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: SignedInRequest, patient_id: UUID, **arguments: Any) -> HttpResponseBase:
            return view(request, get_object_or_404(followed_by(request.user), pk=patient_id), **arguments)

        return allow(*(roles or EVERYONE))(checked)

    return decorate
