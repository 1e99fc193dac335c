"""Fragments that a page polls for."""

import hashlib
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string


def changed_fragment(
    request: HttpRequest, template: str, context: dict[str, Any], facts: object
) -> HttpResponse:
    """The fragment, or 204 if the page already shows these facts.

    Leaving it alone keeps a button under the finger, and a screen reader from repeating itself. The
    template passes `shown` back in its own poll's query.
    """
    shown = hashlib.sha256(repr(facts).encode()).hexdigest()[:12] if facts else ""
    if shown == request.GET.get("shown", ""):
        return HttpResponse(status=204)
    return HttpResponse(render_to_string(template, context | {"shown": shown}, request))
