"""A short way for the call that a site gets most: an ambulance's next frame.

The pages' middleware and the REST framework's dispatch cost several times what storing it does. Whatever is
not stored here, for any reason, goes on to the ordinary view, which gives every refusal.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from uuid import UUID

from django.core.exceptions import MiddlewareNotUsed
from django.db import InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls.converters import UUIDConverter
from rest_framework.exceptions import APIException

from acquisition.api.base import bearer_token
from acquisition.api.parsers import BoundedJSONParser
from acquisition.api.requests import runs_in
from acquisition.api.responses import receipt
from analysis.appending import append
from ecgportal import limits

_FRAMES = re.compile(f"/api/v1/recordings/({UUIDConverter.regex})/frames/")
#: The body is read before the token is checked, so it must be small. A second of twelve leads fits.
MAX_BODY_BYTES = 65_536


class ShortcutMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        if connection.vendor != "postgresql":
            raise MiddlewareNotUsed
        self.get_response, self._calls = get_response, limits.CallCounter()

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = None
        if (route := _FRAMES.fullmatch(request.path_info)) and _is_small_json(request):
            request.get_host()  # refuses a host that is not ours
            with suppress(APIException, OperationalError, InterfaceError):
                response = self._store(request, UUID(route[1]))
        return response or self.get_response(request)

    def _store(self, request: HttpRequest, id: UUID) -> HttpResponse | None:
        token = bearer_token(request)
        if self._calls.count(request, token) > limits.CALLS:
            return limits.too_many(as_json=True)
        runs = runs_in(BoundedJSONParser().parse(BytesIO(request.body)))
        if not (received := append(token, id, runs)):
            return None
        response = JsonResponse(
            receipt(id, received, received[-1][1], runs), headers={"Cache-Control": "no-store"}
        )
        response["Content-Length"] = len(response.content)
        return response


def _is_small_json(request: HttpRequest) -> bool:
    length = request.META.get("CONTENT_LENGTH") or ""
    is_small = length.isdecimal() and int(length) <= MAX_BODY_BYTES
    return request.method == "POST" and request.content_type == "application/json" and is_small
