import pytest

from accounts.models import Event
from analysis.simulator import simulate
from review.models import Case, Review, Verdict
from tests.fixtures.cases import give_result, sign, sign_off_fields, url


def submit(client, case, page=None, **changes):
    fields = sign_off_fields(page or client.get(url("viewer", case) + "?amend"))
    changes = {name.replace("on_", "verdict-"): value for name, value in changes.items()}
    return client.post(url("sign", case), fields | changes)


def outcomes(review):
    return {verdict.code: verdict.outcome for verdict in review.verdicts.all()}


def test_a_normal_ecg_is_signed_as_its_form_stands(doctor, make_case, practitioner):
    case = make_case("sinus_rhythm")
    assert submit(doctor, case).url == url("worklist")
    case.refresh_from_db()
    assert (case.state, case.review.diagnosis, case.review.signer) == ("signed", "Sinus rhythm", practitioner)
    assert case.review.result == case.recording.results.get()
    assert Event.objects.filter(action="review.signed", actor=practitioner).count() == 1


def test_any_other_ecg_takes_a_decision_on_each_finding(doctor, make_case):
    case = make_case("stemi", "sinus_rhythm")
    response = submit(doctor, case, diagnosis="Kept <as> typed")
    assert response.status_code == 422
    assert "Agree or disagree with STEMI." in response.text
    assert sign_off_fields(response)["diagnosis"] == "Kept <as> typed"
    assert not Review.objects.exists()


def test_the_device_gets_the_verdicts_and_the_result_that_was_judged(doctor, ambulance):
    recording = ambulance.send(analyse=False)
    result = give_result(recording, "atrial_fibrillation", "tachycardia")
    assert ambulance.status(recording)["review"] is None
    verdicts = {"on_atrial_fibrillation": "disagree", "on_tachycardia": "agree"}
    submit(doctor, recording, added=["atrial_flutter", ""], diagnosis="Flutter, 2:1", **verdicts)

    review = ambulance.status(recording)["review"]
    assert (review["version"], review["diagnosis"]) == (1, "Flutter, 2:1")
    assert (review["judged"]["result"], review["signed_by"]) == (result.pk, "Sample Practitioner")
    assert {finding["code"]: finding["verdict"] for finding in review["findings"]} == {
        "atrial_flutter": "missed",
        "tachycardia": "agreed",
        "atrial_fibrillation": "rejected",
    }


def test_an_ecg_without_a_reading_needs_a_diagnosis(doctor, make_case):
    case = make_case()
    assert "Write a diagnosis" in submit(doctor, case).text
    assert submit(doctor, case, diagnosis="Read by eye").status_code == 302
    assert Review.objects.get().to_json()["judged"] is None


@pytest.mark.parametrize(
    "bad",
    [{"added": ["no_such"]}, {"diagnosis": "x" * 4001}, {"diagnosis": "a\0"}, {"seen": "x"}, {"amends": ""}],
)
def test_bad_input_signs_nothing(doctor, make_case, bad):
    assert submit(doctor, make_case("sinus_rhythm"), **bad).status_code == 422
    assert not Review.objects.exists()


def test_a_form_does_not_sign_another_ecg(doctor, make_case):
    page = doctor.get(url("viewer", make_case("sinus_rhythm")))
    assert submit(doctor, make_case("sinus_rhythm"), page).status_code == 422


def test_an_amendment_is_a_new_version_with_a_reason(doctor, make_case, practitioner):
    case = make_case("sinus_rhythm")
    first = sign(case, practitioner, "sinus_rhythm")
    assert "Say why" in submit(doctor, case, added=["long_qt"]).text
    submit(doctor, case, added=["long_qt"], reason="Measured by hand")

    case.refresh_from_db()
    assert (case.review.version, case.review.diagnosis) == (2, "Long QT; Sinus rhythm")
    first.refresh_from_db()
    assert (first.diagnosis, outcomes(first)) == ("Sinus rhythm", {"sinus_rhythm": "agreed"})
    assert "Earlier versions" in doctor.get(url("viewer", case)).text


def test_a_signed_review_cannot_be_changed(make_case, practitioner):
    review = sign(make_case("sinus_rhythm"), practitioner, "sinus_rhythm")
    attempts = [review.save, review.delete, Verdict.objects.all().delete]
    for attempt in [*attempts, lambda: review.case.reviews.update(diagnosis="Other")]:
        with pytest.raises(TypeError, match="never changes"):
            attempt()


def test_the_second_of_two_doctors_is_told_and_keeps_what_they_wrote(
    doctor, make_case, make_user, client_for
):
    case, colleague = make_case("sinus_rhythm"), client_for(make_user("practitioner", "second"))
    page = colleague.get(url("viewer", case))
    colleague.get(url("status", case))
    assert "Sample Second</bdi> has this ECG open" in doctor.get(url("viewer", case)).text
    assert "Sample Second</bdi> has it open" in doctor.get(url("worklist")).text
    submit(doctor, case, diagnosis="First opinion")

    refusal = submit(colleague, case, page, diagnosis="Second opinion")
    assert refusal.status_code == 409
    assert "Sample Practitioner signed this ECG" in refusal.text
    assert "First opinion" in refusal.text
    assert Review.objects.count() == 1

    submit(colleague, case, refusal, reason="I read it differently")
    assert [review.diagnosis for review in case.reviews.order_by("version")] == [
        "First opinion",
        "Second opinion",
    ]


def test_a_signature_covers_only_what_was_on_the_screen(doctor, ambulance):
    recording = ambulance.send(finish=False, analyse=False)
    give_result(recording, "sinus_rhythm", provisional=True)
    page = doctor.get(url("viewer", recording))
    ambulance.append(recording, simulate("vf:10").signal)
    give_result(recording, "ventricular_fibrillation", provisional=True, spans=[(11, 20)])

    assert submit(doctor, recording, page).url == url("viewer", recording)
    case = Case.objects.worklist().get()
    assert outcomes(case.review) == {"sinus_rhythm": "agreed"}
    assert case.review.to_json()["judged"]["provisional"]
    assert (case.urgency, case.note) == ("critical", "New since it was signed: Ventricular fibrillation")

    submit(doctor, recording, on_ventricular_fibrillation="agree")
    case.refresh_from_db()
    assert (case.state, case.note, case.review.diagnosis) == (
        "signed",
        "",
        "Ventricular fibrillation; Sinus rhythm",
    )


def test_only_a_practitioner_is_offered_the_form_or_may_send_it(crew, doctor, make_case):
    case = make_case("sinus_rhythm")
    assert 'id="sign-off"' not in crew.get(url("viewer", case)).text
    assert submit(crew, case, doctor.get(url("viewer", case))).status_code == 403
