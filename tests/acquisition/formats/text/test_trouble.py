"""What a table cannot say is asked for, and what is missing from it stays missing."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from acquisition.formats import FormatError, MissingDetail, read_bytes
from tests.acquisition.formats.builders import FS, counts, lead, lines


def timed(times, values=None):
    return lines(
        "ms,ecg", *(f"{t},{v}" for t, v in zip(times, counts() if values is None else values, strict=True))
    )


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", lambda k, v: v),
        ("", lambda k, v: f"{k},{v}"),
        ("time,ecg", lambda k, v: f"{k},{v}"),
        ("", lambda k, v: f"{k // 100},{v}"),
        ("timestamp,ecg", lambda k, v: f"1.7E+12,{v}"),
        ("time (s),ecg", lambda k, v: f"{k * 4},{v}"),
        ("# Sample rate: ~200 Hz", lambda k, v: v),
        ("Baud rate: 115200\nHeart rate: 72\nNotch filter 50 Hz\nSamples: 1500", lambda k, v: v),
    ],
)
def test_a_rate_is_never_assumed(header, row):
    with pytest.raises(MissingDetail, match="--fs HZ") as asked:
        read_bytes(lines(header, *(row(k, v) for k, v in enumerate(counts()))))
    assert_allclose(asked.value.preview["ECG"], counts())


def test_made_up_times_are_found_out_by_the_status_rows():
    rows = [f"{k * 10},ECG,{v}" for k, v in enumerate(counts())]
    for second in range(11, 0, -1):
        rows.insert(second * 100, f"{second * 1000},Heart Rate,70")
    with pytest.raises(MissingDetail, match="status rows"):
        read_bytes(lines("timestamp,source,value", *rows))


def test_two_likely_columns_are_asked_about():
    data = lines(*(f"{a},{b}" for a, b in zip(lead("V1"), lead(), strict=True)))
    with pytest.raises(MissingDetail, match=r"--column NAME \(1, 2, all, rows\)"):
        read_bytes(data, fs=FS)
    assert_allclose(read_bytes(data, fs=FS, column="2").signal.samples, [lead()])
    assert read_bytes(data, fs=FS, column="all").signal.leads == ("ECG1", "ECG2")
    with pytest.raises(MissingDetail, match="no column '7'"):
        read_bytes(data, fs=FS, column="7")


@pytest.mark.parametrize("mark", ["!", "0", "Leads off"])
@pytest.mark.parametrize("row", ["{v}", "{t},{v}"])
def test_lead_off_keeps_its_place(mark, row):
    values = [mark if 500 <= k < 750 else v for k, v in enumerate(counts())]
    signal = read_bytes(lines(*(row.format(t=k * 4, v=v) for k, v in enumerate(values))), fs=FS).signal
    assert np.flatnonzero(signal.lead_off).tolist() == list(range(500, 750))
    assert_allclose(signal.samples[0, 750:], counts()[750:])


def test_a_lead_off_column():
    data = lines("adc,LO+,LO-", *(f"{v},{int(k == 9)},{int(k == 20)}" for k, v in enumerate(counts())))
    assert np.flatnonzero(read_bytes(data, fs=FS).signal.lead_off).tolist() == [9, 20]


def test_zeros_in_a_signed_trace_are_samples():
    assert (lead() == 0).any()
    assert read_bytes(lines(*lead()), fs=FS).signal.lead_off is None


@pytest.mark.parametrize("garbled", ["5?2", "nan", "#N/A", "412413"])
def test_a_garbled_value_is_a_gap(garbled):
    ecg = read_bytes(lines(*(garbled if k == 600 else v for k, v in enumerate(counts()))), fs=FS)
    assert np.flatnonzero(np.isnan(ecg.signal.samples[0])).tolist() == [600]


@pytest.mark.parametrize("lost", [1, 300])
@pytest.mark.parametrize("clock", [True, False])
def test_lost_rows_are_a_gap_and_leave_the_rate_alone(lost, clock):
    kept = np.r_[0:600, 600 + lost : 1500]
    rows = (f"{k * 4 if clock else k},{counts()[k]}" for k in kept)
    signal = read_bytes(lines("ms,ecg" if clock else "sample,ecg", *rows), fs=None if clock else FS).signal
    assert (signal.fs, signal.sample_count, np.isnan(signal.samples).sum()) == (FS, 1500, lost)
    assert_allclose(signal.samples[0, kept], counts()[kept])


def test_a_reset_of_the_clock_is_a_joint():
    signal = read_bytes(timed(np.r_[9000 + np.arange(700) * 4, np.arange(800) * 4])).signal
    assert (signal.fs, signal.joints, signal.sample_count) == (FS, (700,), 1500)


def test_garbled_times_do_not_move_the_rate():
    times = 50_000 + np.arange(1500) * 4
    times[[0, 700, 900, -1]] = 0, 52, 953_600, 55
    signal = read_bytes(timed(times)).signal
    assert (signal.fs, signal.joints, signal.sample_count) == (FS, (), 1500)


def test_a_loop_that_is_often_late_gives_its_mean_rate():
    steps = np.random.default_rng(0).choice([4, 4, 4, 4, 5, 9], 1500)
    signal = read_bytes(timed(np.cumsum(steps))).signal
    assert signal.fs == pytest.approx(1000 / steps.mean(), rel=0.005)
    assert_allclose(signal.samples, [counts()])


def test_a_rate_that_changes_is_evened_out():
    times = np.r_[np.arange(0, 20_000, 4), np.arange(20_000, 40_000, 6)]
    signal = read_bytes(timed(times, np.sin(times / 1000 * 2 * np.pi).round(4))).signal
    rising = np.flatnonzero(np.diff((signal.samples[0] > 0).astype(int)) > 0)
    assert_allclose(np.percentile(np.diff(rising) / signal.fs, [15, 85]), 1, atol=0.02)


def test_volts_after_an_amplifier_are_not_millivolts_at_the_skin():
    data = lines("t,voltage (V)", *(f"{k * 4},{1.65 + v * 1.1e-3:.6f}" for k, v in enumerate(lead())))
    assert not read_bytes(data).signal.calibrated
    signal = read_bytes(data, gain=1100).signal
    assert signal.calibrated
    assert_allclose(signal.samples[0], 1.5 + lead() / 1000, atol=1e-5)


def test_a_stall_that_is_made_up_for_is_no_gap():
    times = np.arange(6000) * 4.0
    times[2000:2200] = times[2199] + np.arange(200) / 1000
    assert_allclose(
        read_bytes(timed(times + 1.7e12, np.tile(counts(), 4))).signal.samples, [np.tile(counts(), 4)]
    )


def test_the_chest_wearables_stream():
    rows = (
        f"{v + 1000},{9 + k % 7 / 99},{8 + k * k % 17 / 99},{8 + k * k % 11 / 99}"
        for k, v in enumerate(counts())
    )
    assert_allclose(read_bytes(lines(*rows), fs=FS).signal.samples, [counts() + 1000])


def test_a_flat_line_is_still_a_trace():
    assert (read_bytes(timed(np.arange(500) * 4, [1023] * 500)).signal.samples == 1023).all()


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "empty"),
        (b"time,ecg\n", "no table"),
        (b"Dear colleague,\nplease find the ECG attached.\n", "no table"),
        (b"%PDF-1.4", "PDF"),
        (b"<html><body/></html>", "<html>"),
        (b'{"fs": 250, "ecg": [1, 2', "cut short"),
        (bytes(range(256)) * 20, "no known ECG format"),
        (
            lines(*(f"{k / FS:.3f},{-k % 7 / -10 - 0.05:.2f}".replace(".", ",") for k in range(500))),
            "semicolons",
        ),
    ],
)
def test_what_is_no_ecg_is_refused_by_name(data, reason):
    with pytest.raises(FormatError, match=reason):
        read_bytes(data, fs=FS)
