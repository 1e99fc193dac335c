"""Activity, posture and steps for each second, joined into bouts."""

from collections import Counter
from itertools import groupby

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import find_peaks

from analysis.motion.acceleration import RATE_HZ, Floats, direction, feels_gravity
from analysis.motion.network import Weights, predict
from analysis.motion.result import ACTIVITIES, Activity, Bout, Posture

WINDOW_S = 5
#: The trunk's angle from the vertical beyond which the wearer is lying.
LYING_DEG = 62
#: Less movement than this is a shuffle or a change of seat.
MIN_BOUT_S = 3
#: Standing for less than this beside a walk or a climb is a pause in it, not an activity of its own.
PAUSE_S = 15
#: What a change of gait costs, in log-likelihood: people do not switch every second.
CHANGE_COST = 4.0
STEP_PROMINENCE_G = 0.08
MIN_STEP_S: dict[Activity, float] = {"walking": 0.35, "stairs": 0.2, "running": 0.2}
BATCH = 1024


def windows(axes: Floats) -> Floats:
    """The `WINDOW_S` around each second, shaped (seconds, 3, samples), shifted inward at the ends."""
    length = WINDOW_S * RATE_HZ
    centres = np.arange(RATE_HZ // 2, axes.shape[1], RATE_HZ)
    starts = np.clip(centres - length // 2, 0, axes.shape[1] - length)
    return sliding_window_view(axes, length, axis=1).transpose(1, 0, 2)[starts]


def levelled(batch: Floats) -> Floats:
    """Windows turned so that the first row is vertical, less gravity: the sensor's tilt drops out."""
    mean = batch.mean(axis=2)
    up = direction(mean)
    side = direction(np.array([0.0, 1.0, 0.0]) - up * up[:, 1:2])
    frame = np.stack([up, side, np.cross(up, side)], axis=1)
    return np.arcsinh(3 * frame @ (batch - mean[:, :, None]))


def timeline(axes: Floats, weights: Weights) -> list[Bout]:
    duration_s = axes.shape[1] / RATE_HZ
    if duration_s < WINDOW_S:
        return [Bout(0.0, duration_s, None, None)]
    batch = windows(axes)
    usable = feels_gravity(batch)
    batch = np.nan_to_num(batch)
    lying = direction(batch.mean(axis=2))[:, 0] < np.cos(np.radians(LYING_DEG))
    parts = (levelled(batch[at : at + BATCH]) for at in range(0, len(batch), BATCH))
    likelihood = np.concatenate([predict(weights, "activity", part) for part in parts])
    likelihood[lying | ~usable] = np.eye(len(ACTIVITIES))[0]

    states: list[tuple[Activity | None, Posture | None]] = [
        (activity, "lying" if down else "upright") if known else (None, None)
        for activity, down, known in zip(_steady(likelihood), lying, usable, strict=True)
    ]
    bouts, start = [], 0
    for (activity, posture), seconds in groupby(states):
        stop = start + len(list(seconds))
        steps = _count_steps(axes[:, start * RATE_HZ : stop * RATE_HZ], activity)
        bouts.append(
            Bout(float(start), duration_s if stop == len(states) else float(stop), activity, posture, steps)
        )
        start = stop
    return bouts


def main_activity(bouts: list[Bout]) -> Activity | None:
    """The activity that lasted longest. A short upright pause does not count as idling."""
    moved = any(bout.activity in MIN_STEP_S for bout in bouts)
    seconds: Counter[Activity] = Counter()
    for bout in bouts:
        pause = moved and (bout.activity, bout.posture) == ("idle", "upright") and bout.duration_s < PAUSE_S
        if bout.activity and not pause:
            seconds[bout.activity] += round(bout.duration_s)
    return seconds.most_common(1)[0][0] if seconds else None


def main_posture(bouts: list[Bout]) -> Posture | None:
    seconds: Counter[Posture] = Counter()
    for bout in bouts:
        if bout.posture:
            seconds[bout.posture] += round(bout.duration_s)
    return seconds.most_common(1)[0][0] if seconds else None


def _steady(likelihood: Floats) -> list[Activity]:
    """One activity a second: first whether the wearer is on the move, then the gait of each such run."""
    activities: list[Activity] = []
    for moving, run in groupby(likelihood[:, 0] < 0.5):
        start, length = len(activities), len(list(run))
        if moving and length >= MIN_BOUT_S:
            gaits = _likeliest_path(np.log(likelihood[start : start + length, 1:] + 0.01))
            activities += [ACTIVITIES[1 + gait] for gait in gaits]
        else:
            activities += [ACTIVITIES[0]] * length
    return activities


def _likeliest_path(scores: Floats) -> NDArray[np.intp]:
    """Viterbi's path through (seconds, classes) log-likelihoods, with one cost for every change."""
    change = CHANGE_COST * (1 - np.eye(scores.shape[1]))
    totals = scores.copy()
    for second in range(1, len(scores)):
        totals[second] += (totals[second - 1] - change).max(axis=1)
    path = totals.argmax(axis=1)
    for second in range(len(scores) - 2, -1, -1):
        path[second] = (totals[second] - change[path[second + 1]]).argmax()
    return path


def _count_steps(axes: Floats, activity: Activity | None) -> int:
    """Each footfall is one peak of the vertical acceleration."""
    if activity is None or activity not in MIN_STEP_S:
        return 0
    up = direction(uniform_filter1d(axes, 2 * RATE_HZ).T).T
    vertical = gaussian_filter1d((axes * up).sum(axis=0), 0.3 * MIN_STEP_S[activity] * RATE_HZ)
    peaks, _ = find_peaks(vertical, prominence=STEP_PROMINENCE_G, distance=MIN_STEP_S[activity] * RATE_HZ)
    return len(peaks)
