"""A round of measurements, and the runs that its cases share."""
from dataclasses import dataclass
from pathlib import Path

from .. import decks, launch
from ..decks import Deck, Settings

MEGABYTE = 1e6
ALL: Settings = {"time.frequencies": "all"}
DENSE: Settings = {"space.solver": "dense"}
NEEDED: Settings = {"time.frequencies": "needed"}


@dataclass
class Measurement:
    run: launch.Run
    megabytes: float  # the peak resident set of the largest process

    @property
    def seconds(self) -> float:
        """By the wall clock, start-up included."""
        return self.run.seconds

    @property
    def solves(self) -> int:
        return int(self.run.report["solves"])

    @property
    def seconds_a_solve(self) -> float:
        """The whole run, over its solves."""
        return self.seconds / self.solves

    def phase(self, name: str) -> float:
        return float(self.run.report[f"seconds_{name}"])


class MeteredLauncher(launch.Launcher):
    """Leaves the threads to the program, and has GNU time note its memory."""

    def command(self, *words: object, ranks: int = 1) -> list[str]:
        meter = ["env", "-u", "OPENBLAS_NUM_THREADS", "time", "-f", "%M", "-o", "kibibytes"]
        return [*meter, *super().command(*words, ranks=ranks)]

    def megabytes(self) -> float:
        """The peak of the latest command."""
        return 1024 * float((self.directory / "kibibytes").read_text()) / MEGABYTE


@dataclass(frozen=True)
class Given:
    """Files from outside the project. A figure that needs one is left out without it."""

    other: Path | None = None  # the program of another build
    numcalc: Path | None = None
    head: Path | None = None
    picture: Path | None = None  # to be written


class Bench:
    """One round. It shares no measurement with another, so that rounds are independent."""

    def __init__(self, directory: Path, quick: bool, index: int, given: Given = Given()) -> None:
        self.launcher = MeteredLauncher(directory)
        self.quick, self.index, self.given = quick, index, given
        self.taken: dict[str, Measurement] = {}
        self.latest: Measurement | None = None

    @property
    def first(self) -> bool:
        """What no clock decides, such as an error, is found in the first round alone."""
        return self.index == 0

    def size(self, full: int) -> int:
        return full // 8 if self.quick else full

    def deck(self, name: str, settings: Settings) -> Deck:
        return decks.changed(decks.read(launch.ROOT / f"{name}.ini"), settings)

    def mfs_sizes(self, points: int) -> Settings:
        """Half as many sources as points, as in the paper."""
        return {"space.points": self.size(points), "space.sources": self.size(points) // 2}

    def disk(self, points: int, steps: int, settings: Settings | None = None) -> Deck:
        """The paper's disk and algorithm."""
        sizes = {**self.mfs_sizes(points), "time.steps": steps}
        return self.deck("inputs/disk", {**sizes, **(settings or {})})

    def once(self, deck: Deck, ranks: int = 1, env: dict[str, str] | None = None) -> Measurement:
        """A new run."""
        run = self.launcher.run(deck, ranks=ranks, env=env)
        self.latest = Measurement(run, self.launcher.megabytes())
        return self.latest

    def measure(self, deck: Deck, ranks: int = 1, *, recent: bool = False) -> Measurement:
        """A run that cases share. A ratio needs a `recent` one, which no other has followed."""
        key = f"{decks.text(deck)} {ranks}"
        if key not in self.taken or (recent and self.taken[key] is not self.latest):
            self.taken[key] = self.once(deck, ranks)
        return self.taken[key]
