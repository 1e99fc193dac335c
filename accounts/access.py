"""Who may open which route. A route that declares nothing is refused to everyone."""

from collections.abc import Callable
from enum import Enum
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from accounts.models import Role, User

View = TypeVar("View", bound=Callable[..., Any])


class Open(Enum):
    """Policies that ask for no sign-in."""

    PUBLIC = "anyone"
    TOKEN = "the view checks a bearer token itself"


Policy = frozenset[Role] | Open


class SignedInRequest(HttpRequest):
    """For annotations: what a view behind `allow` receives."""

    user: User
    htmx: Any


def allow(*roles: Role) -> Callable[[View], View]:
    """Open a view function or class to these roles."""
    return lambda view: _declare(view, frozenset(roles))


def public(view: View) -> View:
    return _declare(view, Open.PUBLIC)


def token_checked(view: View) -> View:
    return _declare(view, Open.TOKEN)


def _declare(view: View, policy: Policy) -> View:
    view.access_policy = policy  # type: ignore[attr-defined]
    return view


def policy_of(view: Callable[..., Any]) -> Policy | None:
    view_class = getattr(view, "view_class", None) or getattr(view, "cls", None)
    return getattr(view, "access_policy", None) or getattr(view_class, "access_policy", None)


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        policy = policy_of(view)
        if isinstance(policy, Open):
            return None
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if policy is None or request.user.role not in policy:
            raise PermissionDenied
        return None
