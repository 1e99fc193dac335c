from uuid import uuid4

import pytest
from django.test import Client

from acquisition.models import Device

FORM = {"name": "Ambulance Été", "kind": "ambulance"}


@pytest.fixture
def desk(client_for, admin):
    return client_for(admin)


def ask_as_device(token):
    return Client().get("/api/v1/device/", headers={"Authorization": f"Bearer {token}"})


def test_the_token_is_shown_once_and_works(desk):
    token = desk.post("/devices/register/", FORM).context["token"]
    assert ask_as_device(token).json()["name"] == "Ambulance Été"
    for path in (f"/devices/{Device.objects.get().pk}/", "/devices/", "/history/"):
        assert token not in desk.get(path).text


@pytest.mark.parametrize(("choice", "trusted"), [("True", True), ("False", False), ("", None)])
def test_the_profile_reaches_the_device_and_comes_back_in_the_form(desk, ambulance, choice, trusted):
    form = FORM | {"wire_format": "pic", "fs": "180.5", "counts_per_mv": "10.23", "clock_trusted": choice}
    page = desk.post(f"/devices/{ambulance.device.pk}/", form, follow=True)
    profile = ask_as_device(ambulance.token).json()["profile"]
    assert [profile[name] for name in ("wire_format", "fs", "counts_per_mv", "clock_trusted")] == [
        "pic",
        180.5,
        10.23,
        trusted,
    ]
    assert f'value="{choice}" selected' in str(page.context["form"]["clock_trusted"])


@pytest.mark.parametrize("bad", [{"fs": "0"}, {"fs": "nan"}, {"counts_per_mv": "-1"}, {"name": " "}])
def test_an_impossible_profile_is_refused_by_name(desk, bad):
    assert list(desk.post("/devices/register/", FORM | bad).context["form"].errors) == list(bad)
    assert not Device.objects.exists()


def test_a_revoked_device_comes_back_only_with_a_new_token(desk, ambulance):
    desk.post(f"/devices/{ambulance.device.pk}/revoke/")
    assert ask_as_device(ambulance.token).status_code == 401
    token = desk.post(f"/devices/{ambulance.device.pk}/token/").context["token"]
    assert [ask_as_device(t).status_code for t in (ambulance.token, token)] == [401, 200]


def test_what_a_device_reports_is_shown_as_text(desk, ambulance):
    desk.post("/devices/register/", FORM)
    refused = [{"id": str(uuid4()), "reason": "<b>ragged</b> leads"}]
    ambulance.post("device/", {"backlog_recordings": 2, "backlog_s": 330, "refused": refused})
    page = desk.get(f"/devices/{ambulance.device.pk}/").text
    for shown in ("Online", "2 recordings, 5 min", "&lt;b&gt;ragged&lt;/b&gt; leads"):
        assert shown in page
    assert list(desk.get("/devices/", {"state": "attention"}).context["page"]) == [ambulance.device]
    assert [str(device) for device in desk.get("/devices/", {"q": "ete"}).context["page"]] == [
        "Ambulance Été"
    ]
