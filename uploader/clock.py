"""The time of day on a computer that has no battery clock."""

import time
import uuid
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

#: A smaller difference from the portal's clock may be only the network's delay.
TOLERANCE_S = 10.0


@cache
def boot_id() -> str:
    """Monotonic times can be compared only while this stays the same."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return str(uuid.uuid4())


class Clock:
    """The system's clock, unless the portal's has shown it to be wrong."""

    def __init__(self) -> None:
        self._heard: tuple[datetime, float] | None = None

    def hear(self, portal_time: datetime) -> None:
        self._heard = portal_time, time.monotonic()

    @property
    def error_s(self) -> float:
        """How far the system's clock is ahead of the portal's."""
        if self._heard is None:
            return 0
        portal_time, heard_s = self._heard
        return (datetime.now(UTC) - portal_time).total_seconds() - (time.monotonic() - heard_s)

    def time_of(self, monotonic_s: float) -> datetime:
        error_s = self.error_s if abs(self.error_s) > TOLERANCE_S else 0
        return datetime.now(UTC) - timedelta(seconds=time.monotonic() - monotonic_s + error_s)
