from pathlib import Path

import pytest

import uploader
from uploader.cli import main
from uploader.config import TOKEN_VARIABLE, load_config


@pytest.fixture(autouse=True)
def no_token(monkeypatch):
    monkeypatch.delenv(TOKEN_VARIABLE, raising=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_flags_override_the_environment_which_overrides_the_file(tmp_path, monkeypatch, encoding):
    file = tmp_path / "uploader.toml"
    file.write_bytes('# Véhicule 7\r\ntoken = "old"\r\nbaud = 9600\r\nfs = 200\r\n'.encode(encoding))
    monkeypatch.setenv(TOKEN_VARIABLE, "secret\n")
    config = load_config(file, {"fs": "250", "baud": None})
    assert (config.token, config.baud, config.profile.fs) == ("secret", 9600, 250)
    assert "secret" not in repr(config)


def test_the_example_file_is_valid():
    assert load_config(Path(uploader.__file__).parent / "system/ecg-uploader.toml", {}).port == "/dev/serial0"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "No server is set"),
        ('server = "http://127.0.0.1:9"', "No token is set"),
        ('server = "ecg.example.org"', "server must be an address"),
        ("sever = 1", "no setting 'sever'"),
        ("fs = 0", "fs must be a number from 50 to 2000"),
        ("fs = nan", "fs must be a number"),
        ("baud = 9600.5", "baud must be a whole number"),
        ('continuous = "no"', "must be true or false"),
        ('wire_format = "morse"', "must be one of framed"),
        ('leads = ["I", "I"]', "different names"),
        ("pass_band_hz = 150", "such as 0.05,150"),
        ("pass_band_hz = [150, 0.05]", "such as 0.05,150"),
        ('token = "two words"', "characters that no token has"),
        ("port = /dev/ttyS0", "not valid TOML"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, capsys, text, complaint):
    (tmp_path / "uploader.toml").write_text(text)
    assert main(["--config", str(tmp_path / "uploader.toml"), "--spool", str(tmp_path / "spool")]) == 2
    assert complaint in capsys.readouterr().err
