"""What the formats that send one sample on each line have in common."""

from abc import abstractmethod
from typing import ClassVar, Generic, TypeVar

from uploader.wire.stream import Block, Decoder, Profile, Stream

Reading = TypeVar("Reading")


class LineDecoder(Decoder, Generic[Reading]):
    """One spoiled line among good ones is a gap of one sample. Anything worse is a joint."""

    longest_line: ClassVar[int]

    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        self._spoiled = 0
        #: After a break, the first line may have lost its beginning.
        self._mid_line = False

    @abstractmethod
    def _parse(self, line: bytes) -> Reading | None: ...

    def interrupt(self) -> None:
        super().interrupt()
        self._mid_line = True

    def _readings(self, data: bytes) -> list[Reading | None]:
        """One for each complete line; None for a spoiled one."""
        *lines, rest = (self._unread + data).split(b"\n")
        self._unread = rest[-2 * self.longest_line :]
        if lines and self._mid_line:
            lines, self._mid_line = lines[1:], False
        readings: list[Reading | None] = []
        for line in filter(None, map(bytes.strip, lines)):
            if len(line) > self.longest_line:
                readings += [None, None]
            else:
                readings.append(self._parse(line))
                self.decoded += readings[-1] is not None
        return readings

    def _append(self, blocks: list[Block], stream: Stream, count: int, at_s: float, lead_off: bool) -> Block:
        """Add a sample to the last block if it follows on, or else to a new one."""
        if not blocks or self._spoiled or self._joint or blocks[-1].lead_off != lead_off:
            joint = self._joint or self._spoiled > 1
            blocks.append(Block(stream, [[]], at_s, lead_off, 0 if joint else self._spoiled, joint))
            self._spoiled, self._joint = 0, False
        blocks[-1].samples[0].append(count)
        return blocks[-1]
