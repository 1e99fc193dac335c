"""What the viewer fetches, for a Holter recording of 48 hours.

[DATABASE_URL=postgres://...] python -m benchmarks.holter [--hours 48]
"""

import argparse
from dataclasses import replace
from typing import Any

import numpy as np
from django.db import connection
from django.utils import timezone

from analysis.ecg.result import MARKS
from analysis.simulator import simulate
from benchmarks.pages import HEADS, throwaway_database, timed
from benchmarks.scoring import print_table


def store_holter(hours: int) -> Any:
    """One simulated minute over and over, with its true beats and an episode at each ventricular one."""
    from acquisition.samples import store_signal
    from tests.fixtures.cases import give_result

    minute, minutes = simulate("pvc:60"), 60 * hours
    signal = replace(minute.signal, samples=np.tile(minute.signal.samples, minutes), lead_off=None)
    beats = [
        replace(beat, **{mark: at + offset for mark in MARKS if (at := getattr(beat, mark)) is not None})
        for offset in range(0, signal.sample_count, minute.signal.sample_count)
        for beat in minute.beats
    ]
    spans = [(beat.r / signal.fs - 0.2, beat.r / signal.fs + 0.4) for beat in beats if beat.kind == "V"]
    recording = store_signal(signal, started_at=timezone.now())
    give_result(recording, "premature_ventricular_beats", beats=beats, spans=spans)
    return recording


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--hours", type=int, choices=range(1, 49), metavar="1..48", default=48)
    hours = parser.parse_args().hours
    with throwaway_database():
        from accounts.models import User

        doctor = User.objects.create(username="sample", role="practitioner", is_active=True)
        viewer, late_s = f"/ecgs/{store_holter(hours).pk}/", hours * 3500
        pages = {
            "The viewer": viewer,
            "Overview": f"{viewer}outline/",
            "Ten seconds of trace": f"{viewer}window/?from_s={late_s}",
            "Median beat": f"{viewer}median/?at_s={late_s}",
            "PDF report": f"{viewer}report.pdf",
        }
        rows = [
            [name, *(f"{figure:.0f}" for figure in timed(doctor, page, 3))] for name, page in pages.items()
        ]
        print_table(f"One lead of {hours} hours at 250 Hz on {connection.display_name}", HEADS, rows)


if __name__ == "__main__":
    main()
