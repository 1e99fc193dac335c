"""Finds out which format a port speaks, and again whenever it stops making sense."""

from collections import deque

from uploader.wire.framed import FramedDecoder
from uploader.wire.pic import PicDecoder
from uploader.wire.sketch import SketchDecoder
from uploader.wire.stream import Block, Decoder, Profile
from uploader.wire.wearable import WearableDecoder

FORMATS: dict[str, type[Decoder]] = {
    decoder.name: decoder for decoder in (FramedDecoder, WearableDecoder, PicDecoder, SketchDecoder)
}
#: More than the longest frame. After this many bytes without a sample, the format is in doubt.
PATIENCE_BYTES = 1024


class Detector:
    """Decodes any format, or only the profile's, and loses nothing while it decides."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.decoder: Decoder | None = None
        #: Bytes received since the last sample.
        self.unrecognised = 0
        self._chunks: deque[tuple[bytes, float]] = deque()

    def feed(self, data: bytes, at_s: float) -> list[Block]:
        blocks = []
        self.unrecognised += len(data)
        self._chunks.append((data, at_s))
        if self.decoder:
            before = self.decoder.decoded
            blocks = self.decoder.feed(data, at_s)
            if self.decoder.decoded > before:
                self._chunks.clear()
                self.unrecognised = 0
        if not self.decoder or self.unrecognised > PATIENCE_BYTES:
            blocks += self._detect()
        return blocks

    def flush(self) -> list[Block]:
        return self.decoder.flush() if self.decoder else []

    def interrupt(self) -> None:
        self._chunks.clear()
        if self.decoder:
            self.decoder.interrupt()

    def _detect(self) -> list[Block]:
        data = b"".join(chunk for chunk, _ in self._chunks)
        for name, decoder in FORMATS.items():
            if self.profile.wire_format in (None, name) and (start := decoder.find(data)) is not None:
                return self._switch(decoder(self.profile), start)
        excess = len(data) - 2 * PATIENCE_BYTES
        while (excess := excess - len(self._chunks[0][0])) > 0:
            self._chunks.popleft()
        return []

    def _switch(self, decoder: Decoder, start: int) -> list[Block]:
        blocks = self.flush()
        self.decoder, self.unrecognised = decoder, 0
        while self._chunks:
            data, at_s = self._chunks.popleft()
            blocks += decoder.feed(data[max(start, 0) :], at_s)
            start -= len(data)
        return blocks
