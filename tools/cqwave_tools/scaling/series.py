"""A strong-scaling series: one problem's times on several rank counts, measured or predicted."""
import json
import os
import shlex
import subprocess
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path
from typing import Iterable, Sequence

from .. import launch
from ..pictures.stored import BadInput

PROBLEM_KEYS = ("method", "rows", "unknowns", "steps", "solves")
PHASES = ("plan", "transform", "assemble", "solve", "checkpoint", "wait", "receivers", "invert",
          "write")


class RunFailed(Exception):
    """A command failed for a reason other than bad input."""


@dataclass(frozen=True)
class Timing:
    ranks: int
    group_size: int
    seconds: float
    phases: dict[str, float]
    problem: str


@dataclass(frozen=True)
class Scaling:
    """A timing against the first of its series."""

    timing: Timing
    base: Timing

    @property
    def speed_up(self) -> float:
        return self.base.seconds / self.timing.seconds

    @property
    def efficiency(self) -> float:
        return self.speed_up * self.base.ranks / self.timing.ranks

    @property
    def serial_fraction(self) -> float | None:
        """Karp and Flatt's f, with which T(P) = T(1) (f + (1 - f) / P) fits both timings."""
        base_work = self.base.seconds * self.base.ranks
        work = self.timing.seconds * self.timing.ranks
        scale = base_work * (self.timing.ranks - 1) - work * (self.base.ranks - 1)
        return (work - base_work) / scale if scale > 0 else None


def scalings(timings: Sequence[Timing]) -> list[Scaling]:
    return [Scaling(timing, timings[0]) for timing in timings]


def describe(method: str, rows: int, unknowns: int, steps: int, solves: int) -> str:
    sizes = f"M = {rows}, K = {unknowns}" if method == "mfs" else f"{rows} panels"
    return f"{sizes}, N = {steps}, {solves} solves"


def read(path: Path) -> tuple[Timing, object]:
    """A result's timing, and what tells its problem from others."""
    try:
        result = launch.Result(path)
        report, root = result.report, result.attributes()
        timing = Timing(
            int(report["ranks"]), int(report["group_size"]), float(report["seconds_total"]),
            {phase: float(report[f"seconds_{phase}"]) for phase in PHASES},
            describe(*(report[key] for key in PROBLEM_KEYS)))
        identity = timing.problem, root["physics_fingerprint"], root["receivers_fingerprint"]
    except (OSError, KeyError):
        cause = "it is not a result of cqwave" if path.exists() else "there is no such file"
        raise BadInput(f"cannot read {path}: {cause}") from None
    if report["solves_resumed"]:
        raise BadInput(f"{path} was resumed, so its time is not a whole run's; run it afresh")
    return timing, identity


def collect(places: Iterable[Path]) -> list[Timing]:
    """Results, and folders of them, by rank count. Of several with one count the fastest stays."""
    paths: list[Path] = []
    for place in places:
        found = sorted(place.glob("*.h5")) if place.is_dir() else [place]
        if not found:
            raise BadInput(f"{place} holds no results (*.h5)")
        paths += found
    timings, identities = zip(*map(read, paths))
    for path, identity in zip(paths, identities):
        if identity != identities[0]:
            raise BadInput(f"{paths[0]} and {path} solve different problems; a series needs one")
    slowest_first = sorted(timings, key=attrgetter("seconds"), reverse=True)
    fastest = {timing.ranks: timing for timing in slowest_first}
    return [fastest[ranks] for ranks in sorted(fastest)]


def execute(command: Sequence[object]) -> str:
    """The command's output. Its messages go straight to the user."""
    words = list(map(str, command))
    try:
        done = subprocess.run(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True,
                              env={**launch.MPI_AS_ROOT, **os.environ})
    except OSError as error:
        raise BadInput(f"cannot start {words[0]}: {error.strerror}") from None
    if done.returncode:
        kind = BadInput if done.returncode == 2 else RunFailed
        raise kind(f"status {done.returncode} from {shlex.join(words)}")
    return done.stdout


class Model:
    """Asks a `cqwave check` command. Each call measures its rates anew, so its times are scaled
    to agree with the first call's on one rank; the scatter would otherwise pass for scaling."""

    def __init__(self, check: Sequence[object]) -> None:
        self.check = check
        self.one_rank_seconds = 0.0

    def predict(self, ranks: int, transform_ranks: int) -> Timing:
        setting = f"parallel.transform_ranks={transform_ranks}"
        plan = json.loads(execute([*self.check, "--set", setting, "--json", "--ranks", ranks]))
        self.one_rank_seconds = self.one_rank_seconds or plan["predicted_seconds_on_one_rank"]
        scale = self.one_rank_seconds / plan["predicted_seconds_on_one_rank"]
        phases = {name: scale * seconds for name, seconds in plan["seconds"].items()}
        return Timing(plan["ranks"], plan["group_size"], sum(phases.values()), phases,
                      describe(*(plan[key] for key in PROBLEM_KEYS)))

    def spread_transform(self, timing: Timing) -> Timing:
        """The prediction when all ranks transform, with the other phases as they were."""
        if timing.ranks == 1:
            return timing
        transform = self.predict(timing.ranks, timing.ranks).phases["transform"]
        phases = {**timing.phases, "transform": transform}
        return replace(timing, seconds=sum(phases.values()), phases=phases)
