"""The sweep's table, totals and log."""
import json
from dataclasses import asdict
from typing import Sequence

import numpy as np

from .verdicts import FAULTS, Verdict, count

ROW = "{:>7}  {:<76} {:>9} {:>9} {:>9} {:>8} {:>6} {:>7}  {}"
HEADING = ROW.format("case", "description", "tolerance", "error/lvl", "estim/lvl", "unknowns",
                     "solves", "seconds", "faults")
QUANTILES = {"least": 0, "2%": 0.02, "10%": 0.1, "median": 0.5, "90%": 0.9, "98%": 0.98, "most": 1}


def relative(value: float | None, scale: float = 1) -> str:
    return "-" if value is None else f"{value / scale:.1e}"


def line(verdict: Verdict) -> str:
    reason = verdict.failure.partition("\n")[0]
    return ROW.format(
        verdict.number, verdict.description, relative(verdict.tolerance),
        relative(verdict.error, verdict.level), relative(verdict.estimate, verdict.level),
        verdict.unknowns or "-", verdict.solves or "-", f"{verdict.seconds:.2f}",
        " ".join(verdict.faults) + (f": {reason}" if reason else "")).rstrip()


def record(verdict: Verdict) -> str:
    return json.dumps({**asdict(verdict), "faults": verdict.faults})


def spread(name: str, values: Sequence[float]) -> str:
    if not values:
        return f"{name}: none"
    found = np.quantile(values, list(QUANTILES.values()), method="nearest")
    return f"{name}: " + ", ".join(f"{label} {x:.3g}" for label, x in zip(QUANTILES, found))


def totals(verdicts: Sequence[Verdict]) -> str:
    counts = {fault: count(verdicts, fault) for fault in FAULTS}
    # An error under the accuracy of the exact fields says nothing about its estimate.
    ratios = [v.estimate / v.error for v in verdicts
              if v.estimate is not None and v.error is not None and v.error > v.accuracy]
    seconds = [verdict.seconds for verdict in verdicts]
    return "\n".join([
        f"{len(verdicts)} cases, {sum(bool(v.faults) for v in verdicts)} faulty, "
        f"{sum(bool(v.warnings) for v in verdicts)} warned, {sum(seconds):.0f} s of runs",
        ", ".join(f"{fault} {n} ({n / len(verdicts):.1%})" for fault, n in counts.items()),
        spread("estimate/error", ratios),
        spread("seconds", seconds),
    ])
