"""The cases of tools/benchmark. Each gives its figures for one round."""
import itertools
import math
import timeit
from typing import Callable

import numpy as np
from scipy import special
from scipy.linalg import lapack

from .. import decks, exact, paper
from ..decks import Deck
from .corners import corners, narrow, orders
from .edges import edges
from .figures import Figure, Figures
from .head import head
from .large import fourfold, large, largest, speedup
from .rounds import ALL, DENSE, MEGABYTE, NEEDED, Bench, Measurement
from .walls import walls
from .workloads import check

ENTRY_BYTES = 16
Case = Callable[[Bench], Figures]


def scipy_seconds(deck: Deck) -> float:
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
    general = 1e9 * timeit.timeit(lambda: special.kv(0, arguments), number=1) / arguments.size
    own = nanoseconds_an_entry(bench.measure(deck, recent=True), deck)
    yield Figure("kv, ns an entry", general)
    yield Figure("assembly, ns an entry", own)
    yield Figure("kv over assembly", general / own, least=50)


def kernel3d(bench: Bench) -> Figures:
    """Assembly on a ball, in vector code against portable code."""
    deck = bench.deck("tests/data/ball", {**bench.mfs_sizes(1600), **ALL, "time.steps": 15})
    vector, portable = (
        nanoseconds_an_entry(bench.once(deck, env={"CQWAVE_ISA": name}), deck)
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
    copies = [matrix.copy(order="F") for _ in range(3)]
    bare = timeit.timeit(lambda: lapack.zgeqrf(copies.pop(), work, overwrite_a=True), number=3) / 3
    measured = bench.measure(deck, recent=True)
    yield Figure("LAPACK's zgeqrf, s", bare)
    yield Figure(f"the run with {measured.solves} solves, s", measured.seconds)
    yield Figure("the run over its QR", measured.seconds / measured.solves / bare, most=1.2)


def scipy(bench: Bench) -> Figures:
    """The same run against the paper's algorithm with kve and lstsq, on one core."""
    deck = bench.disk(2000, 64)
    plain = scipy_seconds(deck)
    yield Figure("SciPy, extrapolated from three frequencies, s", plain)
    yield Figure("SciPy over cqwave", plain / bench.measure(deck, recent=True).seconds, least=4)


def checkpoint(bench: Bench) -> Figures:
    """The cost of saving each frequency, in the same run."""
    measured = bench.measure(bench.disk(2000, 64))
    yield Figure("saving, %", 100 * measured.phase("checkpoint") / measured.phase("total"), most=2)


def efficiency(bench: Bench) -> Figures:
    """The same run on two ranks."""
    deck = bench.disk(2000, 64)
    alone, both = bench.measure(deck, recent=True), bench.measure(deck, 2, recent=True)
    yield Figure("efficiency, %", 100 * alone.seconds / both.seconds / 2, least=90)
    # Shared cores slow each other, and no program can make up for that.
    busy = sum(both.phase(name) for name in ("assemble", "solve", "receivers"))
    yield Figure("time that the two ranks spend on shared-out work, %", 100 * busy / both.seconds)


def threads(bench: Bench) -> Figures:
    """The same two ranks, against two whose BLAS was held to one thread from outside."""
    deck, held = bench.disk(2000, 64), {"OMP_NUM_THREADS": "1"}
    ratio = bench.measure(deck, 2, recent=True).seconds / bench.once(deck, 2, held).seconds
    yield Figure("left alone over held", ratio, most=1.05)


def hard(bench: Bench) -> Figures:
    """The same two ranks, with a hard wall."""
    soft, rigid = bench.disk(2000, 64), bench.disk(2000, 64, {"problem.boundary": "hard"})
    before = bench.measure(soft, 2, recent=True)
    yield Figure("hard over soft", bench.once(rigid, 2).seconds / before.seconds, most=1.15)


def subnormals(bench: Bench) -> Figures:
    """The time of a frequency at N = 4096, where entries underflow, against N = 256."""
    for scheme in paper.GENERATING_FUNCTIONS:
        for modified in (False, True):
            settings = {"time.scheme": scheme, "time.modified": modified}
            runs = [bench.once(bench.disk(256, n, settings)) for n in (256, 4096)]
            few, many = ((m.phase("assemble") + m.phase("solve")) / m.solves for m in runs)
            label = f"{'modified' if modified else 'standard'} {scheme}, 4096 over 256"
            yield Figure(label, many / few, most=1.2)


def memory(bench: Bench) -> Figures:
    """A rank's peak at M = 4000, K = 2000: 1.7 shares of the matrix, its spectra and 100 MB."""
    if not bench.first:
        return
    for ranks in (1, 2):
        deck = bench.disk(4000, 3, {"parallel.group_size": ranks})
        measured, (rows, columns) = bench.measure(deck, ranks), matrix_shape(deck)
        allowed = 100 + ENTRY_BYTES * rows * (1.7 * columns + measured.solves) / ranks / MEGABYTE
        yield Figure(f"in a group of {ranks}, MB", measured.megabytes, most=allowed)


def reference(bench: Bench) -> Figures:
    """The paper's reference job, M = 3000, K = 1500, N = 4096, on two ranks."""
    deck = bench.disk(3000, 4096, NEEDED)
    measured, plain = bench.measure(deck, 2), scipy_seconds(deck) / 2
    yield Figure(f"the run with {measured.solves} solves, s", measured.seconds)
    if bench.first:
        yield Figure("error", error(measured, deck), most=1e-5)
    yield Figure("SciPy on two cores, extrapolated from three frequencies on one, s", plain)
    yield Figure("SciPy over cqwave", plain / measured.seconds, least=60)


def chosen(bench: Bench) -> Figures:
    """The disk to 1e-10 with chosen sizes, on one rank."""
    deck = bench.deck("inputs/disk-reference", {"space": None, "time.tolerance": 1e-10})
    measured = bench.measure(deck)
    if bench.first:
        yield Figure("error", error(measured, deck), most=1e-10)
    yield Figure("the run, start-up included, s", measured.seconds, most=3)


def million(bench: Bench) -> Figures:
    """N = 1,000,000 at M = 2000 with eight probes, on two ranks."""
    deck = bench.disk(2000, bench.size(1000000), NEEDED)
    measured = bench.measure(deck, 2)
    yield Figure("the run, s", measured.seconds)
    if bench.first:
        yield Figure("error", error(measured, deck))
    yield Figure("a rank's peak, MB", measured.megabytes, most=1000)
    # Phases are means over the ranks, so this is the most that rank 0 can have spent.
    share = 2 * measured.phase("transform") / measured.phase("total")
    yield Figure("rank 0's transform, % of the run", 100 * share, most=50)


def growth(bench: Bench) -> Figures:
    """Ten times the steps or the probes, with a matrix so small that they decide the time."""
    def seconds(steps: int, probes: int) -> float:
        ring = {"probes.point": None, "probes.ring": (0, 0, 2, probes)}
        return bench.once(bench.disk(200, steps, {**NEEDED, **ring})).phase("total")

    steps, probes = bench.size(100000), bench.size(2000)
    yield Figure(f"from {steps} steps", seconds(10 * steps, 8) / seconds(steps, 8), most=11)
    yield Figure(f"from {probes} probes", seconds(256, 10 * probes) / seconds(256, probes), most=11)


def snapshots(bench: Bench) -> Figures:
    """A 400 x 400 grid at six times around the ellipses, M = 400, K = 200, on two ranks."""
    grid = {"box": (-4, 4, -4, 4), "resolution": bench.size(400), "times": np.arange(2, 8) * 1.25}
    for steps in (256, 4096):
        deck = bench.deck("inputs/ellipses-small", {"time.steps": steps}) | {"snapshots": grid}
        measured = bench.measure(deck, 2)
        yield Figure(f"N = {steps}, s", measured.seconds, most=10)
        yield Figure(f"N = {steps}, a rank's peak, MB", measured.megabytes)


def panel_figures(bench: Bench, deck: Deck, ranks: int, shares: float, extra: float) -> Figures:
    deck = decks.changed(deck, {**DENSE, "parallel.group_size": ranks})
    measured = bench.measure(deck, ranks)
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
    """A ball of 5120 triangles at two frequencies, whole and split over two ranks."""
    space = {"method": "galerkin", "panels": 320 if bench.quick else 5120}
    settings = {**ALL, "time.steps": 2, "time.final": 2}
    deck = bench.deck("tests/data/ball", settings) | {"space": space}
    for ranks in (1, 2):
        yield from panel_figures(bench, deck, ranks, shares=2, extra=150)


def schemes(bench: Bench) -> Figures:
    """Work against error on the disk, M = 400, K = 200, on one rank."""
    def disk(scheme: str, modified: bool, steps: int) -> Deck:
        settings = {"time.scheme": scheme, "time.modified": modified, "time.steps": steps}
        return bench.deck("inputs/disk-reference", settings)

    for scheme in ("bdf2", "spectral"):
        measured = bench.measure(disk(scheme, False, 256))
        yield Figure(f"{scheme}, ms a solve", 1e3 * measured.phase("total") / measured.solves)
    if not bench.first:
        return
    names = ("bdf2", "trapezoidal", "radau2", "radau3")
    for scheme, modified in [*itertools.product(names, (False, True)), ("spectral", False)]:
        for steps in (128, 512) if bench.quick else (64, 256, 1024, 4096):
            deck = disk(scheme, modified, steps)
            measured, name = bench.measure(deck), f"{'modified ' * modified}{scheme}"
            label = f"{name:<22} N = {steps:<5} {measured.solves:>4} solves, error"
            yield Figure(label, error(measured, deck))


# Cases that share a run are neighbours, so that it is still recent.
CASES: dict[str, Case] = {
    case.__name__: case
    for case in (
        kernel, qr, scipy, checkpoint, efficiency, threads, hard, subnormals, memory, reference,
        chosen, million, growth, snapshots, galerkin2d, kernel3d, galerkin3d, walls, schemes,
        corners, narrow, orders, edges, check, large, fourfold, largest, speedup, head,
    )
}
