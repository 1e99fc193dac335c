"""Settings. A flag overrides the environment, which overrides the file, which overrides the portal."""

import os
import tomllib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from uploader.text import read_text
from uploader.wire import AXIS_UNITS, FORMATS, Profile
from uploader.wire.stream import MAX_FS_HZ, MIN_FS_HZ

SYSTEM_FILE = Path("/etc/ecg-uploader.toml")
TOKEN_VARIABLE = "ECG_UPLOADER_TOKEN"


class ConfigError(Exception):
    """Something that the person running the uploader has to put right."""


def _default_spool() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "ecg-uploader"


@dataclass(frozen=True)
class Config:
    server: str | None = None
    token: str | None = field(default=None, repr=False)
    ca_file: Path | None = None
    port: str | None = None
    baud: int | None = None
    spool: Path = field(default_factory=_default_spool)
    continuous: bool | None = None
    recording_s: float | None = None
    button_pin: int = 23
    led_pin: int = 24
    gps_port: str | None = None
    gps_baud: int = 9600
    profile: Profile = field(default_factory=Profile)


def _number(kind: Callable[[str], float], low: float, high: float) -> Callable[[Any], float]:
    def check(value: Any) -> float:
        try:
            if low <= (number := kind(str(value))) <= high:
                return number
        except ValueError:
            pass
        raise ValueError(f"must be a {'whole ' * (kind is int)}number from {low} to {high}, not {value!r}")

    return check


def _one_of(choices: Collection[str]) -> Callable[[Any], str]:
    def check(value: Any) -> str:
        if str(value) not in choices:
            raise ValueError(f"must be one of {', '.join(choices)}, not {value!r}")
        return str(value)

    return check


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {value!r}")
    return value


def _url(value: Any) -> str:
    parts = urlsplit(text := str(value).strip())
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError(f"must be an address such as https://ecg.example.org, not {value!r}")
    return text


def _token(value: Any) -> str:
    if not (text := str(value).strip()).isascii() or not text.isprintable() or " " in text:
        raise ValueError("has characters that no token has")
    return text


def _path(value: Any) -> Path:
    return Path(str(value)).expanduser()


def _file(value: Any) -> Path:
    if not _path(value).is_file():
        raise ValueError(f"names no file: {value}")
    return _path(value)


def _leads(value: Any) -> tuple[str, ...]:
    names = tuple(str(name).strip() for name in (value if isinstance(value, list) else str(value).split(",")))
    if not all(names) or len(set(names)) < len(names):
        raise ValueError(f"must be different names, not {value!r}")
    return names


def _band(value: Any) -> tuple[float, float]:
    edges = value if isinstance(value, list) else str(value).split(",")
    try:
        low, high = (float(str(edge)) for edge in edges)
        if 0 <= low < 10 < high <= 100_000:
            return low, high
    except ValueError:
        pass
    raise ValueError(f"must be an edge below 10 Hz and one above, such as 0.05,150, not {value!r}")


#: Every setting, with its check and its help.
SETTINGS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "server": (_url, "the portal's address"),
    "token": (_token, "the device's token"),
    "ca_file": (_file, "certificates to trust, for a portal with its own authority"),
    "port": (str, "a serial device, ble:ADDRESS, ble:NAME, or a file of captured bytes"),
    "baud": (_number(int, 300, 4_000_000), "the port's speed (default: the usual ones in turn)"),
    "spool": (_path, "where samples wait (default: ~/.local/state/ecg-uploader)"),
    "continuous": (_switch, "record without end, with no button (default: for a wearable)"),
    "recording_s": (
        _number(float, 1, 21_600),
        "seconds before the next recording takes over (21600; continuous 600)",
    ),
    "button_pin": (_number(int, 0, 27), "the button's GPIO number (23)"),
    "led_pin": (_number(int, 0, 27), "the LED's GPIO number (24)"),
    "gps_port": (str, "an NMEA receiver's serial device"),
    "gps_baud": (_number(int, 300, 4_000_000), "its speed (9600)"),
    "wire_format": (_one_of(FORMATS), f"{', '.join(FORMATS)} (default: detected)"),
    "fs": (_number(float, MIN_FS_HZ, MAX_FS_HZ), "the sample rate of a text format, in Hz"),
    "counts_per_mv": (_number(float, 0.01, 1_000_000), "the front end's gain"),
    "clock_trusted": (_switch, "whether rates and intervals may be measured"),
    "axis_unit": (_one_of(AXIS_UNITS), "g or m/s2, for a wearable (default: judged from gravity)"),
    "leads": (_leads, "the leads' names, with commas between"),
    "pass_band_hz": (_band, "what the front end lets through, as LOW,HIGH (default: the AD8232's 0.5,40)"),
}
_PROFILE_SETTINGS = [setting.name for setting in fields(Profile)]


def _checked(values: Mapping[str, Any]) -> dict[str, Any]:
    checked = {}
    for name, value in values.items():
        if name not in SETTINGS:
            raise ConfigError(f"There is no setting {name!r}. The settings are {', '.join(SETTINGS)}.")
        try:
            if value not in (None, ""):
                checked[name] = SETTINGS[name][0](value)
        except ValueError as error:
            raise ConfigError(f"The setting {name} {error}.") from None
    return checked


def read_profile(values: Mapping[str, Any]) -> Profile:
    """Anything else in `values` is passed over: a newer portal may say more."""
    return Profile(**_checked({name: values.get(name) for name in _PROFILE_SETTINGS}))


def load_config(file: Path | None, flags: Mapping[str, Any]) -> Config:
    if file is None and SYSTEM_FILE.exists():
        file = SYSTEM_FILE
    try:
        written = tomllib.loads(read_text(file)) if file else {}
    except OSError as error:
        raise ConfigError(f"{file} cannot be read: {error.strerror}.") from None
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f"{file} is not valid TOML: {error}.") from None
    values = _checked(written) | _checked({"token": os.environ.get(TOKEN_VARIABLE)}) | _checked(flags)
    profile = Profile(**{name: values.pop(name) for name in _PROFILE_SETTINGS if name in values})
    return Config(profile=profile, **values)
