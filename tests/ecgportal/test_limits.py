import logging
from io import BytesIO
from smtplib import SMTPRecipientsRefused

import pytest
from django.db import OperationalError
from django.test import Client

from accounts.access import Open, policy_of
from accounts.authentication import PasswordBackend
from acquisition import ingest
from ecgportal import limits
from ecgportal.logs import DiscreetFormatter
from tests.fixtures.routes import all_routes

ADDRESS = "sample@example.org"


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(limits, "monotonic", lambda: 0)
    return lambda seconds: monkeypatch.setattr(limits, "monotonic", lambda: seconds)


@pytest.fixture
def logged(caplog):
    caplog.handler.setFormatter(DiscreetFormatter())
    return caplog


def test_a_stranger_is_slowed_down_for_a_minute_and_others_are_not(client, db, clock, monkeypatch):
    monkeypatch.setattr(limits, "STRANGER_POSTS", 2)
    assert [client.post("/sign-in/").status_code for _ in range(3)] == [200, 200, 429]
    assert "Wait a minute" in client.post("/sign-in/").text
    assert client.post("/sign-in/", REMOTE_ADDR="127.0.0.2").status_code == 200
    clock(60)
    assert client.post("/sign-in/").status_code == 200


def test_a_runaway_device_is_told_when_to_come_back(ambulance, clock, monkeypatch):
    monkeypatch.setattr(limits, "CALLS", 1)
    first, second = (ambulance.post("device/", {}) for _ in range(2))
    assert (first.status_code, second.status_code, second["Retry-After"]) == (200, 429, "60")
    assert "Too many" in second.json()["detail"]


def test_a_runaway_session_does_not_hold_up_a_colleague(doctor, crew, clock, monkeypatch):
    monkeypatch.setattr(limits, "CALLS", 1)
    assert [client.get("/worklist/").status_code for client in (doctor, doctor, crew)] == [200, 429, 200]


@pytest.mark.parametrize(("role", "mib"), [("stranger", 1), ("patient", 20), ("operator", 1025)])
def test_a_body_is_refused_by_its_stated_size(client, client_for, make_user, role, mib):
    sender = client if role == "stranger" else client_for(make_user(role))

    def is_refused(size):
        return sender.generic("POST", "/healthz", CONTENT_LENGTH=str(size)).status_code == 413

    assert [is_refused(mib * 2**20 + more) for more in (0, 1)] == [False, True]


def test_no_route_reads_a_body_before_its_token(db):
    stranger = Client(enforce_csrf_checks=True)
    stranger.cookies["csrftoken"] = "a" * 32
    paths = [route.path() for route in all_routes() if policy_of(route.view) is Open.TOKEN]
    assert "/metrics" in paths
    answers = {path: stranger.post(path, {"file": BytesIO(b"sample")}) for path in paths}
    assert [path for path, answer in answers.items() if answer.wsgi_request._read_started] == []


def test_a_database_outage_is_a_503(ambulance, monkeypatch):
    def down(**_):
        raise OperationalError("database or disk is full")

    recording = ambulance.open()
    monkeypatch.setattr(ingest, "finish", down)
    response = ambulance.finish(recording)
    assert (response.status_code, response["Retry-After"]) == (503, "2")


def test_a_signed_in_user_is_told_of_the_outage_too(practitioner, client_for, monkeypatch):
    def down(*_):
        raise OperationalError("the connection is closed")

    client = client_for(practitioner)
    monkeypatch.setattr(PasswordBackend, "get_user", down)
    response = client.get("/worklist/")
    assert response.status_code == 503
    assert "cannot use its database" in response.text


def test_a_refused_email_address_is_not_logged(logged):
    try:
        raise SMTPRecipientsRefused(dict.fromkeys([ADDRESS], (550, b"unknown")))
    except OSError:
        logging.getLogger("any").exception("failed")
    assert "SMTPRecipientsRefused" in logged.text
    assert ADDRESS not in logged.text


def test_logs_name_routes_and_never_tokens_or_queries(client, ambulance, logged):
    client.post(f"/receiveData?token={ambulance.token}")
    client.get("/api/v1/recordings/00000000-0000-0000-0000-00000000abcd/")
    client.get("/invitation-typo/secret?q=Sample")
    client.get("/join/secret/\N{ZERO WIDTH SPACE}")
    logging.getLogger("gunicorn").error("Error handling request %s", f"/receiveData?token={ambulance.token}")
    assert "Bad Request: /receiveData" in logged.text
    assert "Unauthorized: /api/v1/recordings/<uuid:id>/" in logged.text
    for secret in (ambulance.token, "abcd", "secret", "Sample"):
        assert secret not in logged.text


def test_a_traceback_says_where_but_not_what(logged, patient):
    try:
        int(patient.name)
    except ValueError:
        logging.getLogger("any").exception("failed")
    assert "int(patient.name)" in logged.text and "ValueError" in logged.text
    assert patient.name not in logged.text
