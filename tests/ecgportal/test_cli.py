import socket

import pytest


def test_a_taken_port_is_named(site):
    with socket.create_server(("127.0.0.1", site.port)):
        assert "Try another --port" in site.run("serve", "--port", site.port, status=1)


@pytest.mark.parametrize(
    ("name", "value"),
    [("ECGPORTAL_URL", "ecg.example.org"), ("DATABASE_URL", "mysql://x/y"), ("REDIS_URL", "x")],
)
def test_a_bad_setting_is_named(site, name, value):
    site.environment[name] = value
    assert site.run("add-device", "Sample", status=1).startswith(f"ecgportal add-device: {name} must")


def test_a_database_that_is_down_is_named(site):
    site.environment["DATABASE_URL"] = f"postgres://127.0.0.1:{site.port}/nothing"
    assert "cannot use the database" in site.run("health", status=1)


def test_a_username_is_given_once(site):
    site.run("add-user", "sample", "--role", "admin")
    assert "Traceback" not in site.run("add-user", "sample", "--role", "operator", status=1)
    assert site.rows("SELECT username, role FROM accounts_user") == [("sample", "admin")]
