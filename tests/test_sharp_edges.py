"""Refinement towards sharp edges and rims in 3D, from deck to result.

data/plate.csv holds the field of the hard unit disc, from a basis with the rim's singularity.
"""
import numpy as np
import pytest
from scipy.spatial import Delaunay

from cases import difference, table

RIM = 48  # edges


def disc(path, rings):
    """With the unit disc's area, and so many even rings of triangles: one makes a fan."""
    radius = np.sqrt(2 * np.pi / RIM / np.sin(2 * np.pi / RIM))
    places = [0j]
    for ring in range(1, rings + 1):
        count = RIM * ring // rings
        places += list(radius * ring / rings * np.exp(2j * np.pi * np.arange(count) / count))
    points = np.column_stack([np.real(places), np.imag(places)])
    lines = [f"v {x} {y} 0" for x, y in points]
    lines += [f"f {a} {b} {c}" for a, b, c in Delaunay(points).simplices + 1]
    path.write_text("\n".join(lines))
    return path


def lit(mesh, panels, boundary="hard", **time):
    return {
        "obstacle.plate": {"shape": "mesh", "file": str(mesh), "boundary": boundary},
        "incident": {"type": "plane", "direction": (0, 0, -1), "omega": 3, "width": 0.7,
                     "delay": 4},
        "space": {"panels": panels, "solver": "compressed"},
        "time": {"final": 10, "steps": 64, "scheme": "spectral", "tolerance": 1e-3, **time},
        "probes": {"point": [(0, 0, 1), (0.5, 0.2, -0.6), (1.5, 0, 0.8), (0, 0, -2)]},
    }


def test_a_graded_disc_has_a_third_of_the_error_and_knows_it(cqwave, tmp_path):
    even = cqwave.run(lit(disc(tmp_path / "rings.obj", 12), 1))
    graded = cqwave.run(lit(disc(tmp_path / "fan.obj", 1), even.report["rows"]))
    assert graded.report["rows"] == pytest.approx(even.report["rows"], rel=0.02)
    error = difference(graded.scattered, table("plate"))
    assert error < difference(even.scattered, table("plate")) / 3
    assert error / 3 < graded.report["error_estimate"] < 10 * error


def test_a_probe_beside_a_layered_rim_gets_no_false_warning(cqwave, tmp_path):
    (tmp_path / "square.obj").write_text("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4")
    deck = lit(tmp_path / "square.obj", 1200, tolerance=1e-2, final=7)
    run = cqwave.run(deck | {"probes": {"point": (0.99, 0.1, 0.01)}})
    assert not run.warnings


@pytest.mark.parametrize("boundary", ["soft", "hard"])
def test_a_modified_scheme_dies_away_on_layers(cqwave, tmp_path, boundary):
    mesh = tmp_path / "square.obj"
    mesh.write_text("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n")
    deck = lit(mesh, 200, boundary, final=24, steps=120, scheme="bdf2", modified="true")
    run = cqwave.run(deck, {"space.solver": "dense"})
    assert np.abs(run.scattered[-20:]).max() < 1e-3 * np.abs(run.scattered).max()
    corners = run["geometry/vertices"][run["geometry/panels"]]
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    assert (sides.max(axis=1) / sides.min(axis=1)).max() > 8
