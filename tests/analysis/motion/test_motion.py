import csv
from collections import defaultdict

import numpy as np
import pytest
from scipy.signal import resample_poly

from analysis.motion import Acceleration, Bout, analyze_motion
from analysis.motion.activity import main_activity
from analysis.motion.files import read_acceleration


def still(seconds, gravity=(1, 0, 0), fs=50):
    return np.array(gravity)[:, None] + np.random.default_rng(0).normal(0, 0.01, (3, round(seconds * fs)))


@pytest.fixture
def trial(ecg_data):
    return lambda name: read_acceleration(ecg_data / "motion" / f"{name}.hea")


def test_the_shipped_weights_meet_the_floors(ecg_data, trial):
    """A guard against regressions: these people were trained on. docs/motion.md has the held-back figures."""
    right = defaultdict(list)
    for row in csv.DictReader((ecg_data / "motion/labels.csv").read_text().splitlines()):
        motion, fell = analyze_motion(trial(row["record"])), row["label"] == "fall"
        right["fall" if fell else "no fall"].append(len(motion.falls) == fell)
        if row["label"] in ("walking", "running", "stairs"):
            right[row["label"]].append(motion.activity == row["label"])
    floors = {"fall": 0.98, "no fall": 0.98, "walking": 0.9, "running": 0.93, "stairs": 0.75}
    assert {
        name: np.mean(right[name]) for name, floor in floors.items() if np.mean(right[name]) < floor
    } == {}


@pytest.mark.parametrize("fs", [20, 32, 100, 250])
def test_the_rate_and_the_way_the_sensor_faces_do_not_matter(trial, fs):
    def read(name):
        x, y, z = resample_poly(trial(name).samples_g, fs, 50, axis=1, padtype="line")
        return analyze_motion(Acceleration(np.array([x, z, -y]), fs))

    assert [read(name).activity for name in ("SA01_D01", "SA01_D03", "SA01_D05")] == [
        "walking",
        "running",
        "stairs",
    ]
    [fall] = read("SA01_F01").falls
    assert fall.at_s == pytest.approx(7.3, abs=0.3)
    assert read("SA01_D11").falls == []


@pytest.mark.parametrize("name", ["SA01_D01", "SA15_D02", "SE03_D01", "SA02_D03", "SA06_D04"])
def test_steps_agree_with_the_cadence_in_the_spectrum(trial, name):
    acceleration = trial(name)
    hz = np.fft.rfftfreq(acceleration.samples_g.shape[1], 1 / acceleration.fs)
    cadence_hz = hz[(np.abs(np.fft.rfft(acceleration.samples_g[0])) * ((hz > 1) & (hz < 3.4))).argmax()]
    assert analyze_motion(acceleration).steps == pytest.approx(30 * cadence_hz, rel=0.05)


def test_a_timeline_follows_rest_a_walk_a_gap_and_two_falls(trial):
    fall, gap = trial("SA01_F07").samples_g, np.full((3, 500), np.nan)
    parts = [still(60), trial("SA01_D01").samples_g, gap, gap, fall, gap, fall]
    motion = analyze_motion(Acceleration(np.hstack(parts), 50))

    assert [bout.activity for bout in motion.timeline[:3]] == ["idle", "walking", None]
    assert motion.timeline[1].start_s == pytest.approx(60, abs=2)
    assert motion.timeline[-1].posture == "lying"
    assert motion.activity == "idle"
    assert [fall.at_s for fall in motion.falls] == pytest.approx([117.7, 142.7], abs=0.3)


@pytest.mark.parametrize(
    ("gravity", "posture"), [((1, 0, 0), "upright"), ((0, 0, 1), "lying"), ((0.1, -1, 0), "lying")]
)
def test_posture_comes_from_gravity(gravity, posture):
    motion = analyze_motion(Acceleration(still(20, gravity), 50))
    assert (motion.activity, motion.posture, motion.steps, motion.falls) == ("idle", posture, 0, [])


def test_lying_down_gently_is_no_fall():
    angle = np.clip(np.linspace(-2, 3, 750), 0, 1) * np.pi / 2
    assert analyze_motion(Acceleration(np.array([np.cos(angle), 0 * angle, np.sin(angle)]), 50)).falls == []


@pytest.mark.parametrize(
    "samples",
    [still(0), still(0.1), still(3), np.zeros((3, 500)), np.full((3, 500), np.nan), still(10) * 9.81],
)
def test_nothing_is_stated_from_too_little_or_from_a_dead_sensor(samples):
    motion = analyze_motion(Acceleration(samples, 50))
    assert (motion.activity, motion.posture, motion.falls) == (None, None, [])


def test_a_short_pause_does_not_outweigh_a_climb_but_a_rest_does():
    climb = Bout(0, 6, "stairs", "upright")
    assert main_activity([climb, Bout(6, 16, "idle", "upright")]) == "stairs"
    assert main_activity([climb, Bout(6, 26, "idle", "upright")]) == "idle"
    assert main_activity([climb, Bout(6, 16, "idle", "lying")]) == "idle"


@pytest.mark.parametrize(("shape", "fs"), [((2, 100), 50), ((100,), 50), ((3, 100), 5), ((3, 100), np.nan)])
def test_bad_input_is_refused(shape, fs):
    with pytest.raises(ValueError, match=r"three axes|sampling rate"):
        Acceleration(np.ones(shape), fs)
