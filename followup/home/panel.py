"""The enrolled patients in the order in which a doctor should look at them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from analysis.ecg.result import Urgency
from followup.home.models import Enrolment, Episode, Loan, Message
from review.models import Case


@dataclass(frozen=True)
class Need:
    enrolment: Enrolment
    #: With an alert still open or a strip still unread; the most urgent and then the oldest first.
    episodes: list[Episode]
    unread: int
    has_wearable: bool

    @property
    def silent(self) -> bool:
        read_at = self.enrolment.read_at
        return not read_at or timezone.now() - read_at > timedelta(minutes=self.enrolment.silent_min)

    @property
    def rank(self) -> tuple[object, ...]:
        first = _priority(self.episodes[0]) if self.episodes else (len(Urgency),)
        return first, not self.unread, not self.silent, str(self.enrolment.patient).casefold()


def by_need(enrolments: Iterable[Enrolment], doctor: User) -> list[Need]:
    unclosed = Q(alert__isnull=False, alert__closed_at=None)
    unread_strip = Q(recording__in=Case.objects.filter(state=Case.State.WAITING).values("pk"))
    enrolled = Enrolment.objects.active().values("patient")
    waiting = defaultdict(list)
    for episode in Episode.objects.filter(unclosed | unread_strip, patient__in=enrolled).select_related(
        "alert"
    ):
        waiting[episode.patient_id].append(episode)
    unread = Counter(Message.objects.unread_by(doctor).values_list("patient", flat=True))
    wearing = set(Loan.objects.filter(ended_at=None).values_list("patient", flat=True))
    needs = [
        Need(e, sorted(waiting[e.patient_id], key=_priority), unread[e.patient_id], e.patient_id in wearing)
        for e in enrolments
    ]
    return sorted(needs, key=lambda need: need.rank)


def _priority(episode: Episode) -> tuple[int, bool, datetime]:
    return list(Urgency).index(Urgency(episode.urgency)), not episode.is_open, episode.started_at
