"""Runs cases and judges them: `assert not judge(17).faults`."""
import math
import subprocess
import tempfile
from pathlib import Path

from .. import decks, launch
from . import cases
from .reference import Reference
from .verdicts import Verdict

DEFAULT_LIMIT = 60.0
# Open MPI starts quickly with these on one host, and jobs side by side keep to a core a rank.
ENVIRONMENT = {
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
}


def read_result(result: launch.Result, reference: Reference, verdict: Verdict) -> None:
    report, errors = result.report, reference.errors(result)
    estimate = float(report["error_estimate"])
    if any(map(math.isnan, [estimate, *errors.values()])):
        raise ValueError("it holds a NaN")
    verdict.errors, verdict.error, verdict.estimate = errors, max(errors.values()), estimate
    verdict.level, verdict.accuracy = reference.level, reference.accuracy
    verdict.unknowns, verdict.solves = int(report["unknowns"]), int(report["solves"])
    if "reference_level" in report:
        verdict.reference_level = float(report["reference_level"])


def judge(number: int, ranks: int = 1, limit: float = DEFAULT_LIMIT,
          settings: decks.Settings | None = None) -> Verdict:
    """Runs one case with the program in CQWAVE_BUILD, for at most `limit` seconds.

    The exact fields know nothing of `settings`, which must leave the problem as it is.
    """
    case = cases.draw(number)
    reference = Reference(case)
    deck = reference.trusted_deck()
    verdict = Verdict(number, case.description, deck["time"].get("tolerance"), case.promised,
                      reference.level, reference.accuracy, seconds=limit, status=None)
    with tempfile.TemporaryDirectory(prefix="cqwave-sweep-") as folder:
        # Jobs that start together race to make and remove a common session directory.
        environment = {**ENVIRONMENT, "OMPI_MCA_orte_tmpdir_base": folder}
        launcher = launch.Launcher(Path(folder), environment=environment, timeout=limit)
        try:
            run = launcher.run(deck, settings, ranks=ranks, check=False)
        except subprocess.TimeoutExpired as overrun:
            printed = (overrun.stdout or b"", overrun.stderr or b"")
            stdout, stderr = (text.decode(errors="replace") for text in printed)
            verdict.stdout = stdout
            verdict.warnings = launch.Outcome(0, stdout, stderr, limit).warnings
            return verdict
        verdict.status, verdict.seconds = run.status, run.seconds
        verdict.warnings = run.warnings
        verdict.stdout = run.stdout
        if run.status:
            verdict.failure = "\n".join(run.errors) or run.stderr.strip() or f"status {run.status}"
            return verdict
        try:
            read_result(run, reference, verdict)
        except (OSError, KeyError, ValueError) as cause:
            verdict.failure = f"the result is unusable: {cause}"
    return verdict
