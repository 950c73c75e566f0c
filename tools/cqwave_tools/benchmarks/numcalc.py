"""Has NumCalc, the boundary element program of Mesh2HRTF, solve a deck's scene at one frequency.

It is a peer to measure against, by its multilevel fast multipole method with its default settings.
"""
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import decks, launch
from ..decks import Deck, Reals, Section
from ..harmonics import Complexes
from .rounds import MeteredLauncher

SPEED, DENSITY = 343.0, 1.2  # only the wavenumber matters, and NumCalc expects air
MULTILEVEL = 4


@dataclass
class Mesh:
    vertices: Reals
    triangles: Any  # three indices each, anticlockwise as seen from the fluid


@dataclass
class Answer:
    total: Complexes  # at the probes, for a wave of unit amplitude that goes as exp(i omega t)
    seconds: float
    megabytes: float


def ball_mesh(result: launch.Result) -> Mesh:
    """The triangles of a run on a ball about the origin, merged and turned outwards."""
    vertices, merged = np.unique(result["geometry/vertices"], axis=0, return_inverse=True)
    triangles = merged.ravel()[result["geometry/panels"]]
    inward = np.linalg.det(vertices[triangles]) < 0
    triangles[inward] = triangles[inward, ::-1]
    return Mesh(vertices, triangles)


def incident(wave: Section, wavenumber: float, probes: Reals) -> Any:
    """What an answer's total field holds beside the scattered one."""
    if wave["type"] == "plane":
        return np.exp(-1j * wavenumber * probes @ heading(wave))
    distances = np.linalg.norm(probes - decks.numbers(wave["center"]), axis=1)
    return np.exp(-1j * wavenumber * distances) / (4 * np.pi * distances)


def heading(wave: Section) -> Any:
    direction = decks.numbers(wave["direction"])
    return direction / np.linalg.norm(direction)


def words(*values: Any) -> str:
    return " ".join(map(str, values))


def numbered(rows: list[str]) -> str:
    return "".join([f"{len(rows)}\n", *(f"{index} {row}\n" for index, row in enumerate(rows))])


def input_files(deck: Deck, mesh: Mesh, probes: Reals, frequency: float) -> dict[str, str]:
    """NumCalc evaluates at the corners of a second mesh, so the probes are strung into one."""
    strip = len(mesh.vertices) + np.arange(len(probes) - 2)[:, None] + np.arange(3)
    nodes = [words(*point) for point in np.vstack([mesh.vertices, probes])]
    elements = [*(words(*corners, 0, 0, 0) for corners in mesh.triangles),
                *(words(*corners, 2, 0, 1) for corners in strip)]
    wave = deck["incident"]
    plane = wave["type"] == "plane"
    vanishing = {"soft": "PRES", "hard": "VELO"}[deck["problem"]["boundary"]]
    lines = [
        "Mesh2HRTF 1.0.0", "Benchmark", "0 0 0 0 7 0",
        "1 1 1 0 1 0 0", "0 2", "0 0 0", words(1, frequency, 0),  # one step along a ramp to it
        words(2, len(elements), len(nodes), 0, 0, 2, 1, MULTILEVEL, 0),
        words(int(plane), int(not plane), 0, 0, 0, 0, 0), "0 0 0 0",
        words(SPEED, DENSITY, 1, 0, 0, 0, 0),
        "NODES", "nodes.txt", "ELEMENTS", "elements.txt",
        "BOUNDARY", f"ELEM 0 TO {len(mesh.triangles) - 1} {vanishing} 0 -1 0 -1", "RETU",
        "PLANE WAVES" if plane else "POINT SOURCES",
        words(1, *(heading(wave) if plane else decks.numbers(wave["center"])), 1, -1, 0, -1),
        "POST PROCESS", "END", "",
    ]
    return {"NC.inp": "\n".join(lines), "nodes.txt": numbered(nodes),
            "elements.txt": numbered(elements)}


def solve(program: Path, deck: Deck, mesh: Mesh, probes: Reals, wavenumber: float) -> Answer:
    """For a deck with one wall, soft or hard, and one wave; there must be three probes or more."""
    frequency = SPEED * wavenumber / (2 * math.pi)
    with tempfile.TemporaryDirectory(prefix="cqwave-numcalc-") as scratch:
        launcher = MeteredLauncher(Path(scratch), program)
        for name, text in input_files(deck, mesh, probes, frequency).items():
            (launcher.directory / name).write_text(text)
        outcome = launcher()
        printed = outcome.stdout + outcome.stderr
        table = launcher.directory / "be.out/be.1/pEvalGrid"
        if outcome.status != 0 or not table.exists() or "Maximum number of iterations" in printed:
            raise RuntimeError(f"NumCalc gave no answer; status {outcome.status}:\n{printed}")
        _, real, imaginary = np.loadtxt(table, skiprows=3, unpack=True)
        # Its waves go as exp(-i omega t).
        return Answer(real - 1j * imaginary, outcome.seconds, launcher.megabytes())
