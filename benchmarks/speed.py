"""The whole analysis on one core, beside NeuroKit2 if it is installed: `python -m benchmarks.speed`."""

import os

# The numerical libraries read these when they are first imported.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec

import numpy as np

from analysis.ecg import analyze
from training import records

from .scoring import print_table


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    """The median, in CPU time, which other programs disturb less than they do the clock."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return float(np.median(times))


def main() -> None:
    lead, twelve = records.load("mitdb", "100").only("MLII"), records.load("ludb", records.names("ludb")[0])
    analyze(twelve)  # Loads the models.
    half_hour_s = cpu_seconds(partial(analyze, lead), 5)
    rows = [
        ["10 s, twelve leads", f"{1000 * cpu_seconds(partial(analyze, twelve), 9):.0f} ms"],
        ["30 min, one lead", f"{half_hour_s:.2f} s"],
    ]
    for hours in (4, 24):
        long = replace(lead, samples=np.tile(lead.samples, 2 * hours))
        seconds = cpu_seconds(partial(analyze, long), 1)
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            1e6 if sys.platform == "darwin" else 1e3
        )
        rows.append([f"{hours} h, one lead", f"{seconds:.1f} s, with {peak_mb:.0f} MB for the whole process"])
    if find_spec("neurokit2"):
        import neurokit2

        process = partial(neurokit2.ecg_process, sampling_rate=int(lead.fs))
        process(lead.samples[0, :10_000])
        seconds = cpu_seconds(partial(process, lead.samples[0].astype(float)), 1)
        title = f"30 min, NeuroKit2 {neurokit2.__version__} `ecg_process`"
        rows.append([title, f"{seconds:.1f} s, {seconds / half_hour_s:.0f} times as long"])
    print_table("CPU time on one core", ["Signal", "Time"], rows)


if __name__ == "__main__":
    main()
