"""What counts as a fault, in one run and over a sweep."""
from dataclasses import dataclass, field
from typing import Sequence

SILENT_MISS, LOW_ESTIMATE, FALSE_WARNING = "silent-miss", "low-estimate", "false-warning"
SLOW, FAILED, WRONG_LEVEL = "slow", "failed", "wrong-level"
FAULTS = SILENT_MISS, LOW_ESTIMATE, FALSE_WARNING, SLOW, FAILED, WRONG_LEVEL
ALLOWED_SHARES = {SILENT_MISS: 0, LOW_ESTIMATE: 0, FAILED: 0, WRONG_LEVEL: 0,
                  FALSE_WARNING: 0.02, SLOW: 0.02}

WRONG, RIGHT = 0.1, 0.01  # of the level, where no tolerance is promised
ESTIMATE_FACTOR = 3
LEVEL_FACTOR = 1.5
SLOW_SECONDS = 40


@dataclass
class Verdict:
    """One run against the exact fields. What a run without a result lacks is None."""

    number: int
    description: str
    tolerance: float | None
    promised: bool
    level: float
    accuracy: float  # of the exact fields
    seconds: float
    status: int | None = 0  # None if the run was ended at the time limit
    error: float | None = None
    errors: dict[str, float] = field(default_factory=dict)  # by kind of receiver
    estimate: float | None = None
    reference_level: float | None = None
    unknowns: int | None = None
    solves: int | None = None
    warnings: list[str] = field(default_factory=list)
    failure: str = ""
    stdout: str = ""

    @property
    def faults(self) -> list[str]:
        found = {
            SLOW: self.status is None or self.seconds > SLOW_SECONDS,
            FAILED: bool(self.status or self.failure),
        }
        if self.error is not None and self.estimate is not None:
            promise = self.tolerance if self.promised else None
            warned = bool(self.warnings)
            found[SILENT_MISS] = not warned and self.error > (promise or WRONG) * self.level
            found[FALSE_WARNING] = warned and self.error <= (promise or RIGHT) * self.level
            found[LOW_ESTIMATE] = self.error > max(ESTIMATE_FACTOR * self.estimate, self.accuracy)
        # The level is in part the computed field, so it is no better than that.
        if self.reference_level is not None and (self.error or 0) <= WRONG * self.level:
            ratio = self.reference_level / self.level
            found[WRONG_LEVEL] = not 1 / LEVEL_FACTOR <= ratio <= LEVEL_FACTOR
        return [fault for fault in FAULTS if found.get(fault)]


def count(verdicts: Sequence[Verdict], fault: str) -> int:
    return sum(fault in verdict.faults for verdict in verdicts)


def passes(verdicts: Sequence[Verdict]) -> bool:
    return all(count(verdicts, f) <= share * len(verdicts) for f, share in ALLOWED_SHARES.items())
