"""When a recording is analysed."""

from typing import Any

from django.db import transaction
from django.dispatch import Signal, receiver

from acquisition.models import Recording
from acquisition.signals import recording_attached, recording_closed, recording_grew
from analysis import jobs
from analysis.models import Job, Result
from analysis.reading import LIVE, WHOLE, subject_of
from patients.models import Patient
from patients.signals import demographics_changed

#: Seconds of signal between two looks at an open recording.
LIVE_STEP_S = {Recording.Source.AMBULANCE: 2, Recording.Source.HOME: 4}
#: Above this many values, a whole analysis takes long enough to hold up a live one.
_BULK_VALUES = 200_000

#: Asked with `recording`. A receiver answers True when its reading is signed and must stay as it is.
is_signed = Signal()


@transaction.atomic
def analyse_again(recording: Recording) -> None:
    recording = Recording.objects.lock(recording.pk)
    if not recording.is_open:
        _analyse_whole(recording=recording)


@receiver(recording_closed)
def _analyse_whole(*, recording: Recording, **_: Any) -> None:
    """Only a short ambulance recording shares the live lane: a folder of files must not hold up an alert."""
    short = recording.length * len(recording.leads) <= _BULK_VALUES
    awaited = short and recording.source == Recording.Source.AMBULANCE
    jobs.request(recording, WHOLE, lane=Job.Lane.LIVE if awaited else Job.Lane.BULK)


@receiver(recording_grew)
def _follow(*, recording: Recording, previous_length: int, **_: Any) -> None:
    if not recording.is_open:
        _analyse_whole(recording=recording)
        return
    step = LIVE_STEP_S[Recording.Source(recording.source)] * recording.fs
    if recording.length // step > previous_length // step:
        jobs.request(recording, LIVE)


@receiver(recording_attached)
def _apply_age_and_sex(*, recording: Recording, **_: Any) -> None:
    if any(answer for _, answer in is_signed.send(Recording, recording=recording)):
        return
    result, subject = Result.objects.current(recording), subject_of(recording)
    running = recording.jobs.filter(kind=WHOLE, lease__isnull=False).exists()
    if running or not result or (result.age_years, result.sex or None) != (subject.age_years, subject.sex):
        analyse_again(recording)


@receiver(demographics_changed)
def _apply_to_every_recording(*, patient: Patient, **_: Any) -> None:
    # Routine home recordings run to thousands, and only their rhythm is read.
    for recording in patient.recordings.exclude(source=Recording.Source.HOME):
        _apply_age_and_sex(recording=recording)
