from typing import Any

from django import template
from django.utils import timezone

from acquisition.models import Recording
from review.live.forms import MessageForm, TransportForm, VitalsForm
from review.live.services import recent_destinations

register = template.Library()


@register.simple_tag
def case_forms(recording: Recording) -> dict[str, Any]:
    """The blank forms of alerts/case_panel.html, so that a page can include it with no context of its own."""
    transport = getattr(recording, "transport", None)
    return {
        "message": MessageForm(),
        "vitals": VitalsForm(),
        "transport": TransportForm(initial=vars(transport) if transport else None),
        "destinations": recent_destinations,
    }


@register.filter
def minutes_from_now(moment: Any) -> int:
    return round((moment - timezone.now()).total_seconds() / 60)
