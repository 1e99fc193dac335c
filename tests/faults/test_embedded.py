"""The default site, on SQLite with the keeper."""

import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.fixtures.remote import RemoteRecording
from tests.fixtures.site import ECGPORTAL, living_in_group
from tests.fixtures.waiting import wait_until

UNSHARE = ["unshare", "--map-root-user", "--mount"]


def test_a_full_disk_is_refused_and_work_resumes_when_there_is_room(site, tmp_path):
    if not shutil.which("unshare") or subprocess.run([*UNSHARE, "true"], capture_output=True).returncode:
        pytest.skip("a small disk needs Linux mount namespaces")
    token, data = site.populate(), Path(site.environment["ECGPORTAL_DATA_DIR"])
    seed = shutil.copytree(data, tmp_path / "seed")
    on_a_small_disk = 'mount -t tmpfs -o size=16m small "$1" && cp -r "$2"/. "$1" && shift 2 && exec "$@"'
    server = site.serve(command=[*UNSHARE, "sh", "-c", on_a_small_disk, "sh", data, seed, *ECGPORTAL])
    disk = Path(f"/proc/{server.pid}/root{data}")
    assert shutil.disk_usage(disk).total == 16 * 2**20

    recording = RemoteRecording(site.url, token, "sinus:600,vf:20")
    recording.send(10)
    with suppress(OSError):
        (disk / "ballast").write_bytes(bytes(16 * 2**20))
    # The write-ahead log may have some room left inside it.
    while (refusal := recording.attempt(*recording.next_frames(1))).ok:
        recording.sent += 250
    assert refusal.status_code == 503

    (disk / "ballast").unlink()
    recording.finish()
    assert recording.final_analysis()["findings"][0]["code"] == "ventricular_fibrillation"
    os.killpg(server.pid, signal.SIGSTOP)
    shutil.copytree(disk, data, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*-shm"))
    assert site.stored_counts(recording.id) == recording.counts
    assert site.rows("SELECT count(*) FROM alerts_alert") == [(1,)]


def test_killed_children_are_started_again_and_none_outlives_its_parent(site):
    token, server = site.populate(), site.serve()
    parent = psutil.Process(server.pid)
    for child in wait_until(lambda: len(children := parent.children()) == 4 and children):
        child.kill()
    recording = RemoteRecording(site.url, token, "sinus:10")
    recording.finish()
    assert recording.final_analysis()["heart_rate_bpm"]

    server.kill()
    wait_until(lambda: not living_in_group(server.pid))
