from django.contrib.auth.password_validation import validate_password
from django.db import transaction

from accounts import history
from accounts.models import User


@transaction.atomic
def add_user(*, username: str, role: str, password: str, name: str = "", email: str = "") -> User:
    """An account that can sign in at once. Raises ValidationError."""
    user = User(username=username, role=role, name=name, email=email, is_active=True)
    validate_password(password, user)
    user.set_password(password)
    user.full_clean()
    user.save()
    history.record(actor=None, action="user.added", target=user, detail=role)
    return user
