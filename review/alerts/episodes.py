"""From critical findings to alerts: one episode makes one alert, however often it is seen."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.dispatch import receiver

from acquisition.models import Recording
from acquisition.signals import recording_attached
from analysis.ecg import TITLES, Urgency
from analysis.ecg.result import Span
from analysis.models import Result
from analysis.signals import analysis_finished
from patients.models import Patient
from patients.signals import patients_merged
from review.alerts.models import Alert
from review.alerts.services import CREW_REQUEST, raise_alert, take
from review.signals import review_signed

VF, VT = "ventricular_fibrillation", "ventricular_tachycardia"
#: Two stretches closer than this are one episode. An infarct or a block outlasts a bout of noise.
_RHYTHM_GAP = timedelta(seconds=60)
_LASTING_GAP = {"stemi": timedelta(hours=6), "av_block_3": timedelta(hours=6)}


@receiver(analysis_finished)
def _alert_on_critical_findings(*, recording: Recording, result: Result, **_: Any) -> None:
    # A file may be years old, and a folder of them must not call out the hospital. It tops the worklist.
    if recording.source == Recording.Source.FILE:
        return
    for finding in result.summary["findings"]:
        if finding["urgency"] == Urgency.CRITICAL:
            for start_s, end_s in finding["spans"] or [(0, recording.duration_s)]:
                _note_episode(recording, finding["code"], (start_s, end_s))


def _note_episode(recording: Recording, code: str, span: Span) -> None:
    began_at, ended_at = map(recording.time_of, span)
    gap = _LASTING_GAP.get(code, _RHYTHM_GAP)
    same_heart = Q(recording=recording)
    if recording.source == Recording.Source.HOME and recording.patient_id:
        same_heart |= Q(patient=recording.patient_id, recording__source=Recording.Source.HOME)
    earlier = Alert.objects.filter(same_heart, kind__in=(VF, VT) if code in (VF, VT) else [code])
    alert = earlier.filter(began_at__lte=ended_at + gap, ended_at__gte=began_at - gap).first()
    if alert is None or not (alert.began_at and alert.ended_at):
        key = f"{code}:{recording.pk}:{span[0]:.0f}"
        raise_alert(
            key=key, kind=code, title=TITLES[code], urgency=Urgency.CRITICAL, recording=recording, span=span
        )
        return
    changes: dict[str, Any] = {
        "began_at": min(alert.began_at, began_at),
        "ended_at": max(alert.ended_at, ended_at),
    }
    if code == VF:
        changes |= {"kind": VF, "title": TITLES[VF]}  # tachycardia that degenerates is still one episode
    Alert.objects.filter(pk=alert.pk).update(**changes)


@receiver(recording_attached)
def _follow_recording(*, recording: Recording, **_: Any) -> None:
    Alert.objects.filter(recording=recording).update(patient=recording.patient)


@receiver(patients_merged)
def _follow_merge(*, source: Patient, target: Patient, **_: Any) -> None:
    Alert.objects.filter(patient=source).update(patient=target)


@receiver(review_signed)
def _signing_answers_the_call(*, recording: Recording, review: Any, **_: Any) -> None:
    """Only calls about the ECG: signing a strip says nothing of a fall."""
    for alert in Alert.objects.unanswered().filter(recording=recording, kind__in=[*TITLES, CREW_REQUEST]):
        with suppress(ValidationError):
            take(alert=alert, practitioner=review.signer)
