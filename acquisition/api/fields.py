"""Serializer fields for numbers."""

import math
from typing import Any

import numpy as np
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from acquisition.packing import Table

#: Counts are exact in float32 up to here, which covers 24-bit converters.
MAX_COUNT = 2**24


class FiniteField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not math.isfinite(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


_COUNT = {"type": "integer", "minimum": -MAX_COUNT, "maximum": MAX_COUNT}


@extend_schema_field(
    {"type": "array", "minItems": 1, "items": {"type": "array", "minItems": 1, "items": _COUNT}}
)
class TableField(serializers.Field):
    """Equally long lists of integers. Checked with NumPy, since a field per sample is too slow."""

    def to_internal_value(self, data: Any) -> Table:
        if not (isinstance(data, list) and data and all(isinstance(row, list) and row for row in data)):
            raise serializers.ValidationError("Send one list of samples per lead, none of them empty.")
        if len(lengths := {len(row) for row in data}) > 1:
            raise serializers.ValidationError(
                f"The leads differ in length: {min(lengths)} and {max(lengths)}."
            )
        if any(set(map(type, row)) != {int} for row in data):
            raise serializers.ValidationError("Samples must be whole numbers: the converter's raw counts.")
        if any(max(row) > MAX_COUNT or min(row) < -MAX_COUNT for row in data):
            raise serializers.ValidationError(f"Samples must lie within ±{MAX_COUNT:,}.")
        return np.array(data, np.int32)
