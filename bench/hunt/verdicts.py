"""What a value and its truth say about dbar. The judge's uncertainty always counts against the claim being made."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, field

from hunt.oracles import Truth
from hunt.potentials import Potential

USEFUL_FACTOR = 1000  # a flagged value's estimate should be within this many times its true error,
USEFUL_SHARE = 0.95  # for this share of them


@dataclass(frozen=True)
class Record:
    """One value. `allowed` is the error that status 0 promises, and `where` names the value in its output."""

    case: str
    where: str
    value: complex
    estimate: float
    status: str
    method: str
    truth: Truth
    allowed: float

    @property
    def error(self) -> float:
        return abs(self.value - self.truth.value) if cmath.isfinite(self.value) else math.inf

    @property
    def least_error(self) -> float:
        return max(0, self.error - self.truth.uncertainty) if math.isfinite(self.truth.uncertainty) else 0

    @property
    def flagged(self) -> bool:
        return self.status != "ok"

    @property
    def wrong(self) -> bool:
        return not self.flagged and self.least_error > self.allowed

    @property
    def underestimated(self) -> bool:
        return not self.least_error <= self.estimate

    @property
    def judged(self) -> bool:
        """The oracle is sharper than what dbar claims, or shows a fault all the same."""
        claim = self.estimate if self.flagged else self.allowed
        return self.truth.uncertainty < claim / 2 or self.wrong or self.underestimated

    @property
    def ratio(self) -> float | None:
        """True error over estimate, if the error is known to within a half and the estimate is finite."""
        if not self.error > 2 * self.truth.uncertainty or self.estimate == math.inf:
            return None
        return self.error / self.estimate if 0 < self.estimate and self.error < math.inf else math.inf

    @property
    def needlessly_flagged(self) -> bool:
        return self.flagged and self.error + self.truth.uncertainty <= self.allowed

    @property
    def usefulness(self) -> str:
        """Whether the estimate is within USEFUL_FACTOR times the true error, beyond that, or the judge cannot say."""
        if self.estimate <= USEFUL_FACTOR * self.least_error:
            return "within"
        return "beyond" if self.estimate > USEFUL_FACTOR * (self.error + self.truth.uncertainty) else "unknown"


@dataclass
class Outcome:
    """One case. `failure` is empty, "refusal", "fair refusal", "crash" or "time-out"."""

    case: str
    q: Potential
    commands: list[str]
    records: list[Record] = field(default_factory=list)
    failure: str = ""
    message: str = ""
    dbar_seconds: float = 0
    oracle_seconds: float = 0

    @property
    def faults(self) -> list[Record]:
        return [record for record in self.records if record.wrong or record.underestimated]

    @property
    def faulty(self) -> bool:
        return self.failure in ("refusal", "crash") or bool(self.faults)
