"""An ECG beside an earlier one of the same patient."""

from dataclasses import dataclass

from review import wording
from review.findings import Summary, title_of, urgencies_in
from review.models.case import Case, CaseQuerySet


@dataclass(frozen=True)
class Changes:
    #: The present values, each with the earlier one as its `before`.
    measurements: list[wording.Measurement]
    new: list[str]
    gone: list[str]


def earlier_than(case: Case) -> CaseQuerySet:
    if case.patient_id is None:
        return Case.objects.none()
    earlier = Case.objects.filter(patient=case.patient_id, started_at__lt=case.started_at)
    return earlier.exclude(state=Case.State.ARCHIVED).newest_first()


def changes(before: Summary | None, now: Summary | None) -> Changes:
    return Changes(wording.measurements(now, before), _only_in(now, before), _only_in(before, now))


def _only_in(one: Summary | None, other: Summary | None) -> list[str]:
    """A finding counts as absent from the other ECG only if it could have been found there."""
    if not other or other["quality"] == "unreadable":
        return []
    ruled_out = urgencies_in(other).keys() | {rule["code"] for rule in other["not_assessed"]}
    return [title_of(code) for code in urgencies_in(one) if code not in ruled_out]
