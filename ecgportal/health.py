"""Whether this web process can take recordings."""

from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from accounts.access import public
from analysis.models import Job


@public
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        waiting_s = Job.objects.oldest_wait_s()
    except DatabaseError:
        return JsonResponse({"status": "database unavailable"}, status=503)
    return JsonResponse({"status": "ok", "oldest_waiting_job_s": round(waiting_s, 1)})
