"""Writes labels.csv for LUDB, Chapman and CinC 2017 from PhysioNet's files: `python -m training.labels`."""

import csv
import re
from pathlib import Path

from .records import data_folder

#: Each finding code's SNOMED CT concepts in a Chapman header, and its wording in a LUDB header.
FINDINGS = {
    "atrial_fibrillation": ("164889003", "Atrial fibrillation"),
    "atrial_flutter": ("164890007", "Atrial flutter"),
    "av_block_1": ("270492004", r"\bI degree AV"),
    "av_block_3": ("27885002", "III degree AV"),
    "bradycardia": ("426177001", "Sinus bradycardia"),
    "lbbb": (None, "Complete left bundle"),
    "paced_rhythm": ("10370003", "pacing"),
    "premature_atrial_beats": ("284470004", "Atrial extrasystole"),
    "premature_ventricular_beats": ("17338001", "Ventricular extrasystole"),
    "rbbb": ("59118001", "Complete right bundle"),
    "tachycardia": ("427084000", "Sinus tachycardia"),
}
NORMAL = "426783006"
HANDHELD = {"N": "normal", "A": "af", "O": "other", "~": "noisy"}


def codes_of(statements: str) -> str:
    if statements == NORMAL:
        return "normal"
    concepts = statements.split()
    return " ".join(
        code
        for code, (concept, words) in FINDINGS.items()
        if concept in concepts or re.search(words, statements)
    )


def twelve_lead_row(header: Path) -> dict[str, str]:
    comments = " ".join(line[1:].strip() for line in header.read_text().splitlines() if line.startswith("#"))
    age = re.search(r"age>?: *(\d+)", comments, re.IGNORECASE)
    sex = re.search(r"sex>?: *([MF])", comments, re.IGNORECASE)
    concepts = re.search(r"Dx: *([\d,]+)", comments)
    original = concepts[1].replace(",", " ") if concepts else comments.partition("<diagnoses>:")[2].strip()
    person = {"age": age[1] if age else "", "sex": sex[1] if sex else ""}
    return {"record": header.stem, **person, "codes": codes_of(original), "original": original}


def rows_of(folder: Path) -> list[dict[str, str]]:
    if (reference := folder / "REFERENCE-v3.csv").exists():
        pairs = csv.reader(reference.read_text().splitlines())
        return [{"record": Path(name).name, "label": HANDHELD[label]} for name, label in pairs]
    return [twelve_lead_row(header) for header in sorted(folder.glob("*.hea"))]


def main() -> None:
    for dataset in ("ludb", "chapman", "cinc2017"):
        path = data_folder() / dataset / "labels.csv"
        if path.exists():
            print(f"{path} is already there")
        elif rows := rows_of(path.parent):
            with path.open("w", newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]))
                writer.writeheader()
                writer.writerows(rows)
            print(f"{path}: {len(rows)} records")
        else:
            print(f"{path.parent} has no records")


if __name__ == "__main__":
    main()
