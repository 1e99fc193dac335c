"""What the lines above a table say about it."""

import re
from collections.abc import Sequence

from acquisition.formats import labels
from acquisition.formats.contents import Demographics
from acquisition.formats.person import parse_day, person

_SAMPLING = re.compile(
    r"sampl|\b(fs|sr|sfreq|srate|sps)\b|abtast|messrate|echantill|muestreo|campion|amostra|probkow|дискретиз"
    r"|采样|取樣|サンプ|샘플|^\W*(rate|freq\w*|frecuencia|частота)\W+(hz\W+)?\d"
)
_OTHER_RATE = re.compile(r"baud|heart|filter|notch|mains|count|number|total|samples\W+\d+\W*$|bits?\b")
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_FIELDS = {
    "name": r"(patient ?)?name|patient|nom|nombre|nome",
    "identifier": r"(patient|subject) ?id|mrn",
    "born": r"date of birth|birth ?date|dob|geburtsdatum",
    "age": r"age|alter|edad",
    "sex": r"sex|gender",
}


def stated_rate(lines: Sequence[str]) -> tuple[float | None, bool]:
    """The sampling rate, and whether it is called approximate."""
    for line in lines:
        text = labels.plain(re.sub(r"_|(?<=[a-z])(?=[A-Z][a-z])", " ", line[:300]))
        if not (about := _SAMPLING.search(text)):
            continue
        approximate = bool(re.search(r"~|≈|approx|about|target|nominal", text))
        after = text[about.start() :]
        if found := re.search(rf"(?:interval|period)\D{{0,12}}{_NUMBER} ?([muμ]?)s", after):
            period_s = _float(found[1]) * {"": 1, "m": 1e-3}.get(found[2], 1e-6)
            return (round(1 / period_s, 3) if period_s else None), approximate
        with_unit = rf"{_NUMBER} ?(k?)(?:hz|hertz|sps|гц|samples? ?(?:/|per) ?s)"
        if found := re.search(with_unit, after) or re.search(with_unit, text):
            return _float(found[1]) * (1000 if found[2] else 1), approximate
        bare = re.search(rf"(?:\bfs|\bsr|sps|rate|freq\w*|frecuencia|muestreo)\W*(?:hz\W*)?{_NUMBER}", text)
        if bare and not _OTHER_RATE.search(text[: bare.end()]):
            return _float(bare[1]), approximate
    return None, False


def stated_unit(lines: Sequence[str]) -> str:
    for line in lines:
        found = re.search(r"(?:units?|einheit|unite|unidad|unita)\W+(\w+)\W*$", labels.plain(line[:300]))
        if found and labels.mv_per(found[1]):
            return found[1]
    return ""


def stated_lead(lines: Sequence[str]) -> str:
    for line in lines:
        if found := re.fullmatch(r"\W*(?:lead|ableitung)\W+([\w ]+)\W*", labels.plain(line[:60])):
            return labels.standard_lead(found[1]) or ""
    return ""


def stated_person(lines: Sequence[str]) -> Demographics:
    said = dict.fromkeys(_FIELDS, "")
    for line in lines:
        if found := re.match(r"\W*([\w ]+?)\"?\s*[:=,;\t]\s*(.+)", line[:200]):
            for field, pattern in _FIELDS.items():
                if re.fullmatch(pattern, labels.words(found[1])):
                    said[field] = found[2].strip('",;\t ')
    given, _, family = said["name"].rpartition(" ")
    if said["name"].casefold().startswith(("ecg", "value")):
        given = family = ""
    return person(
        given=given,
        family=family,
        identifier=said["identifier"],
        born=parse_day(said["born"]),
        age=said["age"],
        sex=said["sex"],
    )


def _float(text: str) -> float:
    return float(text.replace(",", "."))
