"""Stands in for an ECG front end, so that the real uploader can run with no hardware.

with Replay(make_tape(simulate("af").signal), speed=math.inf) as replay:
    subprocess.run(replay.uploader_command(url, spool), env=os.environ | {"ECG_UPLOADER_TOKEN": token})
sent = replay.tape.counts
"""

from ecgportal.replay.player import Replay
from ecgportal.replay.tape import Tape, make_tape

__all__ = ["Replay", "Tape", "make_tape"]
