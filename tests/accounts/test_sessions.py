import pytest
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone

from accounts.sessions import SessionStore

pytestmark = pytest.mark.django_db


@pytest.fixture
def key():
    session = db.SessionStore()
    session["active_at"] = 1
    session.save()
    return session.session_key


def test_a_session_that_django_stored_is_read(key):
    assert SessionStore(key)["active_at"] == 1


def test_an_expired_or_unknown_key_is_given_up(key):
    Session.objects.update(expire_date=timezone.now())
    for session in map(SessionStore, [key, "a" * 32, "no such key"]):
        assert (session.load(), session.session_key) == ({}, None)
