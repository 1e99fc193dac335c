"""Every list page with 100,000 recordings. The exit status is 1 if one takes over 200 ms.

[DATABASE_URL=postgres://...] python -m benchmarks.lists [--recordings 100000]
"""

import argparse
from datetime import date, timedelta
from typing import Any

from django.db import connection

from benchmarks.pages import HEADS, throwaway_database, timed
from benchmarks.scoring import print_table

LIMIT_MS = 200


def _lists(clinic: Any) -> dict[str, tuple[Any, str]]:
    doctor, admin, month = clinic.doctor, clinic.admin, date.today() - timedelta(days=400)
    return {
        "Worklist": (doctor, "/worklist/"),
        "Crew's list": (doctor, "/crew/"),
        "Crew's list, one ambulance": (doctor, f"/crew/?device={clinic.device}"),
        "ECGs": (doctor, "/ecgs/"),
        "ECGs, page 2,000": (doctor, "/ecgs/?page=2000"),
        "ECGs by patient's name": (doctor, "/ecgs/?q=eloi"),
        "ECGs by a name that nobody has": (doctor, "/ecgs/?q=zz"),
        "ECGs by date": (doctor, f"/ecgs/?since={month}&until={month + timedelta(days=30)}"),
        "ECGs by machine finding": (doctor, "/ecgs/?finding=stemi"),
        "ECGs by a finding that none has": (doctor, "/ecgs/?confirmed=asystole"),
        "ECGs by diagnosis": (doctor, "/ecgs/?diagnosis=atrial+fib"),
        "ECGs by state: signed": (doctor, "/ecgs/?state=signed"),
        "ECGs by state: being recorded": (doctor, "/ecgs/?state=open"),
        "Unattached ECGs": (doctor, "/ecgs/unattached/"),
        "Patients to attach to": (doctor, f"/ecgs/{clinic.recording}/attach/"),
        "Patients": (doctor, "/patients/"),
        "Patients by name": (doctor, "/patients/?q=احم"),
        "A patient's ECGs": (doctor, f"/patients/{clinic.patient}/"),
        "Alerts": (doctor, "/alerts/"),
        "Patients at home": (doctor, "/at-home/"),
        "Own history": (doctor, "/history/"),
        "Everyone's history": (admin, "/history/"),
        "Everyone's history, searched": (admin, "/history/?q=sample42+signed"),
        "Users": (admin, "/users/"),
        "Requests": (admin, "/requests/?state=approved"),
        "Devices": (admin, "/devices/"),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--recordings", type=int, default=100_000)
    count = parser.parse_args().recordings
    if count < 1000:
        parser.error("--recordings must be at least 1000")
    with throwaway_database():
        from benchmarks.clinic import populate

        clinic = populate(count)
        if connection.vendor == "postgresql":
            connection.cursor().execute("VACUUM ANALYZE")  # as autovacuum would have by then
        results = {name: timed(*page) for name, page in _lists(clinic).items()}
        slow = [name for name, (_, wall_ms, _) in results.items() if wall_ms > LIMIT_MS]
        results["Statistics of all time (no list)"] = timed(clinic.doctor, "/statistics/", runs=1)
        rows = [[name, *(f"{figure:.0f}" for figure in figures)] for name, figures in results.items()]
        print_table(f"{count:,} recordings on {connection.display_name}", HEADS, rows)
    print(f"\nOver {LIMIT_MS} ms: {'; '.join(slow) or 'none'}")
    return 1 if slow else 0


if __name__ == "__main__":
    raise SystemExit(main())
