import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError

from accounts import approvals, services
from accounts.models import Request, User
from tests.fixtures.people import PASSWORD, is_signed_in, sign_in

FORM = {
    "name": "Sample Amélie",
    "username": "amelie",
    "email": "amelie@example.org",
    "birth_date": "1990-05-17",
    "gender": "female",
    "role": "practitioner",
    "reason": "Night shifts in cardiology",
    "new_password": PASSWORD,
    "new_password_again": PASSWORD,
}


@pytest.fixture
def asked(client, db):
    assert client.post("/request-account/", FORM).status_code == 302
    return Request.objects.get()


@pytest.fixture
def decide(client_for, admin):
    def post(request, decision, reason=""):
        form = {"decision": decision, "reason": reason}
        return client_for(admin).post(f"/requests/{request.pk}/", form, follow=True).text

    return post


def test_the_right_password_is_told_to_wait(client, asked):
    assert "waiting" in sign_in(client, "amelie").text
    assert not is_signed_in(client)


def test_a_wrong_password_is_answered_as_an_unknown_username_is(client, asked, decide):
    decide(asked, "reject", "Not on the rota")
    errors = [sign_in(client, name, "wrong").context["form"].errors for name in ("amelie", "nobody")]
    assert errors[0] == errors[1] == {"__all__": ["The username or password is wrong."]}


def test_approval_opens_the_account_and_says_so(
    client, asked, decide, mailoutbox, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        decide(asked, "approve")
    sign_in(client, "amelie")
    user = client.get("/profile/").context["user"]
    assert (user.role, user.gender, str(user.birth_date)) == ("practitioner", "female", "1990-05-17")
    assert [(m.to, "approved" in m.body) for m in mailoutbox] == [(["amelie@example.org"], True)]


def test_a_rejection_needs_a_reason_which_the_applicant_reads_as_text(
    client, asked, decide, mailoutbox, django_capture_on_commit_callbacks
):
    assert "Give a reason" in decide(asked, "reject", "  ")
    with django_capture_on_commit_callbacks(execute=True):
        decide(asked, "reject", "<b>Not</b> on the rota")
    assert "rejected: &lt;b&gt;Not&lt;/b&gt; on the rota" in sign_in(client, "amelie").text
    [mail] = mailoutbox
    assert (mail.message().get_content_type(), "<b>Not</b> on the rota" in mail.body) == ("text/plain", True)
    assert not is_signed_in(client)


def test_a_rejected_applicant_can_be_approved_after_all(client, asked, decide):
    decide(asked, "reject", "Who are you?")
    decide(asked, "approve")
    assert sign_in(client, "amelie").status_code == 302


def test_a_second_decision_does_not_undo_the_first(asked, decide, admin):
    decide(asked, "approve")
    assert "already approved" in decide(asked, "reject", "Too late")
    services.deactivate(user=asked.user, actor=admin)
    assert "already approved" in decide(asked, "approve")
    assert not User.objects.get(username="amelie").is_active


def test_an_applicant_cannot_be_let_in_through_the_user_pages(asked, client_for, admin):
    response = client_for(admin).post(f"/users/{asked.user.pk}/change/", {"action": "reactivate"})
    assert response.status_code == 404


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("username", "ADMIN"),
        ("username", "two words"),
        ("role", "patient"),
        ("role", "caretaker"),
        ("birth_date", "2999-01-01"),
        ("birth_date", "1090-05-17"),
        ("email", "nowhere"),
        ("name", "a\x00b"),
        ("reason", ""),
        ("new_password", "password"),
        ("new_password_again", "something else"),
    ],
)
def test_a_bad_request_is_refused_by_field_and_stores_nothing(client, admin, field, value):
    response = client.post("/request-account/", FORM | {field: value})
    assert list(response.context["form"].errors) == [field]
    assert (User.objects.count(), Request.objects.count()) == (1, 0)


def test_one_address_cannot_flood_the_admins(client, asked, monkeypatch):
    monkeypatch.setattr(approvals, "MAX_REQUESTS_AN_HOUR", 1)
    assert "Too many" in client.post("/request-account/", FORM | {"username": "other"}).text
    assert (
        client.post("/request-account/", FORM | {"username": "other"}, REMOTE_ADDR="127.0.0.2").status_code
        == 302
    )


def test_one_role_request_waits_at_a_time(client_for, operator):
    client = client_for(operator)
    assert "already have that role" in client.post("/profile/role/", {"role": "operator", "reason": "r"}).text
    client.post("/profile/role/", {"role": "practitioner", "reason": "Qualified"})
    assert "already have a request" in client.post("/profile/role/", {"role": "admin", "reason": "r"}).text
    client.post("/profile/role/withdraw/")
    client.post("/profile/role/", {"role": "admin", "reason": "r"})
    assert [(r.role, r.state) for r in Request.objects.order_by("created_at")] == [
        ("practitioner", "withdrawn"),
        ("admin", "waiting"),
    ]


def test_an_approved_role_applies_to_the_sign_in_already_open(client_for, operator, decide):
    client = client_for(operator)
    asked = approvals.request_role(user=operator, role="admin", reason="Station manager")
    assert client.get("/users/").status_code == 403
    decide(asked, "approve")
    assert client.get("/users/").status_code == 200
    assert Request.objects.get().state == "approved"


def test_a_rejected_role_request_shows_on_the_profile(client_for, operator, decide):
    decide(approvals.request_role(user=operator, role="admin", reason="r"), "reject", "We have enough")
    assert "We have enough" in client_for(operator).get("/profile/").text


def test_nobody_decides_their_own_request(admin, make_user, decide):
    make_user("admin", "second")
    asked = approvals.request_role(user=admin, role="practitioner", reason="r")
    assert "Nobody decides their own request" in decide(asked, "approve")
    with pytest.raises(IntegrityError):
        Request.objects.update(decided_by=admin)


def test_a_role_request_cannot_remove_the_last_admin(admin, make_user):
    other = make_user("admin", "second")
    asked = approvals.request_role(user=admin, role="operator", reason="r")
    services.deactivate(user=other, actor=admin)
    with pytest.raises(ValidationError, match="last admin"):
        approvals.approve(request=asked, actor=other)
    assert Request.objects.get().state == "waiting"


@pytest.mark.parametrize(
    ("query", "found"),
    [({"q": "AMEL"}, ["amelie"]), ({"kind": "role"}, ["operator"]), ({"state": "rejected"}, [])],
)
def test_both_kinds_of_request_are_searched(asked, operator, admin, client_for, query, found):
    approvals.request_role(user=operator, role="admin", reason="r")
    assert [r.user.username for r in client_for(admin).get("/requests/", query).context["page"]] == found


def test_deactivation_withdraws_a_waiting_role_request(operator, admin, decide):
    asked = approvals.request_role(user=operator, role="admin", reason="r")
    services.deactivate(user=operator, actor=admin)
    assert "already withdrawn" in decide(asked, "approve")
    assert User.objects.get(pk=operator.pk).role == "operator"


def test_a_username_is_taken_whatever_the_case_of_its_accented_letters(client, make_user):
    make_user("operator", "élise")
    assert client.post("/request-account/", FORM | {"username": "elise"}).status_code == 302
    assert "username is taken" in client.post("/request-account/", FORM | {"username": "Élise"}).text
