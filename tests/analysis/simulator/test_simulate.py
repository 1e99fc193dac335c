import numpy as np
import pytest

from analysis.simulator import RHYTHMS, simulate


def rr_s(simulation):
    return np.diff([beat.r for beat in simulation.beats]) / simulation.signal.fs


@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_every_rhythm_is_repeatable_and_its_marks_are_in_order(rhythm):
    first, again = (simulate(rhythm, seconds=8, seed=3) for _ in range(2))
    assert first.signal.samples.shape == (1, 2000)
    assert np.array_equal(first.signal.samples, again.signal.samples)
    for beat in first.beats:
        marks = [at for name, at in beat.to_json().items() if name != "class" and at is not None]
        assert marks == sorted(marks) and marks[0] >= 0 and marks[-1] < 2000


@pytest.mark.parametrize("rate", [30, 72, 200])
def test_the_trace_peaks_at_the_true_beats_at_the_rate_asked_for(rate):
    simulation = simulate("sinus", seconds=30, rate=rate)
    trace = simulation.signal.samples[0]
    upstrokes = np.flatnonzero((trace[1:] > 0.7) & (trace[:-1] <= 0.7))
    assert upstrokes == pytest.approx([beat.r for beat in simulation.beats], abs=4)
    assert 60 / rr_s(simulation).mean() == pytest.approx(rate, rel=0.02)


def test_the_intervals_asked_for_are_the_ones_drawn():
    simulation = simulate(seconds=4, fs=1000, pr_ms=230, qrs_ms=130, qt_ms=480, noise_mv=0, wander_mv=0)
    drawn = np.abs(simulation.signal.samples[0]) > 1e-9
    p_on, _, qrs_on, t_off = np.flatnonzero(np.diff(drawn))[:4]
    assert (qrs_on - p_on, t_off - qrs_on) == pytest.approx((230, 480), abs=2)
    assert simulation.beats[0].qrs_off - simulation.beats[0].qrs_on == 130


def test_twelve_leads_obey_einthoven_and_show_a_territory():
    simulation = simulate("st_elevation", seconds=5, leads=12, wander_mv=0)
    lead = dict(zip(simulation.signal.leads, simulation.signal.samples, strict=True))
    assert np.allclose(lead["III"], lead["II"] - lead["I"])
    j_point = simulation.beats[1].qrs_off
    assert min(lead[name][j_point] for name in ("II", "III", "aVF")) > 0.2 > -0.1 > lead["aVL"][j_point]


def test_rhythms_have_their_defining_timing():
    assert rr_s(simulate("af")).std() > 5 * rr_s(simulate("sinus", rate=95)).std()
    assert "".join(beat.kind for beat in simulate("trigeminy").beats).startswith("NNVNNV")
    wenckebach = simulate("mobitz_1")
    pr = [beat.qrs_on - beat.p_on for beat in wenckebach.beats]
    assert pr[0] < pr[1] < pr[2] > pr[3] and wenckebach.unconducted_p
    complete = simulate("av_block_3")
    assert len(complete.unconducted_p) > 2 * len(complete.beats)


def test_a_chain_changes_rhythm_on_time():
    simulation = simulate("sinus:10:rate=120, vf, lead_off:2", seconds=17)
    assert [(s.rhythm, s.stop_s) for s in simulation.segments] == [
        ("sinus", 10),
        ("vf", 15),
        ("lead_off", 17),
    ]
    assert len(simulation.beats) in (19, 20) and simulation.beats[-1].r < 2500
    assert simulation.signal.samples[0, 2600:3750].std() > 0.2
    assert np.flatnonzero(simulation.signal.lead_off).tolist() == list(range(3750, 4250))


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        ("", "no rhythm"),
        ("sinsu:4", "no rhythm 'sinsu'"),
        ("sinus:soon", "neither seconds"),
        ("sinus:-3", "longer than 0"),
        ("sinus:nan", "longer than 0"),
        ("sinus:inf", "at most"),
        ("sinus:rate=0", "rate must be"),
        ("sinus:speed=3", "no option 'speed'"),
    ],
)
def test_a_bad_script_is_refused_by_name(script, complaint):
    with pytest.raises(ValueError, match=complaint):
        simulate(script)
