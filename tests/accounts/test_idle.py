import time
from types import SimpleNamespace

import pytest
from django.urls import reverse

from accounts import idle
from tests.fixtures.people import is_signed_in

POLL = {"X-Background": "1"}


@pytest.fixture
def an_hour_of(client_for, monkeypatch):
    """Makes a request every 20 minutes for an hour, and gives back the client."""
    clock = SimpleNamespace(now=time.time(), time=lambda: clock.now)
    monkeypatch.setattr(idle, "time", clock)

    def repeat(user, path, *, method="GET", headers=None):
        client = client_for(user)
        client.get("/profile/")
        for _ in range(3):
            clock.now += 20 * 60
            client.generic(method, path, headers=headers)
        return client

    return repeat


@pytest.mark.parametrize("headers", [POLL, {"HX-Request": "true"}, {"Sec-Fetch-Mode": "cors"}])
def test_polling_is_not_activity(an_hour_of, operator, headers):
    client = an_hour_of(operator, "/patients/", headers=headers)
    assert not is_signed_in(client)
    assert "left untouched" in client.get("/sign-in/").text
    assert operator.events.filter(action="sign_in.timed_out").count() == 1


def test_opening_pages_is_activity(an_hour_of, operator):
    assert is_signed_in(an_hour_of(operator, "/patients/"))


def test_touching_the_screen_is_activity(an_hour_of, operator):
    assert is_signed_in(an_hour_of(operator, "/activity/", method="POST", headers={"Sec-Fetch-Mode": "cors"}))


def test_a_practitioners_worklist_is_spared(an_hour_of, practitioner):
    assert is_signed_in(an_hour_of(practitioner, reverse("review:worklist"), headers=POLL))


def test_only_the_worklist_is_spared_and_only_for_practitioners(an_hour_of, practitioner, admin):
    assert not is_signed_in(an_hour_of(practitioner, "/patients/", headers=POLL))
    assert not is_signed_in(an_hour_of(admin, reverse("review:worklist"), headers=POLL))


def test_a_caretakers_page_stays_open_for_alerts(an_hour_of, make_user):
    assert is_signed_in(an_hour_of(make_user("caretaker"), "/activity/", headers=POLL))


def test_it_can_be_turned_off(an_hour_of, operator, settings):
    settings.IDLE_SIGN_OUT_S = 0
    assert is_signed_in(an_hour_of(operator, "/activity/", headers=POLL))
