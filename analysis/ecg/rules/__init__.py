"""Every statement that the engine makes is one named rule here. The thresholds are in `..limits`."""

from . import atria, av_block, axis, conduction, ectopy, enlargement, rate, repolarisation, st_segment  # noqa: F401
from .arrest import shows_arrest
from .framework import apply_rules

__all__ = ["apply_rules", "shows_arrest"]
