from uuid import UUID

from django.shortcuts import get_object_or_404

from accounts.access import SignedInRequest
from review.models import Case


def case_or_404(request: SignedInRequest, pk: UUID) -> Case:
    cases = Case.objects.visible_to(request.user).select_related("recording__device", "patient", "review")
    return get_object_or_404(cases, pk=pk)
