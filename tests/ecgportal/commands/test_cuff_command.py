import json

import pytest

from analysis.cuff import simulate_deflation
from ecgportal.cli import main

CURVE = simulate_deflation(130, 85, fs=100)


def write(path, header, row):
    path.write_text("\n".join([header, *(row(n, mmhg) for n, mmhg in enumerate(CURVE))]))
    return str(path)


def run(capsys, *arguments):
    status = main(["cuff", *arguments, "--json"])
    return status, [json.loads(line) for line in capsys.readouterr().out.splitlines()]


@pytest.mark.parametrize(
    ("header", "row", "flags"),
    [
        ("time_s,pressure_mmhg", lambda n, mmhg: f"{n / 100},{mmhg:.2f}", []),
        ("Druck (kPa);Zeit (ms)", lambda n, mmhg: f"{mmhg / 7.5006:.3f};{n * 10}".replace(".", ","), []),
        ("sample,cuff", lambda n, mmhg: f"{n},{mmhg:.2f}", ["--fs", "100"]),
        ("time_s,volts", lambda n, mmhg: f"{n / 100},{mmhg * 200 / 9375:.4f}", ["--gain", "200"]),
    ],
)
def test_a_curve_in_any_layout(tmp_path, capsys, header, row, flags):
    status, (reading,) = run(capsys, write(tmp_path / "cuff.csv", header, row), *flags)
    figures = [reading[name] for name in ("systolic", "diastolic", "mean", "pulse_bpm")]
    assert (status, figures) == (0, pytest.approx([130, 85, 100, 70], abs=2))


def test_a_bad_file_does_not_stop_the_others(tmp_path, capsys):
    files = [
        str(tmp_path / "absent.csv"),
        write(tmp_path / "volts.csv", "time_s,volts", lambda n, mmhg: f"{n / 100},{mmhg / 50:.3f}"),
        write(tmp_path / "untimed.csv", "pressure", lambda n, mmhg: f"{mmhg:.2f}"),
        write(tmp_path / "good.csv", "t,p", lambda n, mmhg: f"{n / 100},{mmhg:.2f}"),
    ]
    status, lines = run(capsys, *files)
    assert (status, [line["file"] for line in lines]) == (1, files)
    for line, words in zip(lines, ["cannot open", "--gain", "--fs"], strict=False):
        assert words in line["error"]
    assert "error" not in lines[3]


def test_the_real_curves_give_seven_readings_and_one_refusal(ecg_data, capsys):
    assert main(["cuff", *map(str, sorted((ecg_data / "cuff").glob("*.csv")))]) == 1
    printed = capsys.readouterr()
    assert printed.out.count("systolic") == 7
    assert "cuff_01.csv: Measure again: the cuff did not deflate" in printed.err
