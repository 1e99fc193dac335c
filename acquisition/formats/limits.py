"""How much a file may hold. A three-lead Holter of 48 hours at 500 Hz fits."""

from acquisition.formats.errors import FormatError

MIB = 2**20

#: One file, and everything in one archive once unpacked.
MAX_FILE_BYTES = 1024 * MIB
MAX_XML_TAGS = 1_000_000
#: XML, JSON, and a workbook once unpacked: their parsers need many times the file's size in memory.
MAX_DOCUMENT_BYTES = 256 * MIB
MAX_ARCHIVE_MEMBERS = 1000
#: Unpacked size over packed size. ECG data reaches about 20; a zip bomb reaches 1,000.
MAX_EXPANSION = 200
MAX_CHANNELS = 256
MAX_LEADS = 32
MAX_COLUMNS = 1024
#: Of a table: past this, with fewer rows of data than that, the file is something else.
MAX_SKIPPED_LINES = 20_000
#: Over all leads.
MAX_SAMPLES = 300_000_000
MAX_DURATION_S = 14 * 24 * 3600


def check_size(size: int, limit: int = MAX_FILE_BYTES, what: str = "the file") -> None:
    if size > limit:
        raise FormatError(f"{what} is {size / MIB:,.0f} MiB, and the limit is {limit // MIB:,} MiB")


def check_shape(channels: int, samples_each: int = 0) -> None:
    """Call this with a header's claims before making room for them."""
    if channels > MAX_CHANNELS:
        raise FormatError(f"the file has {channels:,} channels, and the limit is {MAX_CHANNELS}")
    if (total := channels * samples_each) > MAX_SAMPLES:
        raise FormatError(f"the file has {total:,} samples, and the limit is {MAX_SAMPLES:,}")
