"""Writing to the history."""

from django.db.models import Model

from accounts.models import Event, User


def record(*, actor: User | None, action: str, target: Model | None = None, detail: str = "") -> Event:
    """Note that `actor` (None for the portal or its command line) did `action` to `target`."""
    return Event.objects.create(
        actor=actor,
        action=action,
        target_type=target._meta.label_lower if target else "",
        target_id=str(target.pk) if target else "",
        detail=detail,
    )
