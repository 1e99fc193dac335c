import pytest
from django.utils import timezone

from acquisition.samples import store_signal
from analysis.simulator import simulate
from review.alerts.models import Alert
from review.models import Case
from review.readings import Reading
from review.signoff import sign
from tests.fixtures.recordings import run_jobs


def stream(ambulance, rhythm, step_s=1):
    """Send a rhythm piece by piece, as in real time. Returns the second at which each alert was raised."""
    signal, recording, raised_s = simulate(rhythm).signal, ambulance.open(), []
    for at in range(0, signal.sample_count, 250 * step_s):
        ambulance.append(recording, signal.window(at, at + 250 * step_s))
        run_jobs()
        raised_s += [recording.duration_s] * (Alert.objects.count() - len(raised_s))
    ambulance.finish(recording)
    run_jobs()
    return raised_s


@pytest.mark.parametrize(("rhythm", "code"), [("vf", "ventricular_fibrillation"), ("asystole", "asystole")])
def test_an_arrest_raises_one_alert_within_ten_seconds_of_signal(ambulance, rhythm, code):
    [raised_s] = stream(ambulance, f"sinus:21,{rhythm}:30")
    alert = Alert.objects.get()
    assert 21 < raised_s <= 31
    assert alert.kind == code
    assert alert.span == pytest.approx((21, 51), abs=3)


def test_tachycardia_that_degenerates_is_one_episode(ambulance):
    assert len(stream(ambulance, "sinus:10,vt:14,vf:16", step_s=2)) == 1
    assert Alert.objects.get().title == "Ventricular fibrillation"


def test_a_second_episode_is_a_second_alert(ambulance):
    assert len(stream(ambulance, "sinus:10,vf:10,sinus:90,vf:10", step_s=10)) == 2


def test_a_loose_electrode_raises_none(ambulance):
    stream(ambulance, "sinus:12,lead_off:12,sinus:8", step_s=2)
    assert not Alert.objects.exists()


def test_a_backlog_raises_its_alert_when_it_arrives(ambulance):
    ambulance.send("sinus:10,vf:10,sinus:150")
    assert Alert.objects.get().span == pytest.approx((10, 20), abs=3)


def test_an_imported_file_tops_the_worklist_but_calls_nobody(db):
    store_signal(simulate("sinus:10,vf:10").signal, started_at=timezone.now())
    run_jobs()
    assert Case.objects.get().urgency == "critical"
    assert not Alert.objects.exists()


def test_signing_takes_the_alert(ambulance, practitioner):
    recording = ambulance.send("sinus:10,vf:10")
    sign(
        case=recording.case,
        signer=practitioner,
        seen=Reading.of(recording),
        confirmed=[],
        diagnosis="Artefact",
    )
    assert Alert.objects.get().taken_by == practitioner
