"""Keeps files' bytes, once each."""

import hashlib
import zlib
from collections.abc import Iterator

from django.db import transaction

from review.exchange.models import Original, OriginalPart

_PART_BYTES = 4 * 2**20


@transaction.atomic
def keep(data: bytes) -> Original:
    """The stored original, with its row held until the transaction ends."""
    rows = Original.objects.select_for_update(no_key=True)
    original, created = rows.get_or_create(pk=hashlib.sha256(data).hexdigest(), defaults={"size": len(data)})
    if created:
        for number, start in enumerate(range(0, len(data), _PART_BYTES)):
            packed = zlib.compress(data[start : start + _PART_BYTES], 1)
            OriginalPart.objects.create(original=original, number=number, data=packed)
    return original


def pieces(original: Original) -> Iterator[bytes]:
    for pk in list(original.parts.order_by("number").values_list("pk", flat=True)):
        yield zlib.decompress(OriginalPart.objects.get(pk=pk).data)


def content(original: Original) -> bytes:
    return b"".join(pieces(original))


@transaction.atomic
def drop_if_unused(sha256: str) -> None:
    original = Original.objects.select_for_update().filter(pk=sha256).first()
    if original and not original.uploads.exists():
        original.delete()


def hold(original: Original) -> None:
    """Whoever brings the same file at the same moment waits here until the transaction ends."""
    Original.objects.select_for_update(no_key=True).filter(pk=original.pk).first()
