"""The cases of tools/benchmark."""
import math
import timeit
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from scipy import special
from scipy.linalg import lapack

from . import decks, exact, launch, paper
from .decks import Deck, Settings

MEGABYTE = 1e6
ENTRY_BYTES = 16
ALL: Settings = {"time.frequencies": "all"}
NEEDED: Settings = {"time.frequencies": "needed"}


@dataclass
class Figure:
    label: str
    value: float
    least: float = -math.inf
    most: float = math.inf

    @property
    def met(self) -> bool:
        return self.least <= self.value <= self.most

    def __str__(self) -> str:
        text = f"{self.label:<66}{self.value:>10.4g}"
        for relation, bound in ((">=", self.least), ("<=", self.most)):
            if math.isfinite(bound):
                text += f"   target {relation} {bound:<7.4g} {'met' if self.met else 'MISSED'}"
        return text


Figures = Iterator[Figure]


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

    def phase(self, name: str) -> float:
        return float(self.run.report[f"seconds_{name}"])


class MeteredLauncher(launch.Launcher):
    """Leaves the threads to the program, and has GNU time note its memory."""

    def command(self, *words: object, ranks: int = 1) -> list[str]:
        meter = ["env", "-u", "OPENBLAS_NUM_THREADS", "time", "-f", "%M", "-o", "kibibytes"]
        return [*meter, *super().command(*words, ranks=ranks)]


