"""A pseudo-terminal that loses nothing at either end of what is written to it."""

import fcntl
import os
import select
import struct
import termios
import threading
import time
import tty
from contextlib import suppress

_POLL_S = 0.02
#: A reader such as `cat` never clears its input. After this long it is taken to be ready.
_CLEARING_S = 3.0
#: The reader's buffer is empty for a moment between a read and the kernel's refill, so one look won't do.
_EMPTY_LOOKS = 5


class Terminal:
    def __init__(self, stop: threading.Event) -> None:
        self._stop = stop
        self._master, slave = os.openpty()
        self.path = os.ttyname(slave)
        tty.setraw(slave)
        os.close(slave)
        # In packet mode the master is told when the reader clears its input.
        fcntl.ioctl(self._master, termios.TIOCPKT, struct.pack("i", 1))
        os.set_blocking(self._master, False)

    def wait_for_reader(self) -> None:
        """pyserial throws away whatever was written before it finished opening the port."""
        opened_s = time.monotonic()
        while not self._stop.wait(_POLL_S) and time.monotonic() - opened_s < _CLEARING_S:
            if not self._has_reader():
                opened_s = time.monotonic()
            with suppress(OSError):
                if os.read(self._master, 1024)[0] & termios.TIOCPKT_FLUSHREAD and self._has_reader():
                    return

    def write(self, data: bytes) -> None:
        """Waits for a slow reader, and for one that has gone to come back."""
        while data and not self._stop.is_set():
            if not self._has_reader():
                self.wait_for_reader()
            try:
                data = data[os.write(self._master, data) :]
            except BlockingIOError:
                _poll(self._master, select.POLLOUT, _POLL_S)

    def wait_until_read(self) -> None:
        """Closing the master would throw away what is unread."""
        empty_looks = 0
        while empty_looks < _EMPTY_LOOKS and not self._stop.wait(_POLL_S) and self._has_reader():
            empty_looks = 0 if self._has_unread() else empty_looks + 1

    def close(self) -> None:
        os.close(self._master)

    def _has_unread(self) -> bool:
        slave = os.open(self.path, os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK)
        try:
            # The ioctl waits for a read that is under way, and the poll for the refill that follows it.
            return any(fcntl.ioctl(slave, termios.FIONREAD, bytes(4))) or _poll(slave, select.POLLIN)
        finally:
            os.close(slave)

    def _has_reader(self) -> bool:
        return not _poll(self._master, select.POLLHUP)


def _poll(descriptor: int, event: int, timeout_s: float = 0) -> bool:
    poller = select.poll()
    poller.register(descriptor, event)
    return any(happened & event for _, happened in poller.poll(1000 * timeout_s))
