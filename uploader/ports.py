"""Where bytes come from. A port runs in its own thread and reports what happens as events."""

import errno
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import serial

REOPEN_S = 1.0
#: Longer than the wait between a first-generation PIC's bursts.
SILENCE_S = 3.0
_POLL_S = 0.25
#: Letting bytes gather spares the Pi a wake-up for each one.
_GATHER_S = 0.02
_BACKED_UP_BYTES = 1024


@dataclass(frozen=True)
class Received:
    data: bytes
    at_s: float


@dataclass(frozen=True)
class Lost:
    """Bytes have stopped coming. `closed` when the port itself has gone."""

    reason: str
    closed: bool = True


Event = Received | Lost
Report = Callable[[Event], None]


class Port:
    def run(self, report: Report, stop: threading.Event) -> None:
        raise NotImplementedError

    def try_another_baud(self) -> None:
        """The bytes make no sense."""


class SerialPort(Port):
    """Opens the device again whenever it is unplugged and comes back."""

    def __init__(self, path: str, bauds: list[int]) -> None:
        self._path, self._bauds = path, bauds

    @property
    def baud(self) -> int:
        return self._bauds[0]

    def try_another_baud(self) -> None:
        self._bauds = self._bauds[1:] + self._bauds[:1]

    def run(self, report: Report, stop: threading.Event) -> None:
        while not stop.is_set():
            try:
                with serial.Serial(self._path, self.baud, timeout=_POLL_S, exclusive=True) as port:
                    self._read(port, report, stop)
            except (OSError, ValueError) as error:
                report(Lost(self._explain(error)))
                stop.wait(REOPEN_S)

    def _read(self, port: serial.Serial, report: Report, stop: threading.Event) -> None:
        empty_polls = 0
        while not stop.is_set():
            if port.baudrate != self.baud:
                port.baudrate = self.baud
            # Never ask for more than is there: pyserial drops a partial read when the device goes.
            data = port.read(port.in_waiting or 1)
            empty_polls = 0 if data else empty_polls + 1
            if data:
                report(Received(data, time.monotonic()))
                if 1 < len(data) < _BACKED_UP_BYTES:
                    time.sleep(_GATHER_S)
            elif empty_polls == round(SILENCE_S / _POLL_S):
                report(
                    Lost(f"Nothing is arriving on {self._path}. Check the cable and the power.", closed=False)
                )

    def _explain(self, error: Exception) -> str:
        code = getattr(error, "errno", None)
        if code == errno.EACCES:
            return f"This user may not open {self._path}. Add it to the dialout group."
        if code in (errno.EAGAIN, errno.EBUSY):
            return f"Another program is using {self._path}."
        if not Path(self._path).exists():
            return f"{self._path} is not there. Check the cable."
        return f"{self._path} cannot be read: {os.strerror(code) if code else error}."


class CaptureFile(Port):
    """Bytes that were saved from a port."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def run(self, report: Report, stop: threading.Event) -> None:
        try:
            with self._path.open("rb") as file:
                while not stop.is_set() and (data := file.read(4096)):
                    report(Received(data, time.monotonic()))
        except OSError as error:
            report(Lost(f"{self._path} cannot be read: {error.strerror}."))
        else:
            report(Lost(f"{self._path} has ended."))
