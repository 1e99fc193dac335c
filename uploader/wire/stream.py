"""What every decoder takes and gives."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import ClassVar

MIN_FS_HZ, MAX_FS_HZ = 50, 2000
#: Stands in where the rate is unknown. The stream is then marked as having no trusted clock.
NOMINAL_FS_HZ = 250
TOP_COUNT = 1023
AD8232_PASS_BAND_HZ = (0.5, 40.0)
#: Gain 1100 into a 10-bit converter with a 5 V reference.
AD8232_COUNTS_PER_MV = 225.1
#: How many of each unit make one g.
AXIS_UNITS = {"g": 1.0, "m/s2": 9.80665}


@dataclass(frozen=True)
class Profile:
    """What the portal or the configuration says about a front end. None leaves it to the decoder."""

    wire_format: str | None = None
    fs: float | None = None
    counts_per_mv: float | None = None
    clock_trusted: bool | None = None
    axis_unit: str | None = None
    leads: tuple[str, ...] | None = None
    pass_band_hz: tuple[float, float] | None = None

    def over(self, other: "Profile") -> "Profile":
        """This profile, with its blanks filled from `other`."""
        return replace(other, **{name: value for name, value in vars(self).items() if value is not None})


@dataclass(frozen=True)
class Stream:
    """What stays the same throughout a recording."""

    fs: float
    leads: tuple[str, ...] = ("II",)
    counts_per_mv: float | None = None
    clock_trusted: bool = True
    adc_range: tuple[int, int] = (0, TOP_COUNT)
    pass_band_hz: tuple[float, float] | None = AD8232_PASS_BAND_HZ
    has_axes: bool = False

    def corrected_by(self, profile: Profile) -> "Stream":
        """A profile's lead names apply only if there is one for each lead."""
        return replace(
            self,
            leads=profile.leads if profile.leads and len(profile.leads) == len(self.leads) else self.leads,
            counts_per_mv=profile.counts_per_mv or self.counts_per_mv,
            clock_trusted=self.clock_trusted if profile.clock_trusted is None else profile.clock_trusted,
            pass_band_hz=profile.pass_band_hz or self.pass_band_hz,
        )


@dataclass
class Block:
    """Consecutive samples, one list per lead."""

    stream: Stream
    samples: list[list[int]]
    #: When the last of them arrived, by the monotonic clock.
    at_s: float
    lead_off: bool = False
    #: How many samples were lost just before these.
    skipped: int = 0
    #: A break of unknown length precedes them.
    joint: bool = False
    #: Acceleration in g, one (x, y, z) for each sample.
    axes: list[tuple[float, ...]] = field(default_factory=list)
    temperature_c: float | None = None

    def __len__(self) -> int:
        return len(self.samples[0])


class Decoder(ABC):
    """Turns bytes, cut anywhere, into blocks."""

    name: ClassVar[str]
    usual_baud: ClassVar[int]

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        #: Samples understood so far, including any that are still held back.
        self.decoded = 0
        self._unread = b""
        self._joint = False

    @staticmethod
    @abstractmethod
    def find(data: bytes) -> int | None:
        """Where this format unmistakably starts in `data`."""

    @abstractmethod
    def feed(self, data: bytes, at_s: float) -> list[Block]: ...

    def flush(self) -> list[Block]:
        """Give up whatever is held back."""
        return []

    def interrupt(self) -> None:
        """The link was lost, so the next bytes do not follow on from the last."""
        self._unread, self._joint = b"", True
