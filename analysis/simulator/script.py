"""The text that chains rhythms, such as `sinus:20:rate=90,vf:15`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

DEFAULT_SECONDS = 30.0
LONGEST_S = 86_400.0

#: Each option with its lowest and highest value.
OPTION_LIMITS = {
    "rate": (15, 320),
    "pr_ms": (60, 600),
    "qrs_ms": (50, 240),
    "qt_ms": (200, 800),
    "st_mv": (-1, 1),
    "every": (2, 1000),
    "gain": (-5, 5),
    "noise_mv": (0, 10),
    "wander_mv": (0, 10),
    "hum_mv": (0, 50),
    "mains_hz": (45, 65),
}


@dataclass(frozen=True)
class Segment:
    """One rhythm of a chain."""

    rhythm: str
    start_s: float
    stop_s: float
    options: Mapping[str, float]


def parse_script(
    text: str, known: Collection[str], seconds: float | None, options: Mapping[str, float]
) -> list[Segment]:
    """Segments that state no length share what is left of `seconds`. Their options override `options`."""
    parts = [_parse_part(part, known, options) for part in text.split(",")]
    stated_s = sum(length for _, length, _ in parts if length)
    open_ended = sum(length is None for _, length, _ in parts)
    share_s = DEFAULT_SECONDS
    if seconds is not None:
        share_s = (seconds - stated_s) / max(open_ended, 1)
        if not (share_s > 0 if open_ended else abs(share_s) < 1e-6):
            raise ValueError(f"{text!r} does not fit into exactly {seconds:g} s")
    segments, start_s = [], 0.0
    for rhythm, length, chosen in parts:
        segments.append(Segment(rhythm, start_s, start_s + (length or share_s), chosen))
        start_s = segments[-1].stop_s
    if start_s > LONGEST_S:
        raise ValueError(f"a simulation lasts at most {LONGEST_S:g} s")
    return segments


def _parse_part(
    part: str, known: Collection[str], defaults: Mapping[str, float]
) -> tuple[str, float | None, dict[str, float]]:
    rhythm, *fields = (field.strip() for field in part.lower().split(":"))
    if rhythm not in known:
        raise ValueError(f"there is no rhythm {rhythm!r}; choose from {', '.join(known)}")
    length, options = None, dict(defaults)
    for field in fields:
        name, _, written = field.rpartition("=")
        try:
            value = float(written)
        except ValueError:
            raise ValueError(f"{field!r} in {part!r} is neither seconds nor option=number") from None
        if name:
            options[name] = value
        elif value > 0:
            length = value
        else:
            raise ValueError(f"{part!r} must last longer than 0 s")
    for name, value in options.items():
        if name not in OPTION_LIMITS:
            raise ValueError(f"there is no option {name!r}; choose from {', '.join(OPTION_LIMITS)}")
        low, high = OPTION_LIMITS[name]
        if not low <= value <= high:
            raise ValueError(f"{name} must be from {low} to {high}, not {value:g}")
    return rhythm, length, options
