"""Recordings on their way to the portal. docs/uploader.md describes the layout."""

import fcntl
import logging
import os
import re
import threading
import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from uploader.clock import boot_id
from uploader.disk import PARTIAL_SUFFIX, Damaged, Disk

log = logging.getLogger(__name__)

VERSION = 1
HEADER, REFUSAL = "recording.json.gz", "refusal.json.gz"
_BATCH_NAME = re.compile(r"(\d+)-(\d+)\.json\.gz")

Json = dict[str, Any]


class SpoolError(Exception):
    """The spool's folder cannot be used."""


class Batch(NamedTuple):
    """The samples that one file's frames span."""

    start: int
    stop: int

    @property
    def name(self) -> str:
        return f"{self.start:010d}-{self.stop:010d}.json.gz"


@dataclass(eq=False)
class Recording:
    folder: Path
    #: The body of the call that creates it.
    description: Json
    #: The first sample's time by this boot's monotonic clock, where that is known.
    monotonic_s: float | None = None
    #: What the portal has not acknowledged, oldest first.
    batches: deque[Batch] = field(default_factory=deque)
    #: One past the last sample spooled. Of an inherited recording, the portal may know a later one.
    extent: int = 0
    live: bool = False
    #: Left by an earlier run.
    inherited: bool = False
    refusal: str | None = None

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def age_s(self) -> float | None:
        return None if self.monotonic_s is None else time.monotonic() - self.monotonic_s


class Spool:
    """One thread appends and another acknowledges. `changed` is set whenever there is more to send."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.disk = folder, Disk()
        self.changed = threading.Event()
        self._lock = threading.Lock()
        self._loss = ""
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._claim = os.open(folder, os.O_RDONLY)
        except OSError as error:
            raise SpoolError(f"The spool {folder} cannot be used: {error.strerror}.") from error
        try:
            fcntl.flock(self._claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(self._claim)
            raise SpoolError(f"Another uploader is using {folder}. Stop it, or pass --spool.") from None
        for partial in folder.glob(f"*/*{PARTIAL_SUFFIX}"):
            self.disk.remove(partial)
        self._recordings = read_recordings(folder)
        for recording in self._recordings:
            if recording.description:
                # Whatever made the portal refuse it may have been mended.
                recording.refusal = None
                self.disk.remove(recording.folder / REFUSAL)

    def __enter__(self) -> "Spool":
        return self

    def __exit__(self, *_: object) -> None:
        self.disk.write_held()
        if self.disk.problem:
            log.error("%s The samples that waited in memory are lost.", self.disk.problem)
        os.close(self._claim)

    @property
    def problem(self) -> str:
        return f"{self.disk.problem} {self._loss}".strip()

    def recordings(self) -> list[Recording]:
        """Oldest first."""
        with self._lock:
            return list(self._recordings)

    def batches(self, recording: Recording) -> list[Batch]:
        with self._lock:
            return list(recording.batches)

    def backlog_s(self) -> float:
        with self._lock:
            return sum(map(waiting_s, self._recordings))

    def begin(self, description: Json, monotonic_s: float | None) -> Recording:
        recording = Recording(self.folder / description["id"], description, monotonic_s, live=True)
        header = {
            "version": VERSION,
            "recording": description,
            "boot_id": boot_id(),
            "monotonic_s": monotonic_s,
        }
        self.disk.write(recording.folder / HEADER, header)
        with self._lock:
            self._recordings.append(recording)
        return recording

    def append(self, recording: Recording, frames: list[Json]) -> None:
        batch = Batch(frames[0]["start"], frames[-1]["start"] + len(frames[-1]["samples"][0]))
        recording.extent = batch.stop
        if self.disk.out_of_room:
            self.disk.write_held()
        if self.disk.out_of_room:
            self._note_loss(f"Recording {recording.id} has a gap: there was no room for its samples.")
            return
        self.disk.write(recording.folder / batch.name, frames)
        log.debug("Spooled %s %d %d", recording.id, *batch)
        with self._lock:
            recording.batches.append(batch)
        self.changed.set()

    def end(self, recording: Recording) -> None:
        recording.live = False
        self.changed.set()

    def frames(self, recording: Recording, batch: Batch) -> list[Json]:
        """A damaged file is set aside and gives none: it becomes a gap."""
        path = recording.folder / batch.name
        try:
            return self.disk.read(path)
        except Damaged as damage:
            self._note_loss(f"Recording {recording.id} has a gap: {damage}.")
            with suppress(OSError):
                path.rename(path.with_suffix(".damaged"))
            return []

    def acknowledge(self, recording: Recording, count: int) -> None:
        """The portal has committed the oldest `count` batches."""
        with self._lock:
            batches = [recording.batches.popleft() for _ in range(count)]
        for batch in batches:
            self.disk.remove(recording.folder / batch.name)

    def refuse(self, recording: Recording, reason: str) -> None:
        recording.refusal = reason
        self.disk.write(recording.folder / REFUSAL, reason)

    def forget(self, recording: Recording) -> None:
        """The portal has all of it."""
        self.disk.remove(recording.folder / HEADER)
        with suppress(OSError):
            recording.folder.rmdir()
        with self._lock:
            self._recordings.remove(recording)

    def _note_loss(self, text: str) -> None:
        if text != self._loss:
            log.error("%s", text)
        self._loss = text


def waiting_s(recording: Recording) -> float:
    if not recording.description:
        return 0
    return sum(batch.stop - batch.start for batch in recording.batches) / recording.description["fs"]


def read_recordings(folder: Path) -> list[Recording]:
    """What a spool holds, oldest first. It changes nothing, so an uploader may be running."""
    found = (_read_recording(path) for path in folder.glob("*-*-*-*-*") if path.is_dir())
    return sorted(filter(None, found), key=lambda recording: recording.description.get("started_at", ""))


def _read_recording(folder: Path) -> Recording | None:
    names = (_BATCH_NAME.fullmatch(path.name) for path in folder.glob("*.json.gz"))
    batches = deque(sorted(Batch(int(name[1]), int(name[2])) for name in names if name))
    recording = Recording(folder, {}, None, batches, batches[-1].stop if batches else 0, inherited=True)
    try:
        header = Disk().read(folder / HEADER)
    except Damaged as damage:
        recording.refusal = f"Not sent: {damage}."
        return recording if batches else None
    if header["version"] > VERSION:
        recording.refusal = "Not sent: a newer uploader wrote it."
        return recording
    recording.description = header["recording"]
    recording.monotonic_s = header["monotonic_s"] if header["boot_id"] == boot_id() else None
    with suppress(Damaged):
        recording.refusal = Disk().read(folder / REFUSAL)
    return recording
