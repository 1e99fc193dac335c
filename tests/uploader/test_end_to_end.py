"""From a pseudo-terminal, through the uploader as a process, into the database."""

import math
import signal
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from acquisition.packing import ABSENT
from acquisition.samples import read_counts, read_motion, read_signal
from analysis.simulator import simulate
from ecgportal.replay import Replay, make_tape
from tests.fixtures.recordings import run_jobs
from tests.fixtures.waiting import wait_until
from uploader.spool import read_recordings


def tape_of(rhythm, wire_format="framed", **options):
    return make_tape(simulate(rhythm).signal, wire_format, **options)


@pytest.mark.parametrize("wire_format", ["framed", "sketch", "pic", "wearable"])
def test_the_stored_counts_are_those_sent(pi, wire_format):
    with Replay(tape_of("sinus:50,lead_off:2,af:10", wire_format), speed=math.inf) as replay:
        [recording] = pi.upload(replay)

    stored = read_signal(recording)
    assert np.array_equal(read_counts(recording), replay.tape.counts)
    assert (recording.state, recording.fs) == ("finished", 250)
    assert recording.counts_per_mv == replay.tape.counts_per_mv
    assert stored.lead_off.sum() == (500 if wire_format in ("framed", "sketch") else 0)
    assert stored.joints == (tuple(range(234, recording.length, 234)) if wire_format == "pic" else ())
    assert recording.clock_trusted == (wire_format != "pic")
    assert read_recordings(pi.spool) == []


def test_twelve_leads_keep_their_names(pi):
    twelve = simulate("st_elevation:4", leads=12, fs=500).signal
    with Replay(make_tape(twelve, leads=twelve.leads), speed=math.inf) as replay:
        pi.run("--port", replay.port, "--start", "--exit-when-done")

    stored = read_signal(pi.recordings()[0])
    assert stored.leads == twelve.leads
    assert np.abs(np.diff(stored.samples) - np.diff(twelve.samples)).max() < 0.01


@pytest.mark.parametrize(("options", "alerts"), [([], []), (["--pass-band-hz", "0.05,150"], ["stemi"])])
def test_a_stemi_is_called_only_through_a_diagnostic_front_end(pi, options, alerts):
    twelve = simulate("st_elevation:10", leads=12, fs=500).signal
    with Replay(make_tape(twelve, leads=twelve.leads), speed=math.inf) as replay:
        [recording] = pi.upload(replay, *options)
    run_jobs()
    assert [alert.kind for alert in recording.alerts.all()] == alerts
    assert recording.case.urgency == ("critical" if alerts else "urgent")


def test_a_wearable_streams_in_bounded_recordings_with_axes_and_temperature(pi):
    axes_g = np.array([np.ones(1250), np.linspace(-1, 1, 1250), np.full(1250, -0.25)])
    tape = tape_of("sinus:25", "wearable", axes_g=axes_g, axis_unit="m/s2", temperature_c=33.4)
    with Replay(tape, speed=math.inf) as replay:
        unattended = ["--exit-when-done", "--recording-s", 10, "--start-time", "2024-03-01T08:00:00Z"]
        pi.run("--port", replay.port, *unattended)

    recordings = pi.recordings()
    start = datetime(2024, 3, 1, 8, tzinfo=UTC)
    assert [r.started_at for r in recordings] == [start + timedelta(seconds=s) for s in (0, 10, 20)]
    assert np.array_equal(np.hstack([read_counts(r) for r in recordings]), tape.counts)
    motions = [read_motion(r, 0, r.duration_s) for r in recordings]
    assert np.hstack([motion.axes_g for motion in motions]) == pytest.approx(axes_g, abs=0.002)
    assert np.hstack([motion.temperature_c for motion in motions]) == pytest.approx(33.4)


def test_it_stops_after_so_many_seconds_of_an_endless_stream(pi):
    with Replay(tape_of("sinus:3"), speed=50, loop=True) as replay:
        [recording] = pi.upload(replay, "--stop-after", 7.5)
    assert np.array_equal(read_counts(recording), np.tile(replay.tape.counts, 3)[:, :1875])


def test_the_portals_profile_applies_unless_a_flag_overrides_it(pi):
    pi.device.fs, pi.device.counts_per_mv = 200, 341
    pi.device.save()
    with Replay(tape_of("sinus:3", "sketch"), speed=math.inf) as replay:
        pi.run("--port", replay.port, "--start", "--exit-when-done", "--fs", 125)
    assert [(r.fs, r.counts_per_mv) for r in pi.recordings()] == [(125, 341)]


def test_enter_starts_and_stops_and_sigterm_finishes_the_open_recording(pi):
    def press():
        print(file=uploader.stdin, flush=True)

    with Replay(tape_of("sinus:10"), loop=True) as replay:
        uploader = pi.start("--port", replay.port)
        wait_until(lambda: replay.started_s)
        assert pi.recordings() == []
        press()
        wait_until(lambda: [r for r in pi.recordings() if r.is_open and r.sample_count])
        press()
        wait_until(lambda: pi.recordings()[0].state == "finished")
        press()
        wait_until(lambda: [r for r in pi.recordings() if r.is_open and r.sample_count])
        uploader.send_signal(signal.SIGTERM)
        assert uploader.wait(60) == 0
    pi.run("drain")
    assert [(r.state, r.missing) for r in pi.recordings()] == [("finished", [])] * 2


def test_a_pulled_cable_is_a_joint_in_the_same_recording(pi, tmp_path):
    port = tmp_path / "ttyUSB0"
    uploader = pi.start("--port", port, "--start", "--fs", 250)
    sent = []
    for rhythm in ("sinus:2", "af:2"):
        with Replay(tape_of(rhythm, "sketch"), speed=math.inf) as replay:
            port.symlink_to(replay.port)
            assert replay.wait(60)
            port.unlink()
        sent.append(replay.tape.counts)
    [recording] = wait_until(lambda: [r for r in pi.recordings() if r.sample_count >= 999])

    assert uploader.poll() is None and recording.is_open
    [joint], counts = read_signal(recording).joints, read_counts(recording)
    assert np.array_equal(counts[:, :500], sent[0])
    assert (counts[:, 500:joint] == ABSENT).all()
    # The first line after a break is dropped, since it may have lost its beginning.
    assert np.array_equal(counts[:, joint:], sent[1][:, 1:])


def test_a_wrong_token_loses_nothing(pi):
    token, pi.token = pi.token, "wrong"
    with Replay(tape_of("sinus:5"), speed=math.inf) as replay:
        output = pi.run("--port", replay.port, "--start", "--exit-when-done", status=1)
    assert "No device has this token" in output and pi.recordings() == []

    pi.token = token
    pi.run("drain")
    assert np.array_equal(read_counts(pi.recordings()[0]), replay.tape.counts)


def test_a_missing_port_is_named(pi, tmp_path):
    output = pi.run("--port", tmp_path / "ttyUSB9", "--start", "--exit-when-done", status=1)
    assert "ttyUSB9 is not there" in output
