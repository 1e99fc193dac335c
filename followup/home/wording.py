"""What an episode means, in words for a frightened patient and for their caretaker."""

from dataclasses import dataclass

from analysis.ecg.result import Urgency
from followup.home.models import Episode

Kind = Episode.Kind

#: Each symptom, and whether it calls the doctor at once.
SYMPTOMS = {
    "Chest pain": True,
    "Fainted or nearly fainted": True,
    "Very short of breath": True,
    "Racing or fluttering heart": False,
    "Dizzy": False,
    "Something else": False,
}


@dataclass(frozen=True)
class Words:
    headline: str
    advice: str


_STAY_AND_CALL = "Sit or lie down, and call {emergency} now. The doctors are being called too."
_GO_AND_CALL = "Check on them now. If they are unwell or do not answer, call {emergency}."
_IF_UNWELL = "If you have chest pain, feel faint or are short of breath, call {emergency}."
_ASK_THEM = "Ask how they feel. If they have chest pain, feel faint or are short of breath, call {emergency}."

#: The patient's headline and advice, then the caretaker's.
_WORDS = {
    Kind.CRITICAL_RHYTHM: (
        "Your heart may need help now",
        _STAY_AND_CALL,
        "{name} may have a dangerous heart rhythm",
        _GO_AND_CALL,
    ),
    Kind.FALL_WITH_RHYTHM: (
        "You may have fallen, and your heartbeat was unusual",
        "Stay where you are, and call {emergency} now. The doctors are being called too.",
        "{name} may have fallen, with an unusual heartbeat",
        _GO_AND_CALL,
    ),
    Kind.HELP: (
        "Your call for help has been sent",
        "If it is serious, do not wait: call {emergency} as well.",
        "{name} is asking for help",
        _GO_AND_CALL,
    ),
    Kind.FALL: (
        "Did you fall?",
        "If you are not hurt, press “I am fine”. Without an answer, we will call the doctors on duty.",
        "{name} may have fallen",
        _GO_AND_CALL,
    ),
    Kind.NEW_AF: (
        "Your heartbeat seems irregular",
        "Your doctor has been sent the trace. Please speak to them today. " + _IF_UNWELL,
        "{name} seems to have an irregular heartbeat",
        _ASK_THEM,
    ),
    Kind.SLOW: (
        "Your pulse has been slow for a while",
        "Your doctor has been sent the trace. " + _IF_UNWELL,
        "{name} has had a slow pulse for a while",
        _ASK_THEM,
    ),
    Kind.FAST: (
        "Your pulse has been fast while resting",
        "Sit down and rest. Your doctor has been sent the trace. " + _IF_UNWELL,
        "{name} has had a fast pulse while resting",
        _ASK_THEM,
    ),
    Kind.RHYTHM: (
        "Some unusual beats were sent to your doctor",
        _IF_UNWELL,
        "Some unusual beats were sent to the doctor",
        _ASK_THEM,
    ),
    Kind.SYMPTOM: (
        "Noted: {detail}",
        "The moment is marked for your doctor. " + _IF_UNWELL,
        "Noted: {detail}",
        _ASK_THEM,
    ),
    Kind.SILENT: (
        "We cannot hear from your wearable",
        "Check that it is charged, switched on, near its box, and that its pads are stuck to your skin.",
        "No signal from {name}",
        "Check on them. The wearable may be flat, switched off, out of range or loose.",
    ),
}
_ALARMING_SYMPTOM = ("{detail}: get help now", _STAY_AND_CALL, "{name} feels unwell: {detail}", _GO_AND_CALL)

#: Once its alert is closed, an episode must not read as if it were going on.
_AFTERWARDS = {
    Kind.CRITICAL_RHYTHM: "Heart rhythm alert",
    Kind.FALL_WITH_RHYTHM: "Possible fall, with an unusual heartbeat",
    Kind.HELP: "Call for help",
    Kind.FALL: "Possible fall",
    Kind.NEW_AF: "Irregular heartbeat",
    Kind.SLOW: "Slow pulse",
    Kind.FAST: "Fast pulse while resting",
    Kind.SYMPTOM: "Noted: {detail}",
    Kind.SILENT: "No signal from the wearable",
}


def words_for(episode: Episode, *, to_patient: bool, emergency_number: str) -> Words:
    if episode.alert and not episode.is_open:
        return Words(_AFTERWARDS[Kind(episode.kind)].format(detail=episode.detail), "")
    alarming = episode.kind == Kind.SYMPTOM and episode.urgency != Urgency.ROUTINE
    texts = _ALARMING_SYMPTOM if alarming else _WORDS[Kind(episode.kind)]
    facts = {"name": episode.patient, "detail": episode.detail}
    facts["emergency"] = emergency_number or "the emergency number"
    return Words(*(text.format(**facts) for text in (texts[:2] if to_patient else texts[2:])))


def needs_first_aid(episode: Episode) -> bool:
    """Whether the patient may be found collapsed."""
    return episode.urgency == Urgency.CRITICAL or (
        episode.urgency == Urgency.URGENT and episode.kind in (Kind.FALL, Kind.SYMPTOM)
    )
