"""Who may open which route. A route that declares nothing is refused to everyone."""

from collections.abc import Callable
from enum import Enum
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect

from accounts import two_factor
from accounts.models import Role, User

View = TypeVar("View", bound=Callable[..., Any])

_TWO_STEP_SETUP = "accounts:two_step"
_OPEN_DURING_SETUP = (_TWO_STEP_SETUP, "accounts:activity")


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


def admits(view: Callable[..., Any], user: User) -> bool:
    policy = policy_of(view)
    return isinstance(policy, Open) or user.role in (policy or ())


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        if isinstance(policy_of(view), Open):
            return None
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if not admits(view, request.user):
            raise PermissionDenied
        if _must_set_up_two_steps(request, request.user):
            by_htmx = "HX-Request" in request.headers
            return (HttpResponseClientRedirect if by_htmx else HttpResponseRedirect)(reverse(_TWO_STEP_SETUP))
        return None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """Patient data stays out of a shared computer's cache, unless a view decides otherwise."""
        response.headers.setdefault("Cache-Control", "no-store")
        return response


def _must_set_up_two_steps(request: HttpRequest, user: User) -> bool:
    if not user.two_factor_required or request.path in map(reverse, _OPEN_DURING_SETUP):
        return False
    return not two_factor.is_enabled(user)
