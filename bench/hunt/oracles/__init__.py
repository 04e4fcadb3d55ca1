"""True values, each with an uncertainty of its own. None shares code with dbar."""

from __future__ import annotations

from typing import NamedTuple

EPSILON = 2.0**-52


class Truth(NamedTuple):
    value: complex
    uncertainty: float
    judge: str
