"""How long the patient and history pages take with 100,000 patients and 300,000 lines of history.

It uses a throwaway database: on PostgreSQL if `DATABASE_URL` is set, and otherwise SQLite.
"""

import os
import random
import statistics
import time
from datetime import date, timedelta

import django
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext, setup_test_environment

from benchmarks.scoring import print_table

PATIENTS, EVENTS_EACH, ROUNDS = 100_000, 3, 7
GIVEN = ["Éloïse", "François", "Jean-Pierre", "Awa", "Karim", "أحمد", "فاطمة", "عبد الله", "Nour", "Zoé"]
FAMILY = ["Lefèvre", "N’Diaye", "Ben Ali", "الخوري", "حدّاد", "Martin", "Lebœuf", "Haddad", "المصري"]


def fill() -> tuple[Client, str]:
    """An admin's client, and one patient's id."""
    from accounts.models import Event
    from accounts.services import add_user
    from patients.models import Patient

    admin = add_user(username="admin", role="admin", password="a long sample password")
    draw = random.Random(0)
    patients = [
        Patient(
            name=f"{draw.choice(GIVEN)} {draw.choice(FAMILY)}",
            identifier=f"H-{number:06}",
            birth_date=date(1930, 1, 1) + timedelta(days=draw.randrange(30_000)),
        )
        for number in range(PATIENTS)
    ]
    events = [
        Event(actor=admin, action="patient.viewed", target_id=str(p.pk), target_name=p.name, patient_id=p.pk)
        for p in patients
    ]
    for row in (*patients, *events):
        row.refresh_search_key()
    Patient.objects.bulk_create(patients, batch_size=2000)
    for _ in range(EVENTS_EACH):
        for event in Event.objects.bulk_create(events, batch_size=2000):
            event.pk = None
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")  # as autovacuum would
    client = Client()
    client.force_login(admin)
    return client, str(patients[0].pk)


def measure(client: Client, path: str) -> list[str]:
    times_ms = []
    for _ in range(ROUNDS):
        with CaptureQueriesContext(connection) as queries:
            began = time.perf_counter()
            assert client.get(path).status_code == 200
            times_ms.append(1000 * (time.perf_counter() - began))
    return [f"{statistics.median(times_ms):.0f}", str(len(queries))]


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    setup_test_environment()
    real_name = connection.settings_dict["NAME"]
    connection.creation.create_test_db(verbosity=0, serialize=False)
    try:
        client, one = fill()
        pages = {
            "Patients": "/patients/",
            "Patients, last page": "/patients/?page=4000",
            "Search, a common name": "/patients/?q=elo+lefev",
            "Search, in Arabic": "/patients/?q=احمد+خوري",
            "Search, one identifier": "/patients/?q=h000123",
            "Search, no match": "/patients/?q=nobody",
            "One patient": f"/patients/{one}/",
            "History": "/history/",
            "History, a search": "/history/?q=lefevre",
            "History, one patient's": f"/history/?about={one}",
        }
        rows = [[name, *measure(client, path)] for name, path in pages.items()]
        print_table(f"On {connection.display_name}", ["Page", "Median (ms)", "Queries"], rows)
    finally:
        connection.creation.destroy_test_db(real_name, verbosity=0)


if __name__ == "__main__":
    main()
