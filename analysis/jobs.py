"""The database row is the job. Celery workers and the keeper both run it through `run`."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from uuid import UUID, uuid4

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from acquisition import rows
from acquisition.models import Recording
from analysis import broker, signals
from analysis.models import Job

log = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
#: On a full machine, storing frames and raising alerts go first, and live looks come less often.
NICENESS = 5
_OUTAGE_PAUSE = timedelta(seconds=2)
#: A job still running after this is taken to hang, and its lease is left to expire.
TIME_LIMIT_S = 1800

#: Does the slow work with no lock held, and returns the step that stores the outcome.
Work = Callable[[Recording], Callable[[], None]]


@dataclass(frozen=True)
class Kind:
    work: Work
    #: Someone is waiting for it, so it goes before the other jobs of its lane.
    pressing: bool = False


KINDS: dict[str, Kind] = {}


def request(recording: Recording, kind: str, *, lane: str = Job.Lane.LIVE) -> None:
    """Have the job run once more. Call it while holding the recording's row."""
    job = Job.objects.filter(recording=recording, kind=kind)
    now = timezone.now()
    # Updating even a job that is due already locks its row, so that nobody claims it and reads the
    # recording before the caller's changes are committed.
    if not job.update(due_at=Coalesce("due_at", Value(now)), lane=lane, failed_at=None):
        Job.objects.create(recording=recording, kind=kind, lane=lane, due_at=now)
    _announce(job.filter(due_at=now, lease=None))


def _announce(jobs: QuerySet[Job]) -> None:
    if not settings.REDIS_URL:
        return
    for pk, lane, kind in jobs.values_list("pk", "lane", "kind"):
        transaction.on_commit(partial(broker.publish, pk, lane, pressing=KINDS[kind].pressing))


def run(job_id: int) -> bool:
    """Run the job if it is waiting and nobody else gets it first. Says whether it was claimed."""
    lease = uuid4()
    waiting = Job.objects.waiting().filter(pk=job_id)
    if not waiting.update(due_at=None, lease=lease, lease_until=_lease_end(), attempts=F("attempts") + 1):
        return False
    job = rows.fetch(Job, "id", job_id)
    job.lease, job.recording = lease, rows.fetch(Recording, "id", job.recording_id)
    try:
        with _renewing(job_id, lease):
            store = KINDS[job.kind].work(job.recording)
        _complete(job, store)
    except (OperationalError, InterfaceError):
        log.exception("%s could not use the database", job)
        # Not the recording's fault, so it costs no attempt.
        Job.objects.filter(pk=job_id, lease=lease).update(
            lease=None, lease_until=None, due_at=timezone.now() + _OUTAGE_PAUSE, attempts=F("attempts") - 1
        )
    except Exception:
        log.exception("%s failed on attempt %d", job, job.attempts)
        _give_back(job)
    return True


def run_next(lane: str, *, waited_s: float = 0) -> bool:
    """Run the lane's first job that has waited at least so long. Says whether there was one."""
    due_by = timezone.now() - timedelta(seconds=waited_s)
    waiting = Job.objects.filter(lane=lane, due_at__lte=due_by, lease=None).order_by("due_at")
    # Kinds that only a newer version knows are left to that version's workers.
    known = [(pk, kind) for pk, kind in waiting.values_list("pk", "kind")[:500] if kind in KINDS]
    return any(run(pk) for pk, kind in sorted(known, key=lambda job: not KINDS[job[1]].pressing))


def reclaim_expired() -> None:
    """Give back the jobs of workers that died."""
    for job in Job.objects.filter(lease_until__lt=timezone.now()):
        log.warning("%s lost its worker on attempt %d", job, job.attempts)
        _give_back(job)


@transaction.atomic
def _complete(job: Job, store: Callable[[], None]) -> None:
    now = Recording.objects.lock(job.recording_id)
    job.recording.patient_id, job.recording.state = now.patient_id, now.state
    # If the lease has run out, someone else has the job, and this outcome is dropped.
    if Job.objects.filter(pk=job.pk, lease=job.lease).update(lease=None, lease_until=None, attempts=0):
        store()
        _announce(Job.objects.waiting().filter(pk=job.pk))


@transaction.atomic
def _give_back(job: Job) -> None:
    recording = Recording.objects.lock(job.recording_id)
    held = Job.objects.filter(pk=job.pk, lease=job.lease)
    if job.attempts < MAX_ATTEMPTS:
        held.update(lease=None, lease_until=None, due_at=timezone.now())
        _announce(Job.objects.waiting().filter(pk=job.pk))
    elif held.update(lease=None, lease_until=None, attempts=0, failed_at=timezone.now()):
        signals.job_failed.send(Job, recording=recording, kind=job.kind)


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_S)


@contextmanager
def _renewing(job_id: int, lease: UUID) -> Iterator[None]:
    """Keep the lease while the work goes on. Leases can thus be short, and a death is soon noticed."""
    done = threading.Event()
    limit = time.monotonic() + TIME_LIMIT_S

    def renew() -> None:
        while not done.wait(settings.JOB_LEASE_S / 4) and time.monotonic() < limit:
            try:
                Job.objects.filter(pk=job_id, lease=lease).update(lease_until=_lease_end())
            except DatabaseError:
                log.warning("could not renew the lease of job %d", job_id)
            finally:
                connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()
