"""Refinement that is graded towards edges and rims, against uniform refinement."""
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..decks import Deck, Reals
from .figures import Figure, Figures
from .rounds import Bench, Measurement

REFERENCE_ORDER = 3  # in the grid's spacing, when its lines crowd enough


@dataclass(frozen=True)
class Body:
    """Each of its square faces is a grid of `cells` by `cells`, cut into triangles."""

    name: str
    wall: str
    cells: int  # of the uniform grid with about 5000 unknowns
    reference_cells: tuple[int, int]
    crowding: float  # the power of the reference's grid lines, as the edge's singularity asks
    tolerance: float  # a finer one would give a hard wall exact entries, which take minutes

    def faces(self) -> list[Reals]:
        """The middle and two half sides of each."""
        if self.name == "plate":
            return [np.diag([0.0, 1, 1])[:, [1, 2, 0]]]
        return [np.roll(np.diag([side, side, 0.5]), axis, axis=1)
                for axis in range(3) for side in (-0.5, 0.5)]

    def mesh(self, cells: int, power: float = 1) -> str:
        """As an OBJ file."""
        even = np.linspace(-1, 1, cells + 1)
        lines = np.sign(even) * (1 - (1 - abs(even)) ** power)
        numbers: dict[tuple[float, ...], int] = {}
        quadrangles = []
        for face, i, j in itertools.product(self.faces(), range(cells), range(cells)):
            weights = [(1, lines[i + a], lines[j + b]) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
            corners = np.round(weights @ face, 12)
            quadrangles.append([numbers.setdefault(tuple(x), len(numbers) + 1) for x in corners])
        rows: list[tuple[Any, ...]] = [("v", *vertex) for vertex in numbers]
        rows += [("f", *quadrangle) for quadrangle in quadrangles]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)

    def triangles(self, cells: int) -> int:
        return 2 * len(self.faces()) * cells**2


BODIES = (
    Body("cube", "soft", 20, (16, 24), 2.5, 1e-5),
    Body("cube", "hard", 29, (20, 30), 2.5, 4e-5),
    Body("plate", "soft", 50, (36, 54), 3.2, 1e-5),
    Body("plate", "hard", 72, (44, 66), 3.2, 1e-4),
)


def solve(bench: Bench, body: Body, mesh: str, triangles: int) -> Measurement:
    path = bench.launcher.new_path(".obj")
    path.write_text(mesh, encoding="utf-8")
    deck: Deck = {
        "obstacle": {"shape": "mesh", "file": path.name, "boundary": body.wall},
        "incident": {"type": "plane", "direction": (0.36, 0.48, -0.8), "omega": 2, "width": 0.7,
                     "delay": 4.5},
        "space": {"panels": triangles, "solver": "compressed"},
        "time": {"final": 9, "steps": 64, "scheme": "spectral",
                 "tolerance": 1e-3 if bench.quick else body.tolerance},
        "probes": {"point": [(0, 0, 1.2), (0.5, 0.2, -1), (1.5, 0, 0.8), (0, 0, -2)]},
    }
    return bench.once(deck, 2)


def reference(bench: Bench, body: Body, shrink: int) -> tuple[Reals, float]:
    """Extrapolated from two grids that owe nothing to the program's grading, and by how much."""
    few, many = (cells // shrink for cells in body.reference_cells)
    coarse, fine = (solve(bench, body, body.mesh(n, body.crowding), body.triangles(n)).run.scattered
                    for n in (few, many))
    step = (fine - coarse) / ((many / few) ** REFERENCE_ORDER - 1)
    return fine + step, float(np.abs(step).max())


def edges(bench: Bench) -> Figures:
    """A cube and a plate with 5000 unknowns, graded from their corners or uniform, on two ranks."""
    if not bench.first:
        return
    shrink = 4 if bench.quick else 1
    for body in BODIES:
        name, cells = f"{body.wall} {body.name}", body.cells // shrink
        expected, step = reference(bench, body, shrink)
        yield Figure(f"{name}: the reference's extrapolation", step)
        errors = {}
        for kind, mesh in ("uniform", body.mesh(cells)), ("graded", body.mesh(1)):
            measured = solve(bench, body, mesh, body.triangles(cells))
            errors[kind] = float(np.abs(measured.run.scattered - expected).max())
            yield Figure(f"{name}, {kind}: unknowns", int(measured.run.report["unknowns"]))
            yield Figure(f"{name}, {kind}: s", measured.seconds)
            yield Figure(f"{name}, {kind}: error", errors[kind])
        yield Figure(f"{name}: graded over uniform error", errors["graded"] / errors["uniform"],
                     most=1 / 3)