class Bench:
    """Takes measurements, and keeps those that several cases share."""

    def __init__(self, directory: Path, quick: bool, repeats: int) -> None:
        self.launcher = MeteredLauncher(directory)
        self.quick, self.repeats = quick, repeats
        self.taken: dict[str, Measurement] = {}

    def size(self, full: int) -> int:
        return full // 8 if self.quick else full

    def deck(self, name: str, settings: Settings) -> Deck:
        return decks.changed(decks.read(launch.ROOT / f"{name}.ini"), settings)

    def disk(self, points: int, steps: int, settings: Settings | None = None) -> Deck:
        """The paper's disk and algorithm, with half as many sources as points."""
        sizes = {"space.points": self.size(points), "space.sources": self.size(points) // 2}
        return self.deck("inputs/disk", {**sizes, "time.steps": steps, **(settings or {})})

    def once(self, deck: Deck, ranks: int, env: dict[str, str] | None = None) -> Measurement:
        run = self.launcher.run(deck, ranks=ranks, env=env)
        kibibytes = float((self.launcher.directory / "kibibytes").read_text())
        return Measurement(run, 1024 * kibibytes / MEGABYTE)

    def measure(
        self, deck: Deck, ranks: int = 1, *, long: bool = False, env: dict[str, str] | None = None
    ) -> Measurement:
        key = f"{decks.text(deck)} {ranks} {env}"
        if key not in self.taken:
            tries = [self.once(deck, ranks, env) for _ in range(1 if long else self.repeats)]
            self.taken[key] = min(tries, key=lambda measurement: measurement.seconds)
        return self.taken[key]

    def ratio(self, first: Callable[[], Measurement], second: Callable[[], Measurement]) -> float:
        """Of two runs' best times, taken in turn so that a slow spell of the machine hits both."""
        pairs = [(first().seconds, second().seconds) for _ in range(self.repeats)]
        return min(pair[0] for pair in pairs) / min(pair[1] for pair in pairs)

    def best(self, work: Callable[[], Any]) -> float:
        return min(timeit.repeat(work, number=1, repeat=self.repeats))

    def scipy_seconds(self, deck: Deck) -> float:
        """For all frequencies on one core, extrapolated from three."""
        algorithm = paper.Algorithm(deck)
        count = len(algorithm.spectra)
        sample = [count * sixths // 6 for sixths in (1, 3, 5)]
        return count / 3 * timeit.timeit(lambda: list(map(algorithm.at_probes, sample)), number=1)


def error(measurement: Measurement, deck: Deck) -> float:
    """At up to about 500 evenly spaced times."""
    stride = max(int(deck["time"]["steps"]) // 256, 1)
    expected = exact.scattered(deck, times=decks.times(deck)[::stride])
    return float(np.abs(measurement.run.scattered[::stride] - expected).max())


def matrix_shape(deck: Deck) -> tuple[int, int]:
    return int(deck["space"]["points"]), int(deck["space"]["sources"])


def nanoseconds_an_entry(measurement: Measurement, deck: Deck) -> float:
    return 1e9 * measurement.phase("assemble") / measurement.solves / math.prod(matrix_shape(deck))


def kernel(bench: Bench) -> Figures:
    """Assembly at M = 2000, K = 1000 against scipy.special.kv."""
    deck = bench.disk(2000, 64)
    algorithm = paper.Algorithm(deck)
    deltas = algorithm.delta(algorithm.radius * np.exp(-1j * np.linspace(0, np.pi, 33)))
    arguments = np.outer(deltas, algorithm.to_boundary[:, :10])
    general = 1e9 * bench.best(lambda: special.kv(0, arguments)) / arguments.size
    own = nanoseconds_an_entry(bench.measure(deck), deck)
    yield Figure("kv, ns an entry", general)
    yield Figure("assembly, ns an entry", own)
    yield Figure("kv over assembly", general / own, least=50)


def kernel3d(bench: Bench) -> Figures:
    """Assembly on a ball, in vector code against portable code."""
    sizes = {"space.points": bench.size(1600), "space.sources": bench.size(800)}
    deck = bench.deck("tests/data/ball", {**sizes, **ALL, "time.steps": 15})
    vector, portable = (
        nanoseconds_an_entry(bench.measure(deck, env={"CQWAVE_ISA": name}), deck)
        for name in ("", "portable")
    )
    yield Figure("assembly, ns an entry", vector)
    yield Figure("portable over vector code", portable / vector, least=1.5)


def qr(bench: Bench) -> Figures:
    """A run at M = 2000, K = 1000, N = 64 against its bare QR factorisations."""
    deck = bench.disk(2000, 64)
    rows, columns = matrix_shape(deck)
    matrix = np.random.default_rng(0).normal(size=(columns, 2 * rows)).view(complex).T
    work = int(lapack.zgeqrf_lwork(rows, columns)[0].real)
    copies = [matrix.copy(order="F") for _ in range(bench.repeats)]
    bare = bench.best(lambda: lapack.zgeqrf(copies.pop(), work, overwrite_a=True))
    measured = bench.measure(deck)
    yield Figure("LAPACK's zgeqrf, s", bare)
    yield Figure(f"the run with {measured.solves} solves, s", measured.seconds)
    yield Figure("the run over its QR", measured.seconds / measured.solves / bare, most=1.2)


def scipy(bench: Bench) -> Figures:
    """The same run against the paper's algorithm with kve and lstsq, on one core."""
    deck = bench.disk(2000, 64)
    plain = bench.scipy_seconds(deck)
    yield Figure("SciPy, extrapolated from three frequencies, s", plain)
    yield Figure("SciPy over cqwave", plain / bench.measure(deck).seconds, least=4)


def checkpoint(bench: Bench) -> Figures:
    """The cost of saving each frequency, in the same run."""
    measured = bench.measure(bench.disk(2000, 64))
    yield Figure("saving, %", 100 * measured.phase("checkpoint") / measured.phase("total"), most=2)


def efficiency(bench: Bench) -> Figures:
    """The same run on two ranks."""
    deck = bench.disk(2000, 64)
    speed_up = bench.ratio(lambda: bench.once(deck, 1), lambda: bench.once(deck, 2))
    yield Figure("efficiency, %", 100 * speed_up / 2, least=90)
    # Shared cores slow each other, and no program can make up for that.
    both = bench.measure(deck, 2)
    busy = sum(both.phase(name) for name in ("assemble", "solve", "receivers"))
    yield Figure("time that the two ranks spend on shared-out work, %", 100 * busy / both.seconds)


def threads(bench: Bench) -> Figures:
    """The same two ranks, against two whose BLAS was held to one thread from outside."""
    deck, held = bench.disk(2000, 64), {"OMP_NUM_THREADS": "1"}
    ratio = bench.ratio(lambda: bench.once(deck, 2), lambda: bench.once(deck, 2, held))
    yield Figure("left alone over held", ratio, most=1.05)


def hard(bench: Bench) -> Figures:
    """The same two ranks, with a hard wall."""
    soft, rigid = bench.disk(2000, 64), bench.disk(2000, 64, {"problem.boundary": "hard"})
    ratio = bench.ratio(lambda: bench.once(rigid, 2), lambda: bench.once(soft, 2))
    yield Figure("hard over soft", ratio, most=1.15)


def subnormals(bench: Bench) -> Figures:
    """The time of a frequency at N = 4096, where entries underflow, against N = 256."""
    for scheme in paper.GENERATING_FUNCTIONS:
        for modified in (False, True):
            settings = {"time.scheme": scheme, "time.modified": modified}
            runs = [bench.measure(bench.disk(256, n, settings), long=True) for n in (256, 4096)]
            few, many = ((m.phase("assemble") + m.phase("solve")) / m.solves for m in runs)
            label = f"{'modified' if modified else 'standard'} {scheme}, 4096 over 256"
            yield Figure(label, many / few, most=1.2)


def memory(bench: Bench) -> Figures:
    """A rank's peak at M = 4000, K = 2000: 1.7 shares of the matrix, its spectra and 100 MB."""
    for ranks in (1, 2):
        deck = bench.disk(4000, 3, {"parallel.group_size": ranks})
        measured, (rows, columns) = bench.measure(deck, ranks, long=True), matrix_shape(deck)
        allowed = 100 + ENTRY_BYTES * rows * (1.7 * columns + measured.solves) / ranks / MEGABYTE
        yield Figure(f"in a group of {ranks}, MB", measured.megabytes, most=allowed)


def reference(bench: Bench) -> Figures:
    """The paper's reference job, M = 3000, K = 1500, N = 4096, on two ranks."""
    deck = bench.disk(3000, 4096, NEEDED)
    measured, plain = bench.measure(deck, 2, long=True), bench.scipy_seconds(deck) / 2
    yield Figure(f"the run with {measured.solves} solves, s", measured.seconds)
    yield Figure("error", error(measured, deck), most=1e-5)
    yield Figure("SciPy on two cores, extrapolated from three frequencies on one, s", plain)
    yield Figure("SciPy over cqwave", plain / measured.seconds, least=60)


def chosen(bench: Bench) -> Figures:
    """The disk to 1e-10 with chosen sizes, on one rank."""
    deck = bench.deck("inputs/disk-reference", {"space": None, "time.tolerance": 1e-10})
    measured = bench.measure(deck)
    yield Figure("error", error(measured, deck), most=1e-10)
    yield Figure("the run, start-up included, s", measured.seconds, most=3)


def million(bench: Bench) -> Figures:
    """N = 1,000,000 at M = 2000 with eight probes, on two ranks."""
    deck = bench.disk(2000, bench.size(1000000), NEEDED)
    measured = bench.measure(deck, 2, long=True)
    yield Figure("the run, s", measured.seconds)
    yield Figure("error", error(measured, deck))
    yield Figure("a rank's peak, MB", measured.megabytes, most=1000)
    # Phases are means over the ranks, so this is the most that rank 0 can have spent.
    share = 2 * measured.phase("transform") / measured.phase("total")
    yield Figure("rank 0's transform, % of the run", 100 * share, most=50)


def growth(bench: Bench) -> Figures:
    """Ten times the steps or the probes, with a matrix so small that they decide the time."""
    def seconds(steps: int, probes: int) -> float:
        ring = {"probes.point": None, "probes.ring": (0, 0, 2, probes)}
        return bench.measure(bench.disk(200, steps, {**NEEDED, **ring})).phase("total")

    steps, probes = bench.size(100000), bench.size(2000)
    yield Figure(f"from {steps} steps", seconds(10 * steps, 8) / seconds(steps, 8), most=11)
    yield Figure(f"from {probes} probes", seconds(256, 10 * probes) / seconds(256, probes), most=11)


def snapshots(bench: Bench) -> Figures:
    """A 400 x 400 grid at six times around the ellipses, M = 400, K = 200, on two ranks."""
    grid = {"box": (-4, 4, -4, 4), "resolution": bench.size(400), "times": np.arange(2, 8) * 1.25}
    for steps in (256, 4096):
        deck = bench.deck("inputs/ellipses-small", {"time.steps": steps}) | {"snapshots": grid}
        measured = bench.measure(deck, 2, long=True)
        yield Figure(f"N = {steps}, s", measured.seconds, most=10)
        yield Figure(f"N = {steps}, a rank's peak, MB", measured.megabytes)


def panel_figures(bench: Bench, deck: Deck, ranks: int, shares: float, extra: float) -> Figures:
    deck = decks.changed(deck, {"parallel.group_size": ranks})
    measured = bench.measure(deck, ranks, long=True)
    share = ENTRY_BYTES * int(deck["space"]["panels"]) ** 2 / ranks / MEGABYTE
    group = f"in a group of {ranks}"
    yield Figure(f"{group}: LU, s a frequency", measured.phase("solve") / measured.solves)
    ratio = measured.phase("assemble") / measured.phase("solve")
    yield Figure(f"{group}: assembly over LU", ratio, most=1 if ranks == 1 else math.inf)
    yield Figure(f"{group}: a rank's peak, MB", measured.megabytes, most=shares * share + extra)


def galerkin2d(bench: Bench) -> Figures:
    """The semicircles with 1000 panels, modified BDF2, N = 256."""
    settings = {"space.panels": bench.size(1000), "time.steps": 256, **NEEDED}
    deck = bench.deck("tests/data/semicircles", settings)
    for ranks in (1, 2):
        yield from panel_figures(bench, deck, ranks, shares=3, extra=100)


def galerkin3d(bench: Bench) -> Figures:
    """A ball of 5120 triangles at four frequencies, whole and split over two ranks."""
    space = {"method": "galerkin", "panels": 320 if bench.quick else 5120}
    settings = {**ALL, "time.steps": 5, "time.final": 5}
    deck = bench.deck("tests/data/ball", settings) | {"space": space}
    for ranks in (1, 2):
        yield from panel_figures(bench, deck, ranks, shares=2, extra=150)


def schemes(bench: Bench) -> Figures:
    """Work against error on the disk, M = 400, K = 200, on one rank."""
    variants = [(name, m) for name in ("bdf2", "trapezoidal", "radau2", "radau3") for m in (0, 1)]
    for scheme, modified in [*variants, ("spectral", 0)]:
        for steps in (128, 512) if bench.quick else (64, 256, 1024, 4096):
            settings = {"time.scheme": scheme, "time.modified": bool(modified), "time.steps": steps}
            deck = bench.deck("inputs/disk-reference", settings)
            measured = bench.measure(deck, long=True)
            name = f"{'modified ' * modified}{scheme}"
            work = f"{measured.solves:>4} solves {measured.phase('total'):6.2f} s"
            yield Figure(f"{name:<22} N = {steps:<5} {work}     error", error(measured, deck))


CASES: dict[str, Callable[[Bench], Figures]] = {
    case.__name__: case
    for case in (
        kernel, qr, scipy, checkpoint, efficiency, threads, hard, subnormals, memory, reference,
        chosen, million, growth, snapshots, galerkin2d, kernel3d, galerkin3d, schemes,
    )
}
