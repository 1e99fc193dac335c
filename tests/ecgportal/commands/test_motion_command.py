import json

import numpy as np
import pytest

from ecgportal.cli import main

TIME_S = np.arange(500) / 50
#: Lying on the back, so that a column taken for the wrong axis shows.
X, Y, Z = np.array([[0.1], [0.0], [1.0]]) + np.random.default_rng(0).normal(0, 0.01, (3, 500))


@pytest.fixture
def run(tmp_path, capsys):
    def motion(header, columns, *flags, delimiter=","):
        path = tmp_path / "axes.csv"
        np.savetxt(path, np.transpose(columns), "%.4f", delimiter, header=header, comments="")
        status = main(["motion", str(path), "--json", *flags])
        return status, json.loads(capsys.readouterr().out)

    return motion


@pytest.mark.parametrize(
    ("header", "columns", "flags"),
    [
        ("time,x,y,z", [TIME_S, X, Y, Z], []),
        ("Time (s),Acc Z (m/s2),Acc Y (m/s2),Acc X (m/s2),gx", [TIME_S, 9.81 * Z, 9.81 * Y, 9.81 * X, Z], []),
        ("", [1000 * X, 1000 * Y, 1000 * Z], ["--fs", "50"]),
    ],
)
def test_a_table_is_read_in_any_order_and_unit(run, header, columns, flags):
    status, result = run(header, columns, *flags)
    assert (status, result["fs"], result["posture"], result["falls"]) == (0, 50, "lying", [])


@pytest.mark.parametrize(
    ("header", "columns", "flags", "cause"),
    [
        ("x,y,z", [X, Y, Z], [], "--fs"),
        ("x,y,z", [X, Y, Z], ["--fs", "0"], "20 Hz or more"),
        ("time,x,y", [TIME_S, X, Y], [], "three signals"),
        ("time,x,y,z", [TIME_S, X, Y, Z - 1], [], "gravity"),
    ],
)
def test_what_cannot_be_known_is_named(run, header, columns, flags, cause):
    status, result = run(header, columns, *flags)
    assert status == 1 and cause in result["error"]


def test_one_bad_file_does_not_stop_the_others(ecg_data, capsys):
    assert main(["motion", "absent.hea", str(ecg_data / "motion/SA01_F01.hea")]) == 1
    printed = capsys.readouterr()
    assert "absent.hea: cannot open" in printed.err and "Fall at 7." in printed.out
