from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.models import Event
from followup.prevention.models import Impedance, ProfileChange
from followup.prevention.timeline import Timeline
from patients.models import Patient
from patients.signals import patients_merged


def test_imperial_units_and_decimal_commas(pages, patient):
    shown = pages.send("profile_body", units="imperial", height_cm="5' 10\"", weight_kg="176,4")
    profile = Timeline(patient).now.profile
    assert (profile.height_cm, profile.weight_kg) == pytest.approx((177.8, 80), abs=0.05)
    assert "BMI 25.3 Overweight" in shown
    assert "176.4 lb" in shown


@pytest.mark.parametrize(
    ("route", "fields", "message"),
    [
        ("profile_body", {"units": "metric", "height_cm": "1780", "weight_kg": "80"}, "Height cannot be"),
        ("profile_body", {"units": "metric", "height_cm": "95", "weight_kg": "300"}, "at a height of 95"),
        (
            "profile_body",
            {"units": "metric", "height_cm": "178", "weight_kg": "80", "day": "2999-01-01"},
            "today",
        ),
        (
            "profile_cholesterol",
            {"total_cholesterol_mg_dl": "2", "hdl_mg_dl": "3"},
            "HDL cholesterol must be",
        ),
        ("profile_illness", {"diabetes": "none", "earlier_disease": ["none", "stroke"]}, "cannot be ticked"),
        ("profile_illness", {"diabetes": "none"}, "Tick all that apply"),
        ("profile_smoking", {"smoking": "current"}, "Choose an answer"),
        ("profile_medication", {}, "required"),
    ],
)
def test_an_impossible_answer_is_refused(pages, route, fields, message):
    assert message in pages.send(route, **fields)
    assert not ProfileChange.objects.exists()


def test_every_change_is_kept(pages, answer):
    answer(day=timezone.localdate() - timedelta(days=30), weight_kg=90)
    pages.send("profile_body", units="metric", height_cm="178", weight_kg="85,5")
    pages.send("profile_smoking", smoking="current", quit_plan="none", tried_to_quit="False")
    shown = pages.read("profile")
    assert "Weight: 85.5 kg (was 90 kg )" in shown
    assert "Smoking: I smoke (was I never smoked )" in shown
    assert "Sample Patient" in shown


def test_an_earlier_weight_does_not_replace_todays(pages, answer, patient):
    answer()
    earlier = timezone.now() - timedelta(days=9)
    shown = pages.send("profile_body", units="metric", height_cm="178", weight_kg="95", day=earlier.date())
    assert "a later date still counts" in shown
    assert Timeline(patient).now.profile.weight_kg == 80
    assert Timeline(patient).at(earlier + timedelta(days=1)).profile.weight_kg == 95


def test_an_earlier_blood_test_fills_a_step_that_was_left_empty(pages, patient):
    pages.send("profile_cholesterol")
    pages.send("profile_cholesterol", hdl_mg_dl="50", day=timezone.localdate() - timedelta(days=9))
    assert Timeline(patient).now.profile.hdl_mg_dl == 50
    pages.send("profile_cholesterol")
    assert Timeline(patient).now.profile.hdl_mg_dl is None


def test_a_doctors_look_is_in_the_history(pages_for, practitioner, patient):
    pages_for(practitioner).read("risk")
    assert Event.objects.get(action="health.viewed", actor=practitioner).target_id == str(patient.pk)


def test_a_step_opens_with_the_answers_given(pages, answer):
    answer(total_cholesterol_mg_dl=213)
    assert 'value="178 cm"' in pages.client.get(pages.url("profile_body")).text
    assert 'value="213 mg/dL"' in pages.client.get(pages.url("profile_cholesterol")).text
    pages.read("profile_medication")
    assert [
        each.data["label"]
        for each in pages.last.context["form"]["pressure_medication"]
        if each.data["selected"]
    ] == ["No"]


def test_a_wrong_entry_is_removed_and_restored(pages, answer, patient):
    answer()
    wrong = answer(weight_kg=180)
    pages.send("remove", wrong.pk)
    assert Timeline(patient).now.profile.weight_kg == 80
    assert "Restore" in pages.read("removed")
    pages.send("restore", wrong.pk)
    assert Timeline(patient).now.profile.weight_kg == 180


def test_overweight_starts_earlier_for_asian_patients(pages, answer):
    answer(weight_kg=75)
    assert "BMI 23.7 Healthy" in pages.read("body")
    pages.send("profile_family", family_history="none", ethnicity="asian")
    assert "BMI 23.7 Overweight" in pages.read("body")


def test_body_fat(pages, answer):
    assert "Height and weight are still needed" in pages.send(
        "body_fat", resistance_ohm=480, reactance_ohm=55
    )
    answer()
    assert "not possible" in pages.send("body_fat", resistance_ohm=210, reactance_ohm=140)
    shown = pages.send("body_fat", resistance_ohm=480, reactance_ohm="55,0")
    assert "25.1% fat" in shown
    assert "kcal a day" in shown
    assert f"{Impedance.objects.get().fat_free_kg:.2f}" == "59.95"


def test_entries_follow_a_merged_patient(answer, take_pressure, patient):
    answer()
    take_pressure(140)
    target = Patient.objects.create(name="Sample Target")
    patients_merged.send(Patient, source=patient, target=target, actor=None)
    now = Timeline(target).now
    assert (now.profile.weight_kg, now.pressure.systolic_mmhg) == (80, 140)


def test_only_the_household_and_practitioners_get_in(household, make_household, pages_for, operator, answer):
    entry, other = answer(), make_household(Patient.objects.create(name="Sample Other"), "2")
    users = [household.caretaker, household.doctor, other.caretaker, operator]
    visits = [pages.client.get(pages.url("report_pdf")).status_code for pages in map(pages_for, users)]
    assert visits == [200, 200, 404, 403]
    outsider = pages_for(other.account)
    outsider.patient = other.patient
    assert outsider.client.post(outsider.url("remove", entry.pk)).status_code == 404
