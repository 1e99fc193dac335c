"""What comes down the wire from each front end. docs/wire-formats.md describes the bytes."""

from uploader.wire.detection import FORMATS, Detector
from uploader.wire.stream import AXIS_UNITS, Block, Profile, Stream

__all__ = ["AXIS_UNITS", "FORMATS", "Block", "Detector", "Profile", "Stream"]
