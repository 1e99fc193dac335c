"""An HTTP proxy on loopback that behaves as a bad mobile network does."""

import http.client
import random
import socket
import struct
import threading
import time
from collections import Counter
from contextlib import closing, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

LOOPBACK = "127.0.0.1"
#: Each call's chance of each fault. The rest pass untouched.
FAULTS = {
    "dropped": 0.05,
    "reset after commit": 0.07,
    "answer cut short": 0.04,
    "delayed": 0.05,
    "delivered late, after the retry": 0.04,
    "5xx": 0.04,
    "5xx after commit": 0.04,
    "sign-in page with 200": 0.06,
    "outage": 0.02,
}
_SIGN_IN_PAGE = b"<html><title>Guest Wi-Fi</title><p>Accept the terms to go online.</html>"
_LONGEST_DELAY_S, _LONGEST_OUTAGE_S = 1.5, 3.0


class FaultyProxy(ThreadingHTTPServer):
    """`forwarded` is set whenever a call has just been handed to the portal."""

    def __init__(self, portal_port: int, seed: int, forwarded: threading.Event) -> None:
        super().__init__((LOOPBACK, 0), _Call)
        self.url = f"http://{LOOPBACK}:{self.server_port}"
        self.portal_port, self.forwarded = portal_port, forwarded
        self.injected: Counter[str] = Counter()
        self._rng, self._outage_ends_s = random.Random(seed), 0.0
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def server_close(self) -> None:
        self.shutdown()
        super().server_close()

    def next_fault(self) -> tuple[str | None, float]:
        """The fault, and a number from 0 to 1 for its size."""
        if time.monotonic() < self._outage_ends_s:
            return "outage", 0
        [fault] = self._rng.choices([*FAULTS, None], [*FAULTS.values(), 1 - sum(FAULTS.values())])
        size = self._rng.random()
        if fault:
            self.injected[fault] += 1
        if fault == "outage":
            self._outage_ends_s = time.monotonic() + size * _LONGEST_OUTAGE_S
        return fault, size


class _Call(BaseHTTPRequestHandler):
    server: FaultyProxy
    protocol_version = "HTTP/1.1"

    def handle(self) -> None:
        # Either end may be killed at any moment.
        with suppress(OSError, http.client.HTTPException):
            super().handle()

    def do_POST(self) -> None:
        body = self.rfile.read(length := int(self.headers.get("Content-Length", 0)))
        fault, size = self.server.next_fault() if len(body) == length else ("dropped", 0)
        match fault:
            case "dropped" | "outage":
                self._reset()
            case "sign-in page with 200":
                self._answer(200, _SIGN_IN_PAGE)
            case "5xx" | "5xx after commit":
                if fault.endswith("commit"):
                    self._forward(body)
                self._answer((500, 502, 503, 504)[int(4 * size)], b"Try again later")
            case "reset after commit":
                self._forward(body)
                self._reset()
            case "answer cut short":
                self._answer(*self._forward(body), share=size)
                self._reset()
            case "delivered late, after the retry":
                self._reset()
                time.sleep(size * _LONGEST_DELAY_S)
                self._forward(body)
            case _:
                time.sleep(size * _LONGEST_DELAY_S if fault == "delayed" else 0)
                self._answer(*self._forward(body))

    do_GET = do_POST

    def _forward(self, body: bytes) -> tuple[int, bytes]:
        with closing(http.client.HTTPConnection(LOOPBACK, self.server.portal_port, timeout=60)) as portal:
            portal.request(self.command, self.path, body, dict(self.headers))
            self.server.forwarded.set()
            answer = portal.getresponse()
            return answer.status, answer.read()

    def _answer(self, status: int, body: bytes, share: float = 1) -> None:
        self.send_response_only(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: int(share * len(body))])

    def _reset(self) -> None:
        self.close_connection = True
        self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        self.rfile.close()
        self.connection.close()
