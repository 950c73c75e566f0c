"""Large meshes: compressed runs on balls of 5120 to 200,000 triangles. Times are of whole runs."""
import json
import math
import time
from pathlib import Path
from typing import Any

import numpy as np

from .. import decks, exact, launch
from ..decks import Deck, Reals, Settings
from ..laplace import Wave
from . import numcalc
from .figures import Figure, Figures
from .rounds import Bench, Measurement

COMPRESSED: Settings = {"space.solver": "compressed"}
# Few solves, close to the burst's own frequency and with about the damping of a broad pulse.
NARROW: Settings = {"incident.width": 1.5, "incident.delay": 3, "time.final": 4}
PROBES = [(0, 0, 2), (0, 0, -2), (2, 0, 0), (1, 1, 1), (0, -1.5, 0)]
SAMPLED_SOLVES = 4
POLL_SECONDS = 0.05


def ball(bench: Bench, triangles: int) -> Deck:
    """A pulse on the unit ball, with 14 edges to its central wavelength whatever the size."""
    triangles = 20 * round(math.sqrt(triangles / 20) / 8) ** 2 if bench.quick else triangles
    omega = 12 * math.sqrt(triangles / 20480)
    return {
        "problem": {"boundary": "soft"},
        "obstacle": {"shape": "sphere", "radius": 1},
        "incident": {"type": "plane", "direction": (0, 0, -1), "omega": omega, "width": 0.5,
                     "delay": 2.8},
        "space": {"method": "galerkin", "panels": triangles},
        "time": {"final": 7, "steps": 256, "scheme": "spectral", "tolerance": 1e-3},
        "probes": {"point": PROBES},
    }


def transform(times: Reals, signals: Reals, omega: float) -> Any:
    """Fourier's, of times by places."""
    return (times[1] - times[0]) * np.exp(-1j * omega * times) @ signals


def relative_error(values: Any, expected: Any) -> float:
    return float(np.linalg.norm(values - expected) / np.linalg.norm(expected))


def largest_error(measured: Measurement, deck: Deck) -> float:
    return float(np.abs(measured.run.scattered - exact.scattered(deck)).max())


def central_error(measured: Measurement, deck: Deck) -> float:
    """The signals outlast the run, so the exact ones are transformed over the same times."""
    own, expected = (transform(measured.run.time, signals, deck["incident"]["omega"])
                     for signals in (measured.run.scattered, exact.scattered(deck)))
    return relative_error(own, expected)


def harmonic_field(deck: Deck) -> Any:
    """The exact scattered field at the probes, of a wave of unit amplitude at `omega`."""
    wave, s = deck["incident"], np.array([1j * deck["incident"]["omega"]])
    fields = exact.series(deck, wave, 3, s).fields(decks.points(deck["probes"]["point"]))
    return fields[:, 0] / Wave(wave, 1, s).strength


def beside_numcalc(program: Path, measured: Measurement, deck: Deck) -> Figures:
    wall, wave, probes = deck["problem"]["boundary"], deck["incident"], decks.points(PROBES)
    answer = numcalc.solve(program, deck, numcalc.ball_mesh(measured.run), probes, wave["omega"])
    scattered = answer.total - numcalc.incident(wave, wave["omega"], probes)
    error = relative_error(scattered, harmonic_field(deck))
    yield Figure(f"{wall}: NumCalc at the central frequency, s", answer.seconds)
    yield Figure(f"{wall}: NumCalc's peak, MB", answer.megabytes)
    yield Figure(f"{wall}: NumCalc's relative error there", error)
    yield Figure(f"{wall}: NumCalc over cqwave, time a frequency",
                 answer.seconds / measured.seconds_a_solve, least=4)
    yield Figure(f"{wall}: NumCalc over cqwave, error", error / central_error(measured, deck),
                 least=1)


