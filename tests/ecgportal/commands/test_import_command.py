import pytest

from acquisition.models import Recording
from ecgportal.cli import main
from ecgportal.commands import import_folder
from tests.acquisition.formats import builders as make


@pytest.fixture
def folder(tmp_path, db, monkeypatch):
    monkeypatch.setattr(import_folder, "start_django", lambda: None)
    files = {f"wfdb/{name}": data for name, data in make.wfdb_files().items()}
    files |= {"wfdb/rec.atr": b"\0\0", "README.md": b"Notes", ".hidden": b"x", "cart.xml": make.muse()}
    for name, data in (files | {"bare.txt": make.lines(*make.counts())}).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    (tmp_path / "link.xml").symlink_to(tmp_path / "cart.xml")
    return str(tmp_path)


def test_a_second_run_adds_only_what_the_first_could_not_read(folder, capsys, operator):
    assert main(["import", folder]) == 1
    out, err = capsys.readouterr()
    assert "2 imported, 0 already here, 1 not read." in out and "--fs HZ" in err

    assert main(["import", folder, "--fs", "360", "--user", operator.username]) == 0
    assert "1 imported, 2 already here, 0 not read." in capsys.readouterr().out
    assert operator.uploads.get().recording.fs == 360
    assert not Recording.objects.exclude(patient=None).exists()


def test_flags_reach_only_the_files_that_need_them(folder):
    main(["import", folder, "--fs", "360", "--unit", "uV", "--column", "1"])
    answers = {recording.upload.name: recording.upload.answers for recording in Recording.objects.all()}
    assert answers == {"bare.txt": {"fs": 360, "unit": "uV"}, "cart.xml": {}, "rec.zip": {}}


def test_a_dry_run_stores_nothing(folder, capsys):
    main(["import", folder, "--dry-run"])
    assert "2 readable" in capsys.readouterr().out and not Recording.objects.exists()


def test_a_wrong_folder_or_user(folder, capsys):
    assert (main(["import", f"{folder}/gone"]), main(["import", folder, "--user", "nobody"])) == (1, 1)
    assert "no folder" in (err := capsys.readouterr().err) and "called nobody" in err
