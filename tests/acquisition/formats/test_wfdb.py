import gzip

import numpy as np
import pytest
import wfdb
from numpy.testing import assert_allclose

from acquisition.formats import FormatError, MissingDetail, read_bytes, read_channels, read_file
from acquisition.formats.wfdb_samples import unpack
from tests.acquisition.formats.builders import FS, lines, microvolts, wfdb_files, zipped


def write(folder, files):
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return folder / next(iter(files))


@pytest.mark.parametrize("fmt", ["16", "24", "32", "80", "212", "508", "516", "524"])
def test_what_the_wfdb_package_writes(tmp_path, fmt):
    values = microvolts()[:3, :1499].T / 1000
    values[700, 1] = np.nan
    names = {"units": ["mV"] * 3, "sig_name": ["i", "II", "avr"]}
    wfdb.wrsamp("r", FS, p_signal=values, fmt=[fmt] * 3, write_dir=tmp_path, **names)
    signal = read_file(tmp_path / "r.hea").signal
    assert (signal.fs, signal.leads) == (FS, ("I", "II", "aVR"))
    assert_allclose(signal.samples.T, wfdb.rdrecord(tmp_path / "r").p_signal, atol=1e-9)


@pytest.mark.parametrize("fmt", [61, 160, 310, 311])
def test_formats_that_the_package_only_reads(tmp_path, fmt):
    words = np.random.default_rng(1).integers(0, 2**30, 300).astype("<u4") & 0xFFFEFFFE
    values = unpack(memoryview(words.tobytes()), fmt)
    write(tmp_path, {"r.hea": lines(f"r 1 250 {len(values)}", f"r.dat {fmt} 200"), "r.dat": words.tobytes()})
    assert values.tolist() == wfdb.rdrecord(tmp_path / "r", physical=False).d_signal[:, 0].tolist()


def test_a_record_by_header_stem_signal_file_or_zip(tmp_path):
    files = wfdb_files()
    write(tmp_path, files)
    archive = zipped(
        {f"a/{name}": data for name, data in files.items()} | {"__MACOSX/._x": b"", "a.txt": b"x"}
    )
    for ecg in [*(read_file(tmp_path / name) for name in ("rec.hea", "rec", "rec.dat")), read_bytes(archive)]:
        assert_allclose(ecg.signal.samples * 1000, microvolts()[:2])
        assert (ecg.demographics.age_years, ecg.demographics.sex) == (61, "female")


def test_a_short_signal_file_and_an_odd_date(tmp_path):
    files = wfdb_files()
    files["rec.hea"] = files["rec.hea"].replace(b" 1500", b" 1500 25:61:00 00/13/19")
    files["rec.dat"] = files["rec.dat"][:4001]
    ecg = read_file(write(tmp_path, files))
    assert (ecg.signal.sample_count, ecg.started_at) == (1000, None)
    assert "1,000 of the 1,500" in ecg.notes[0]


def test_segments_are_joined_with_their_gaps():
    master = {"all.hea": lines("all/3 2 250 3100", "a 1500", "~ 100", "b 1500")}
    signal = read_bytes(zipped(master | wfdb_files("a") | wfdb_files("b"))).signal
    assert_allclose(
        signal.samples * 1000,
        np.hstack([microvolts()[:2], np.full((2, 100), np.nan), microvolts()[:2]]),
        atol=0.01,
    )


def test_no_rate_and_no_gain_are_not_assumed():
    files = wfdb_files() | {"rec.hea": lines("rec 2", "rec.dat 16", "rec.dat 16")}
    with pytest.raises(MissingDetail, match="--fs"):
        read_bytes(zipped(files))
    assert not read_bytes(zipped(files), fs=FS).signal.calibrated


def test_other_signals_are_left_out_but_can_be_had(tmp_path):
    files = wfdb_files()
    files["rec.hea"] = files["rec.hea"].replace(b"1000/mV 16 0 0 0 0 ii", b"10/mmHg 16 0 0 0 0 ABP")
    path = write(tmp_path, files)
    assert read_file(path).signal.leads == ("I",)
    assert_allclose(read_channels(path)[1].physical(), microvolts()[1] / 10)


@pytest.mark.parametrize(
    "name", ["../rec.dat", "{outside}/rec.dat", "file://{outside}/rec.dat", "..\\rec.dat"]
)
def test_a_header_cannot_reach_out_of_its_folder(tmp_path, name):
    write(tmp_path, wfdb_files())
    (inner := tmp_path / "inner").mkdir()
    with pytest.raises(FormatError, match="not a file beside it"):
        read_file(write(inner, wfdb_files(dat=name.format(outside=tmp_path))))


def test_nor_through_a_link(tmp_path):
    write(tmp_path, files := wfdb_files())
    (inner := tmp_path / "inner").mkdir()
    (inner / "rec.dat").symlink_to(tmp_path / "rec.dat")
    with pytest.raises(FormatError, match="link"):
        read_file(write(inner, {"rec.hea": files["rec.hea"]}))


def test_bytes_never_reach_the_disk(tmp_path, monkeypatch):
    write(tmp_path, files := wfdb_files())
    monkeypatch.chdir(tmp_path)
    for data in (files["rec.hea"], gzip.compress(files["rec.hea"]), zipped({"rec.hea": files["rec.hea"]})):
        with pytest.raises(FormatError, match=r"needs rec\.dat"):
            read_bytes(data)


def test_an_archive_of_several_records_is_refused():
    with pytest.raises(FormatError, match="holds 2 recordings"):
        read_bytes(zipped(wfdb_files("a") | wfdb_files("b")))
