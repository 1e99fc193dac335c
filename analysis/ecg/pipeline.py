"""From a signal to its analysis."""

from collections.abc import Callable, Sequence

from acquisition.signal import MAX_FS_HZ, MIN_FS_HZ, Signal

from .delineation import delineate
from .filtering import Clean, can_filter, remove_interference
from .result import Analysis, Beat, PWave, Subject
from .waves import Waves

#: Stored with each analysis. Raise it whenever a model, a threshold or a rule changes.
ENGINE_VERSION = "1.0"

_ANYONE = Subject()


def analyze(
    signal: Signal, subject: Subject = _ANYONE, *, progress: Callable[[float], None] | None = None
) -> Analysis:
    """Beats, measurements and findings. `progress` is called with the share done, from 0 to 1."""
    if not can_filter(signal):
        return _refusal(signal)
    clean = remove_interference(signal)
    waves = delineate(clean, progress)
    return _interpret(clean, waves, subject)


def remeasure(
    signal: Signal, subject: Subject, beats: Sequence[Beat], unconducted_p: Sequence[PWave] = ()
) -> Analysis:
    """The analysis that follows from marks and classes that a person has corrected."""
    if not can_filter(signal):
        return _refusal(signal)
    clean = remove_interference(signal)
    return _interpret(clean, Waves.from_beats(clean, beats, unconducted_p), subject)


def _interpret(clean: Clean, waves: Waves, subject: Subject) -> Analysis:
    signal = clean.source
    return Analysis(
        engine=ENGINE_VERSION,
        fs=signal.fs,
        leads=list(signal.leads),
        duration_s=signal.duration_s,
        quality="good" if len(waves) else "unreadable",
        mains_hz=clean.mains_hz,
        low_pass_hz=clean.low_pass_hz,
        beats=waves.to_beats(clean),
        unconducted_p=waves.to_unconducted_p(clean),
    )


def _refusal(signal: Signal) -> Analysis:
    if signal.sample_count < 2:
        reason, advice = "The recording is empty.", "Record for at least ten seconds."
    else:
        reason = f"The sampling rate, {signal.fs:g} Hz, is outside {MIN_FS_HZ} to {MAX_FS_HZ:,} Hz."
        advice = "Check the rate that the device or the file states."
    return Analysis(
        ENGINE_VERSION, signal.fs, list(signal.leads), signal.duration_s, "unreadable", reason, advice
    )
