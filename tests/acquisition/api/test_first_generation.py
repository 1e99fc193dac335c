import json
from urllib.parse import urlencode

import pytest

from acquisition.models import Recording
from acquisition.samples import read_counts, read_signal
from tests.fixtures.recordings import Sender

#: A NUL written as 00 after the second value, and two values fused at a joint.
BODY = {"data": "2.4976 2.5024002.5073 2.51222.4927 0.0000 5.0000"}


def post(client, token, body=json.dumps(BODY), content_type="application/json"):  # noqa: B008
    return client.generic("POST", f"/receiveData?token={token}", body, content_type)


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (json.dumps(BODY), "application/json"),
        (json.dumps(BODY), "text/plain"),
        (json.dumps(BODY), ""),
        (urlencode(BODY), "application/x-www-form-urlencoded"),
    ],
)
def test_the_scripts_body_becomes_one_finished_recording(client, ambulance, body, content_type):
    for _ in range(2):
        assert post(client, ambulance.token, body, content_type).json()["state"] == "finished"
    recording = Recording.objects.get()
    assert read_counts(recording).tolist() == [[511, 512, 513, 514, 510, 0, 1023]]
    assert read_signal(recording).joints == (4,)
    assert not recording.clock_trusted


def test_the_profile_can_vouch_for_the_clock(client, db):
    post(client, Sender(fs=200, clock_trusted=True).token)
    assert Recording.objects.values_list("fs", "clock_trusted").get() == (200, True)


def test_refusals_name_their_cause(client, ambulance):
    assert "token=TOKEN" in post(client, "").json()["detail"]
    assert post(client, "wrong").status_code == 401
    assert "no voltage" in post(client, ambulance.token, '{"data": "hello"}').json()["detail"]
    assert not Recording.objects.exists()
