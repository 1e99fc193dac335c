"""Why a file was not read."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Detail = Literal["fs", "unit", "column"]

_FLAGS = {"fs": "--fs HZ", "unit": "--unit UNIT", "column": "--column NAME"}


class FormatError(ValueError):
    """The file cannot be read. The message is for the person who brought it."""


class MissingDetail(FormatError):
    """The file can be read once its owner supplies a detail that it does not state.

    `reason` suits a page, which puts a field beside `preview`; the full message names the flag.
    """

    def __init__(
        self,
        detail: Detail,
        reason: str,
        *,
        choices: Sequence[str] = (),
        preview: dict[str, NDArray[np.floating]] | None = None,
    ) -> None:
        options = f" ({', '.join(choices)})" if choices else ""
        super().__init__(f"{reason}; give it with {_FLAGS[detail]}{options}")
        self.detail = detail
        self.reason = reason
        self.choices = tuple(choices)
        self.preview = preview or {}
