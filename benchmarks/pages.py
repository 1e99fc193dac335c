"""Timing pages in this process, on a throwaway database: SQLite, or PostgreSQL with DATABASE_URL."""

import os
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import django
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

RUNS = 5
HEADS = ["Page", "Queries", "Median ms", "Of which CPU here"]


@contextmanager
def throwaway_database() -> Iterator[None]:
    """Sets Django up. Import models inside it."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    name = connection.settings_dict["NAME"]
    connection.creation.create_test_db(verbosity=0, serialize=False)
    try:
        yield
    finally:
        connection.creation.destroy_test_db(name, verbosity=0)


def timed(user: Any, address: str, runs: int = RUNS) -> tuple[int, float, float]:
    """Queries, then the median of wall-clock and of CPU milliseconds, after one run to warm the caches."""
    client = Client(headers={"Host": "localhost"})
    client.force_login(user)
    client.get(address)
    wall_ms, cpu_ms = [], []
    for _ in range(runs):
        started, used = time.perf_counter(), time.process_time()
        with CaptureQueriesContext(connection) as queries:
            response = client.get(address)
        wall_ms.append(1000 * (time.perf_counter() - started))
        cpu_ms.append(1000 * (time.process_time() - used))
        if response.status_code != 200:
            raise SystemExit(f"{address} answered {response.status_code}")
    return len(queries), statistics.median(wall_ms), statistics.median(cpu_ms)
