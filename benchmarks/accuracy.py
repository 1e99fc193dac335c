"""Beat detection, wave boundaries and beat classes, beside the peers that are installed.

python -m benchmarks.accuracy [qrs] [noise] [waves] [beats]
"""

import argparse
from collections.abc import Iterable
from functools import cache

import numpy as np

from training import records

from . import peers, tasks
from .scoring import Counts, print_table

ENGINE = {"ECG Portal": tasks.engine}
DETECTORS = ENGINE | peers.installed(sleepecg=peers.sleepecg_beats, neurokit2=peers.neurokit_beats)
DELINEATORS = ENGINE | peers.installed(neurokit2=peers.neurokit_waves)
BOUNDARIES = {"p_on": "P on", "p_off": "P off", "qrs_on": "QRS on", "qrs_off": "QRS off", "t_off": "T off"}

_score = cache(tasks.score_beats)


def _counts(method: tasks.Method, dataset: str, names: Iterable[str], key: str = "QRS") -> Counts:
    return tasks.total((_score(method, dataset, name) for name in names), key)


def _unseen(dataset: str) -> list[str]:
    return [name for name in records.names(dataset) if records.held_back(dataset, name)]


def qrs() -> None:
    sets = {
        "MIT-BIH DS2, unseen": ("mitdb", _unseen("mitdb")),
        "SVDB, unseen": ("svdb", _unseen("svdb")),
        "All MIT-BIH, with training patients": ("mitdb", records.names("mitdb")),
    }
    rows = []
    for title, method in DETECTORS.items():
        counts = [_counts(method, *chosen) for chosen in sets.values()]
        rows.append([title, *(f"{c.sensitivity:.2f} / {c.predictivity:.2f}" for c in counts)])
    print_table("Beat detection: sensitivity / positive predictivity, %", ["", *sets], rows)


def noise() -> None:
    levels = {f"{db} dB": (f"118e{db:02}", f"119e{db:02}") for db in (12, 6, 0)}
    rows = [
        [title, *(f"{_counts(method, 'nstdb', names).f1:.1f}" for names in levels.values())]
        for title, method in DETECTORS.items()
    ]
    print_table("Beat detection in noise: F1, %", ["", *levels], rows)


def waves() -> None:
    rows, names = [], _unseen("ludb")
    for title, method in DELINEATORS.items():
        score = tasks.score_waves(method, names)
        errors = [f"{np.mean(e):.1f} ± {np.std(e):.1f}" for e in map(score.errors_ms.__getitem__, BOUNDARIES)]
        rows.append([title, *(f"{counts.f1:.1f}" for counts in score.counts.values()), *errors])
    heads = ["", *(f"{wave} F1" for wave in tasks.WAVES), *BOUNDARIES.values()]
    print_table(
        f"Lead II of {len(names)} unseen LUDB patients: F1 in %, mean ± SD of the error in ms", heads, rows
    )


def beats() -> None:
    rows = []
    for title, dataset in (("MIT-BIH DS2", "mitdb"), ("SVDB", "svdb")):
        for kind in "VS":
            c = _counts(tasks.engine, dataset, _unseen(dataset), kind)
            rates = (f"{rate:.1f}" for rate in (c.sensitivity, c.predictivity, c.f1))
            rows.append(
                [f"{title}, {len(_unseen(dataset))} records", kind, f"{c.found + c.missed:,}", *rates]
            )
    print_table("Beat classes on unseen patients, %", ["", "Class", "Beats", "Se", "PPV", "F1"], rows)


def main() -> None:
    tables = {table.__name__: table for table in (qrs, noise, waves, beats)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(tables)}; default: all"
    )
    chosen = parser.parse_args().tables or list(tables)
    if unknown := set(chosen) - set(tables):
        parser.error(f"there is no table {unknown.pop()!r}")
    for name in chosen:
        tables[name]()


if __name__ == "__main__":
    main()
