import csv

import numpy as np
import pytest
import wfdb

from acquisition.formats import MissingDetail, read_file


def test_each_file_gives_its_rate_and_length_or_asks(ecg_data):
    with (ecg_data / "files/sources.csv").open() as listing:
        rows = [row for row in csv.DictReader(listing) if row["fs_hz"]]
    for row in rows:
        try:
            signal = read_file(ecg_data / "files" / row["file"]).signal
        except MissingDetail as question:
            assert question.detail == "fs", row["file"]
            signal = read_file(ecg_data / "files" / row["file"], fs=float(row["fs_hz"])).signal
        assert signal.fs == pytest.approx(float(row["fs_hz"]), rel=0.03), row["file"]
        if row["duration_s"]:
            assert signal.duration_s == pytest.approx(float(row["duration_s"]), rel=0.05), row["file"]


def test_one_ecg_in_three_formats(ecg_data):
    names = ("scp/example.scp", "dicom/example.dcm", "aecg/example.xml")
    first, *others = (read_file(ecg_data / "files" / name).signal for name in names)
    assert all(s.leads == first.leads and np.array_equal(s.samples, first.samples) for s in others)


def test_a_twelve_lead_in_two_flac_files(ecg_data):
    expected = wfdb.rdrecord(ecg_data / "ludb/1").p_signal
    assert np.allclose(read_file(ecg_data / "ludb/1.hea").signal.samples.T, expected)
