from datetime import timedelta
from typing import Any

from django import template
from django.utils import timezone

from acquisition.models import Recording
from review.live.forms import MessageForm, TransportForm, VitalsForm
from review.live.services import recent_destinations
from review.live.status import TAKEOVERS, is_delayed, is_unwatched
from review.models import Case

register = template.Library()

#: Longer than on the live page, so that a list does not flicker on a mobile network.
_STALLED_AFTER = timedelta(seconds=10)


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


@register.filter
def link_state(case: Case) -> str:
    """While open: "live", "unwatched", "delayed" or "stalled". Then "cut_off", "part_read" or blank."""
    recording = case.recording
    if recording.state == Recording.State.ABANDONED:
        return "cut_off"
    if not recording.is_open:
        is_awaited = case.read_length > 0 and case.machine != Case.Machine.FAILED
        return "part_read" if is_awaited and is_unwatched(recording, case.read_length) else ""
    if timezone.now() - recording.last_frame_at > _STALLED_AFTER:
        return "stalled"
    if is_delayed(recording):
        return "delayed"
    return "unwatched" if is_unwatched(recording, case.read_length) else "live"


@register.filter
def rate_to_show(case: Case) -> int | None:
    """An open recording's rate is taken for the patient's now, so it is left out where it may not be."""
    link = link_state(case)
    if case.recording.is_open:
        return case.heart_rate_bpm if link == "live" and TAKEOVERS.isdisjoint(case.found.split()) else None
    return None if link == "part_read" else case.heart_rate_bpm
