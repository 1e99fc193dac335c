"""Pages with a part that keeps itself current."""

from hashlib import sha256
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.cache import patch_vary_headers

from accounts.access import SignedInRequest

_SHOWN = "X-Shown"


def is_refresh(request: SignedInRequest) -> bool:
    return _SHOWN in request.headers


def render_refreshing(
    request: SignedInRequest, page: str, part: str, context: dict[str, Any]
) -> HttpResponse:
    """The page, which includes review/refreshing.html, or to its poll only the part.

    A part that has not changed is not sent again, so that it holds still under a finger or a screen reader.
    """
    html = render_to_string(part, context, request)
    digest = sha256(html.encode()).hexdigest()[:16]
    if request.headers.get(_SHOWN) == digest:
        response = HttpResponse(status=204)
    else:
        template = "review/refreshing.html" if is_refresh(request) else page
        response = render(request, template, context | {"part": html, "digest": digest})
    patch_vary_headers(response, [_SHOWN])
    return response
