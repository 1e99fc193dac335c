"""How long one ambulance waits, on an otherwise idle site.

python -m benchmarks.latency

Findings: from `finish` of a 30 s recording until the API gives them. Trace and alert: a simulated arrest goes
through a pseudo-terminal and the real uploader in real time, with its live page open in Chromium.
"""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from uuid import UUID

import numpy as np
from playwright.sync_api import Page, sync_playwright

from analysis.simulator import simulate
from ecgportal.replay import Replay, make_tape
from tests.fixtures import PASSWORD
from tests.fixtures.remote import RemoteRecording
from tests.fixtures.servers import service_urls
from tests.fixtures.site import Site
from tests.fixtures.waiting import wait_until

ONSET_S = 21
_FIND_FOLLOWER = """async () => {
  const { Follower } = await import("/static/js/trace/index.js");
  const append = Follower.prototype.append;
  Follower.prototype.append = function (part) { window.shown = this.trace; append.call(this, part); };
}"""


def main() -> None:
    for name in ("SQLite and the keeper", "PostgreSQL and Celery"):
        with ExitStack() as started:
            folder = Path(started.enter_context(tempfile.TemporaryDirectory()))
            urls = started.enter_context(service_urls()) if "Celery" in name else {}
            site = started.enter_context(Site(folder, **urls))
            token = site.populate()
            if urls:
                site.start("worker")
            site.serve()
            waits = [findings_wait_s(site, token) for _ in range(21)][1:]
            print(f"{name}\n  findings: median {np.median(waits):.2f} s, longest {max(waits):.2f} s")

            browser = started.enter_context(sync_playwright()).chromium.launch(
                executable_path=shutil.which("chromium")
            )
            page = browser.new_page(base_url=site.url)
            page.goto("/sign-in/")
            page.fill("[name=username]", "practitioner")
            page.fill("[name=password]", PASSWORD)
            page.press("[name=password]", "Enter")
            page.wait_for_url("**/worklist/")
            for rhythm in ("vf", "asystole"):
                lags, alert_s = watch_arrest(site, token, page, rhythm)
                print(
                    f"  {rhythm}: trace behind by median {np.median(lags):.2f} s, at most {max(lags):.2f} s;",
                    end="",
                )
                print(f" banner {alert_s:.1f} s after onset")


def findings_wait_s(site: Site, token: str) -> float:
    recording = RemoteRecording(site.url, token, "af:30")
    recording.send(30)
    started = time.monotonic()
    recording.finish()
    recording.final_analysis()
    return time.monotonic() - started


def watch_arrest(site: Site, token: str, page: Page, rhythm: str) -> tuple[list[float], float]:
    """How far the drawn trace was behind the patient, ten times a second, and when the banner came."""
    with Replay(make_tape(simulate(f"sinus:{ONSET_S},{rhythm}:15").signal)) as replay:
        command = replay.uploader_command(site.url, site.log.with_name("spool"))
        with subprocess.Popen(
            command, env=os.environ | {"ECG_UPLOADER_TOKEN": token}, stderr=subprocess.DEVNULL
        ):
            [(id,)] = wait_until(
                lambda: site.rows("SELECT id FROM acquisition_recording WHERE state = 'open'")
            )
            page.goto(f"/live/{UUID(str(id))}/")
            page.evaluate(_FIND_FOLLOWER)
            page.wait_for_timeout(3000)
            began_s, lags = replay.started_s or 0, []
            while not page.locator("[data-alarm]").count():
                shown_s = page.evaluate("shown.head / shown.samples.fs")
                lags.append(time.monotonic() - began_s - shown_s)
                page.wait_for_timeout(100)
                if replay.wait(0):
                    raise SystemExit(f"{rhythm} raised no alert")
            alert_s = time.monotonic() - began_s - ONSET_S
            page.get_by_role("button", name="Take it").first.click()
    return lags, alert_s


if __name__ == "__main__":
    main()
