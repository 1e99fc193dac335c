"""Tells the portal how this device is, and learns its profile and the time."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from uploader import __version__
from uploader.clock import Clock
from uploader.config import ConfigError, read_profile
from uploader.disk import Damaged, Disk
from uploader.gps import Receiver
from uploader.portal import Portal, PortalError
from uploader.spool import Json, Spool
from uploader.wire import Profile

log = logging.getLogger(__name__)

EVERY_S = 15.0
MOST_REFUSALS = 20
PROFILE = "profile.json.gz"


class Heartbeat:
    def __init__(
        self, spool: Spool, portal: Portal, clock: Clock, gps: Receiver, problem: Callable[[], str]
    ) -> None:
        self._spool, self._portal, self._clock, self._gps, self._problem = spool, portal, clock, gps, problem
        self._disk = Disk()
        #: Set once the first heartbeat has been answered or has failed.
        self.tried = threading.Event()
        #: The portal's last word, kept on disk for a start with no network.
        self.profile = Profile()
        with suppress(Damaged, ConfigError):
            self.profile = read_profile(self._disk.read(spool.folder / PROFILE))

    def run(self, stop: threading.Event) -> None:
        self.beat()
        self.tried.set()
        while not stop.wait(EVERY_S):
            self.beat()

    def beat(self, timeout_s: float | None = None) -> None:
        try:
            answer = self._portal.device(self._report(), timeout_s)
            self._clock.hear(answer["server_time"])
            profile = read_profile(answer["profile"])
        except PortalError as error:
            log.debug("No heartbeat: %s", error)
        except ConfigError as error:
            log.warning("The portal's profile for this device is ignored: %s", error)
        else:
            if profile != self.profile:
                self.profile = profile
                self._disk.write(self._spool.folder / PROFILE, answer["profile"])

    def _report(self) -> Json:
        recordings = self._spool.recordings()
        refused = [{"id": r.id, "reason": r.refusal} for r in recordings if r.refusal]
        position = self._gps.position
        return {
            "version": __version__,
            "backlog_recordings": sum(not recording.live for recording in recordings),
            "backlog_s": round(self._spool.backlog_s(), 1),
            "refused": refused[-MOST_REFUSALS:],
            "problem": f"{self._spool.problem} {self._problem()}".strip()[:200],
            "position": position._asdict() if position else None,
        }
