import subprocess
import sys
from pathlib import Path

from django.core.management import call_command

from tests.fixtures.remote import RemoteRecording

PERSONAL_TOKEN = """
from accounts.models import User
from review.exchange.personal_tokens import issue
print(issue(owner=User.objects.get(username="practitioner"), name="Sample", may_upload=True))
"""


def test_the_schema_is_valid(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")


def test_the_page_shows_each_field_and_needs_no_other_host(client, db):
    page = client.get("/api/").text
    assert "frames[].motion.temperature_c" in page
    assert "/api/v1/recordings/{id}/finish/" in page
    assert "//" not in page


def test_schemathesis_finds_no_server_error(site, tmp_path):
    personal, device = site.populate(PERSONAL_TOKEN).split()
    site.serve()
    finished, still_open = (RemoteRecording(site.url, device, "sinus:6") for _ in range(2))
    finished.finish()
    finished.final_analysis()
    for token, recording, paths in [
        (device, still_open, "recordings|device|receive"),
        (personal, finished, "ecgs|patients|reviews|uploads"),
    ]:
        # With a real id and token, the calls get past 401 and 404.
        (tmp_path / "schemathesis.toml").write_text(
            f'[parameters]\n"path.id" = "{recording.id}"\n"query.token" = "{token}"\n'
        )
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{site.url}/api/schema/",
            "--seed=1",
        ]
        command += ["--checks=not_a_server_error", "--max-examples=25", "--phases=coverage,fuzzing"]
        command += ["--suppress-health-check=all", "--request-timeout=120", f"--include-path-regex={paths}"]
        run = subprocess.run(
            [*command, "-H", f"Authorization: Bearer {token}"], cwd=tmp_path, capture_output=True, text=True
        )
        assert run.returncode == 0, run.stdout + site.log.read_text()
    assert len(site.rows("SELECT id FROM acquisition_recording")) > 2, "some calls must have been accepted"
    assert "Internal Server Error" not in site.log.read_text()
