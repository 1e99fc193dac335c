"""The web server: gunicorn on a socket that is already listening."""

import os
import socket
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from ecgportal.logs import DiscreetFormatter


class DiscreetLogger(Logger):
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        for handler in self.error_log.handlers:
            handler.setFormatter(DiscreetFormatter())


class WebServer(BaseApplication):
    def __init__(self, listener: socket.socket, workers: int) -> None:
        self.listener, self.workers = listener, workers
        # Loaded once, before any fork, so that workers start at once and share the memory.
        self.application = get_wsgi_application()
        get_resolver().url_patterns  # noqa: B018
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": f"fd://{os.dup(self.listener.fileno())}",
            "workers": self.workers,
            "worker_class": "gthread",
            "threads": 8,
            "keepalive": 30,
            "graceful_timeout": 3,
            "timeout": 120,
            "loglevel": "warning",
            "logger_class": DiscreetLogger,
            "control_socket_disable": True,
        }
        for name, value in options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Any:
        return self.application
