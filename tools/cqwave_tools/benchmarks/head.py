"""A rigid head with a source at its ear, from which head-related transfer functions are found."""
import math
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from .. import decks
from ..decks import Deck, Reals
from ..laplace import Burst
from . import numcalc
from .figures import Figure, Figures
from .large import relative_error, transform
from .rounds import Bench, Measurement

MILLIMETRE = 1e-3
SPEED = 343.0
PROBE_DISTANCE = 1.2
# About an edge's length: NumCalc samples the wave once a triangle, and so misses a nearer source.
GAP = 5 * MILLIMETRE
REFINED_RADII = 45 * MILLIMETRE, 20 * MILLIMETRE  # about the ear: the pinna, and its bowl


def read_mesh(path: Path) -> numcalc.Mesh:
    """In metres."""
    mesh = meshio.read(path)
    return numcalc.Mesh(MILLIMETRE * mesh.points.astype(float), mesh.cells_dict["triangle"])


def left_ear(mesh: numcalc.Mesh) -> Reals:
    """Where the +y axis, which runs through the ears, last leaves the head."""
    x, y, z = np.moveaxis(mesh.vertices[mesh.triangles], 2, 0)
    areas = np.roll(x, 1, 1) * np.roll(z, 2, 1) - np.roll(x, 2, 1) * np.roll(z, 1, 1)
    crossed = ((areas >= 0).all(axis=1) | (areas <= 0).all(axis=1)) & areas.any(axis=1)
    if not crossed.any():
        raise ValueError("the y axis misses the head; it must run through the ears")
    return np.array([0, np.average(y[crossed], axis=1, weights=areas[crossed]).max(), 0])


def directions(count: int) -> Reals:
    """A Fibonacci sphere."""
    heights = 1 - (2 * np.arange(count) + 1) / count
    around = np.sqrt(1 - heights**2) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(count))
    return np.column_stack([around.real, around.imag, heights])


def head_deck(path: Path, top: float, probes: int) -> Deck:
    """The pulse's spectrum peaks at half of `top`, in hertz, and is down to a tenth at `top`."""
    mesh, omega, period = read_mesh(path), math.pi * top, 2 / top
    delay, ringing = 2 * period, 12 * period
    return {
        "problem": {"boundary": "hard", "wave_speed": SPEED},
        "obstacle": {"shape": "mesh", "file": str(path), "scale": MILLIMETRE},
        "incident": {"type": "point", "center": left_ear(mesh) + (0, GAP, 0), "omega": omega,
                     "width": 2 * math.sqrt(math.log(10)) / omega, "delay": delay},
        "space": {"method": "galerkin", "panels": len(mesh.triangles), "solver": "compressed"},
        "time": {"final": delay + PROBE_DISTANCE / SPEED + ringing, "steps": 400,
                 "scheme": "spectral", "tolerance": 1e-3},
        "probes": {"point": PROBE_DISTANCE * directions(probes)},
    }


def reciprocity_error(bench: Bench, measured: Measurement, deck: Deck) -> float:
    """A second run has the source at the probe in front of the face, and a probe at the ear."""
    probes = deck["probes"]["point"]
    front = probes[:, 0].argmax()
    swap = {"incident.center": probes[front], "probes.point": [deck["incident"]["center"]]}
    back = bench.once(decks.changed(deck, swap), 2).run.total[:, 0]
    return float(np.abs(measured.run.total[:, front] - back).max() / np.abs(back).max())


def transfer(measured: Measurement, deck: Deck, omega: float) -> Any:
    """The total field at the probes, of a source of unit amplitude at this frequency."""
    signal = Burst(deck["incident"], SPEED).spectrum(np.array([1j * omega]))
    return transform(measured.run.time, measured.run.total, omega) / signal


def refined_about(point: Reals, mesh: numcalc.Mesh) -> numcalc.Mesh:
    """The same surface, with the triangles within each of REFINED_RADII cut into four."""
    corners = mesh.vertices[mesh.triangles]
    for radius in REFINED_RADII:
        near = np.linalg.norm(corners.mean(axis=1) - point, axis=1) < radius
        middles = (corners[near] + np.roll(corners[near], -1, axis=1)) / 2
        tips = np.stack([corners[near], middles, np.roll(middles, 1, axis=1)], axis=2)
        corners = np.concatenate([corners[~near], middles, tips.reshape(-1, 3, 3)])
    vertices, indices = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    return numcalc.Mesh(vertices, indices.reshape(-1, 3))


def beside_numcalc(program: Path, measured: Measurement, deck: Deck, top: float) -> Figures:
    """The pinna resonates near the top, where finer triangles show whose the difference is."""
    mesh = read_mesh(Path(deck["obstacle"]["file"]))
    finer = refined_about(deck["incident"]["center"], mesh)
    for hertz, given, name in (top / 4, mesh, ""), (top, mesh, ""), (top, finer, ", finer ear"):
        omega, label = 2 * math.pi * hertz, f"NumCalc at {hertz:g} Hz{name}"
        answer = numcalc.solve(program, deck, given, deck["probes"]["point"], omega / SPEED)
        yield Figure(f"{label}: on one core, s", answer.seconds)
        yield Figure(f"{label}: relative difference",
                     relative_error(transfer(measured, deck, omega), answer.total))


def head(bench: Bench) -> Figures:
    """The rigid --head with a source at its left ear, to 8 kHz, at 1000 probes, on two ranks."""
    if not bench.given.head or not bench.first:
        return
    top = bench.size(8000)
    deck = head_deck(bench.given.head, top, bench.size(1000))
    measured = bench.once(deck, 2)
    report = measured.run.report
    yield Figure(f"the run with {measured.solves} solves on {report['rows']} triangles, s",
                 measured.seconds, most=600)
    yield Figure("a rank's peak, MB", measured.megabytes)
    yield Figure("warnings", len(measured.run.warnings))
    yield Figure("error estimate over the reference level",
                 report["error_estimate"] / report["reference_level"])
    yield Figure("reciprocity: largest difference over the signal's peak",
                 reciprocity_error(bench, measured, deck))
    if bench.given.numcalc:
        yield from beside_numcalc(bench.given.numcalc, measured, deck, top)
