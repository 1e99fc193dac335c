"""Files that a power cut leaves whole or absent, and that wait in memory while the disk is full."""

import errno
import gzip
import json
import logging
import os
import threading
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

log = logging.getLogger(__name__)

#: About a day of one lead.
MOST_HELD_BYTES = 64 * 2**20
PARTIAL_SUFFIX = ".partial"


class Damaged(Exception):
    """A file is no longer as it was written."""


class Disk:
    """Keeps JSON values in gzip files, whose checksum shows up a failing card."""

    def __init__(self) -> None:
        #: Why files are waiting in memory, or empty.
        self.problem = ""
        self._held: dict[Path, bytes] = {}
        self._held_bytes = 0
        self._lock = threading.Lock()

    @property
    def out_of_room(self) -> bool:
        return self._held_bytes >= MOST_HELD_BYTES

    def write(self, path: Path, value: Any) -> None:
        data = gzip.compress(json.dumps(value, separators=(",", ":")).encode(), compresslevel=6, mtime=0)
        with self._lock:
            self._held_bytes += len(data) - len(self._held.get(path, b""))
            self._held[path] = data
        self.write_held()

    def write_held(self) -> None:
        """In order, so that frames are never on the disk without their recording's header."""
        with self._lock:
            try:
                while self._held:
                    path = next(iter(self._held))
                    write_durably(path, self._held[path])
                    self._held_bytes -= len(self._held.pop(path))
            except OSError as error:
                cause = "is full" if error.errno == errno.ENOSPC else f"cannot be written ({error.strerror})"
                if not self.problem:
                    log.error("The disk %s; samples wait in memory.", cause)
                self.problem = f"The disk {cause}."
            else:
                self.problem = ""

    def read(self, path: Path) -> Any:
        with self._lock:
            held = self._held.get(path)
        try:
            return json.loads(gzip.decompress(held or path.read_bytes()))
        except (OSError, EOFError, ValueError, zlib.error) as error:
            raise Damaged(f"{path.name} is damaged") from error

    def remove(self, path: Path) -> None:
        with self._lock:
            self._held_bytes -= len(self._held.pop(path, b""))
        # A file that stays behind is only sent again.
        with suppress(OSError):
            path.unlink()


def write_durably(path: Path, data: bytes) -> None:
    if not path.parent.is_dir():
        path.parent.mkdir(mode=0o700)
        _sync_folder(path.parent.parent)
    partial = path.with_name(path.name + PARTIAL_SUFFIX)
    try:
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    _sync_folder(path.parent)


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
