"""`ecgportal motion`: activity, posture, steps and falls in accelerometer records. It needs no database."""

import argparse
import json
import sys

from analysis.motion import Motion, analyze_motion
from analysis.motion.files import read_acceleration
from ecgportal.commands.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="WFDB or CSV; X runs along the trunk and reads +1 g upright"
    )
    parser.add_argument("--json", action="store_true", help="print one line of JSON per file")
    parser.add_argument("--fs", type=float, metavar="HZ", help="the sampling rate, if the file has none")


def run(args: argparse.Namespace) -> int:
    progress, failures = Progress(len(args.files)), 0
    for name in args.files:
        try:
            with progress.working_on(name):
                motion = analyze_motion(read_acceleration(name, fs=args.fs))
        except (ValueError, OSError) as error:
            failures += 1
            if args.json:
                print(json.dumps({"file": name, "error": str(error)}), flush=True)
            else:
                print(f"{name}: {error}", file=sys.stderr)
            continue
        print(
            json.dumps({"file": name, **motion.to_json()}) if args.json else _table(name, motion), flush=True
        )
    return 1 if failures else 0


def _table(name: str, motion: Motion) -> str:
    mostly = f"mostly {motion.activity} and {motion.posture}" if motion.activity else "activity unknown"
    lines = [f"{name}: {motion.duration_s:g} s at {motion.fs:g} Hz, {mostly}, {motion.steps} steps"]
    for bout in motion.timeline:
        state = f"{bout.activity}, {bout.posture}" if bout.activity else "too little signal"
        steps = f", {bout.steps} steps" if bout.steps else ""
        lines.append(f"  {bout.start_s:7.1f} to {bout.end_s:7.1f} s  {state}{steps}")
    falls = [
        f"  Fall at {f.at_s:.1f} s ({f.impact_g} g, confidence {f.confidence:.2f})" for f in motion.falls
    ]
    return "\n".join([*lines, *(falls or ["  No fall found"]), ""])
