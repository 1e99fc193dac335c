"""Plays a tape into a pseudo-terminal, in a thread of its own."""

import sys
import threading
import time
from itertools import count
from pathlib import Path

from ecgportal.replay.tape import Tape
from ecgportal.replay.terminal import Terminal


class Replay:
    """Starts when a reader has opened `port`, and hangs up when it has read everything.

    `speed` is a multiple of real time; `math.inf` is as fast as the reader takes it.
    """

    def __init__(self, tape: Tape, *, speed: float = 1, loop: bool = False) -> None:
        if not speed > 0:
            raise ValueError("the speed must be above 0")
        self.tape, self._speed, self._loop = tape, speed, loop
        #: When the first sample was taken, by `time.monotonic`. None until a reader comes.
        self.started_s: float | None = None
        self._stop = threading.Event()
        self._terminal = Terminal(self._stop)
        self.port = self._terminal.path
        self._thread = threading.Thread(target=self._play, name="replay", daemon=True)
        self._thread.start()

    def __enter__(self) -> "Replay":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def wait(self, timeout_s: float | None = None) -> bool:
        """Whether it has ended."""
        self._thread.join(timeout_s)
        return not self._thread.is_alive()

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def uploader_options(self) -> list[str]:
        """The port, and what the wire format does not say."""
        tape, options = self.tape, ["--port", self.port]
        if tape.leads != ("II",):
            options += ["--leads", ",".join(tape.leads)]
        if tape.wire_format != "framed" and tape.counts_per_mv:
            options += ["--counts-per-mv", f"{tape.counts_per_mv:g}"]
        if tape.wire_format == "sketch" and self._speed != 1:
            options += ["--fs", f"{tape.fs:g}"]
        return options

    def uploader_command(self, server: str, spool: Path) -> list[str]:
        """Runs the real uploader until the portal has the whole tape. It needs ECG_UPLOADER_TOKEN."""
        unattended = ["--server", server, "--spool", str(spool), "--start", "--exit-when-done"]
        return [sys.executable, "-m", "uploader", *self.uploader_options(), *unattended]

    def _play(self) -> None:
        try:
            self._terminal.wait_for_reader()
            self.started_s = started_s = time.monotonic()
            for lap in count() if self._loop else [0]:
                for due_s, data in self.tape.chunks(lap):
                    if self._stop.wait(max(started_s + due_s / self._speed - time.monotonic(), 0)):
                        return
                    self._terminal.write(data)
            self._terminal.wait_until_read()
        finally:
            self._terminal.close()
