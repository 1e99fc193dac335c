"""A patient's minutes, gathered into the points of a day's, a week's or a month's charts."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.db.models import Avg, F, Max, Min, QuerySet, Sum
from django.utils import timezone

from followup.home.activity import midnight
from followup.home.models import Minute
from followup.home.models.minute import slot_of, time_of_slot
from patients.models import Patient

#: Each period's days, and the minutes in one of its points.
PERIODS = {"day": (1, 2), "week": (7, 15), "month": (30, 60)}

#: What a click on a series looks for among the minutes of its point.
PICKS = {
    "fastest": F("heart_rate_bpm").desc(nulls_last=True),
    "slowest": F("heart_rate_bpm").asc(nulls_last=True),
    "af": F("af_s").desc(),
    "clearest": F("readable_s").desc(),
}

_COLUMNS = {
    "rate": Avg("heart_rate_bpm"),
    "slowest": Min("heart_rate_bpm"),
    "fastest": Max("heart_rate_bpm"),
    "read": Sum("readable_s"),
    "af": Sum("af_s"),
    "sdnn": Avg("sdnn_ms"),
    "rmssd": Avg("rmssd_ms"),
    "breaths": Avg("breaths_per_min"),
    "temperature": Avg("temperature_c"),
    "step_count": Sum("steps"),
    "walking": Sum("walking_s"),
    "running": Sum("running_s"),
    "stairs": Sum("stairs_s"),
}


@dataclass(frozen=True)
class Trend:
    first_day: date
    last_day: date
    #: Where each point begins, and how many minutes it holds.
    slots: range
    #: One value for each point; None where nothing is known, so that a gap stays a gap.
    series: dict[str, list[Any]]

    @cached_property
    def times(self) -> list[str]:
        zone = timezone.get_current_timezone()
        return [f"{time_of_slot(slot).astimezone(zone):%Y-%m-%d %H:%M}" for slot in self.slots]

    def known(self, name: str) -> list[Any]:
        return [value for value in self.series[name] if value is not None]

    def totals(self) -> dict[str, Any]:
        read_s = sum(self.known("read"))
        rates = [pair for pair in zip(self.series["rate"], self.series["read"], strict=True) if pair[0]]
        return {
            "read_s": read_s,
            "mean_bpm": sum(bpm * s for bpm, s in rates) / sum(s for _, s in rates) if rates else None,
            "lowest_bpm": min(self.known("slowest"), default=None),
            "highest_bpm": max(self.known("fastest"), default=None),
            "step_count": sum(steps) if (steps := self.known("step_count")) else None,
            "moving_min": sum(sum(self.known(gait)) for gait in ("walking", "running", "stairs")) / 60,
            "af_percent": 100 * sum(self.known("af")) / read_s if read_s else None,
        }


def trend_of(patient: Patient, period: str, last_day: date) -> Trend:
    days, step = PERIODS[period]
    first_day = last_day - timedelta(days=days - 1)
    slots = range(slot_of(midnight(first_day)), slot_of(midnight(last_day + timedelta(days=1))), step)
    points: Any = (
        _between(patient, slots.start, slots.stop)
        .values(point=(F("slot") - slots.start) / step)
        .annotate(**_COLUMNS)
    )
    series: dict[str, list[Any]] = {name: [None] * len(slots) for name in _COLUMNS}
    for point in points:
        for name, values in series.items():
            values[point["point"]] = point[name] and round(point[name], 1)
    return Trend(first_day, last_day, slots, series)


def minute_under(patient: Patient, slot: int, minutes: int, pick: str) -> Minute | None:
    return _between(patient, slot, slot + minutes).order_by(PICKS[pick], "at").first()


def _between(patient: Patient, start: int, stop: int) -> QuerySet[Minute]:
    return Minute.objects.filter(patient=patient, slot__gte=start, slot__lt=stop)