def large(bench: Bench) -> Figures:
    """The hard and the soft ball of 20,480 triangles to 1e-3 on one core, beside --numcalc."""
    for wall, allowed in ("hard", 3e-3), ("soft", 2e-3):
        deck = decks.changed(ball(bench, 20480), {**COMPRESSED, "problem.boundary": wall})
        measured = bench.once(deck)
        yield Figure(f"{wall}: the run over its {measured.solves} solves, s",
                     measured.seconds_a_solve)
        yield Figure(f"{wall}: the peak, MB", measured.megabytes, most=1000)
        yield Figure(f"{wall}: largest error", largest_error(measured, deck), most=allowed)
        yield Figure(f"{wall}: relative error at the central frequency",
                     central_error(measured, deck))
        if bench.given.numcalc:
            yield from beside_numcalc(bench.given.numcalc, measured, deck)


def narrow_figures(measured: Measurement, deck: Deck, megabytes: float = math.inf) -> Figures:
    size = deck["space"]["panels"]
    yield Figure(f"{size}: the run over its {measured.solves} solves, s", measured.seconds_a_solve)
    yield Figure(f"{size}: a rank's peak, MB", measured.megabytes, most=megabytes)
    yield Figure(f"{size}: largest error", largest_error(measured, deck))


def fourfold(bench: Bench) -> Figures:
    """Soft balls of 5120, 20,480 and 81,920 triangles, as many a wavelength, in a narrow band."""
    if not bench.first:
        return
    before = None
    for triangles in (5120, 20480, 81920):
        deck = decks.changed(ball(bench, triangles), {**COMPRESSED, **NARROW})
        measured = bench.once(deck)
        yield from narrow_figures(measured, deck, megabytes=5000)
        if before:
            yield Figure(f"{deck['space']['panels']}: time a solve over that of a quarter as many",
                         measured.seconds_a_solve / before.seconds_a_solve, most=8)
        before = measured


def largest(bench: Bench) -> Figures:
    """Likewise 200,000 triangles, to 1e-2, with one matrix shared by two ranks."""
    if not bench.first:
        return
    settings = {"incident.width": 2, "time.tolerance": 1e-2, "parallel.group_size": 2}
    deck = decks.changed(ball(bench, 200000), {**COMPRESSED, **NARROW, **settings})
    yield from narrow_figures(bench.once(deck, 2), deck)


def saved_solves(checkpoint: Path, unknowns: int) -> int:
    """Each has a place of its own, which holds zeros until its complex numbers are written."""
    try:
        return round(np.count_nonzero(np.fromfile(checkpoint, np.uint64)) / (2 * unknowns))
    except FileNotFoundError:
        return 0


def extrapolated(reached: dict[int, float], solves: int) -> float:
    """From the times of some counts of solves. The set-up counts once, and what follows not."""
    first, last = min(reached), max(reached)
    return reached[first] + (solves - first) * (reached[last] - reached[first]) / (last - first)


def projected_seconds(launcher: launch.Launcher, deck: Deck) -> float:
    """Of a run on a soft wall, which is ended once its checkpoint has shown its pace."""
    path, result = launcher.deck_file(deck), launcher.new_path(".h5")
    solves = json.loads(launcher("check", path, "--json").stdout)["solves"]
    reached: dict[int, float] = {}
    start = time.perf_counter()
    with launcher.start("run", path, "-o", result, "--quiet") as process:
        try:
            while process.poll() is None:
                if count := saved_solves(Path(f"{result}.checkpoint"), deck["space"]["panels"]):
                    reached.setdefault(count, time.perf_counter() - start)
                if len(reached) == SAMPLED_SOLVES:
                    return extrapolated(reached, solves)
                time.sleep(POLL_SECONDS)
        finally:
            process.kill()
        if process.returncode != 0:
            raise RuntimeError(f"{launcher.program} failed:\n{process.communicate()[1]}")
    return time.perf_counter() - start


def speedup(bench: Bench) -> Figures:
    """The soft ball of 5120 triangles to 1e-3 on one core, beside the build in --against."""
    deck = ball(bench, 5120)
    measured = bench.once(deck)
    yield Figure(f"the run with {measured.solves} solves, s", measured.seconds)
    yield Figure("largest error", largest_error(measured, deck))
    if not bench.given.other:
        return
    other = launch.Launcher(bench.launcher.directory / "speedup", bench.given.other)
    other.directory.mkdir()
    seconds = projected_seconds(other, deck)
    yield Figure(f"the other's solves, extrapolated from its first {SAMPLED_SOLVES}, s", seconds)
    yield Figure("the other over this build", seconds / measured.seconds, least=8)
