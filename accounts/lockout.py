"""What django-axes needs to know, and lifting a lockout.

Failures count per username and address together, so that a stranger cannot lock out the doctor on duty.
"""

import ipaddress
from typing import Any

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone

from accounts import history, two_factor
from accounts.models import User


def client_address(request: HttpRequest) -> str | None:
    """Behind the proxy it is the last X-Forwarded-For entry, the only one that the client cannot write."""
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "") if settings.BEHIND_TLS_PROXY else ""
    try:
        return str(
            ipaddress.ip_address(forwarded.split(",")[-1].strip() or request.META.get("REMOTE_ADDR", ""))
        )
    except ValueError:
        return None


def attempted_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    return (credentials or {}).get("username", "").lower()


def is_locked(user: User) -> bool:
    """From any address."""
    attempts = AccessAttempt.objects.filter(
        username=user.username.lower(), attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    by_address = attempts.values("ip_address").annotate(failures=Sum("failures_since_start"))
    return by_address.filter(failures__gte=settings.AXES_FAILURE_LIMIT).exists()


def forget_failures(user: User) -> int:
    return reset(username=user.username.lower())


def unlock(*, user: User, actor: User) -> None:
    two_factor.end_wait(user)
    if forget_failures(user):
        history.record(actor=actor, action="user.unlocked", target=user)
