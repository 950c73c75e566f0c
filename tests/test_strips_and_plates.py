"""Walls that are narrower or thinner than their panels scatter, and their errors are estimated."""
import itertools

import numpy as np
import pytest

from cqwave_tools import decks
from test_solid import meshed, saved

HARD = {"problem.boundary": "hard"}
LINED = {"problem.boundary": "impedance", "problem.impedance": 2}


def lit(tmp_path, text, dimension, settings):
    """The mesh lies about the origin, between the source and the first probe."""
    def point(x, height):
        return (x, 0.1, height) if dimension == 3 else (x, height)

    return meshed(saved(tmp_path / "wall.obj", text), {
        "incident": None, "incident.type": "point", "incident.center": point(0.2, 2.5),
        "incident.omega": 1.5, "incident.width": 1, "incident.delay": 4,
        "probes.point": [point(0, -1.5), point(0.3, 1.5)], "time.final": 9, "time.steps": 32,
        "time.scheme": "spectral", "time.tolerance": 1e-3 if dimension == 3 else 1e-5, **settings,
    })


def sheet(xs, ys):
    vertices = "".join(f"v {x} {y} 0\n" for x in xs for y in ys)
    n = len(ys)
    firsts = [1 + n * i + j for i in range(len(xs) - 1) for j in range(n - 1)]
    return vertices + "".join(f"f {k} {k + n} {k + n + 1} {k + 1}\n" for k in firsts)


def graded(cells, half_width=1):
    return -half_width * np.cos(np.pi * np.arange(cells + 1) / cells)


def assert_estimated(run, reference, most):
    error = np.abs(run.scattered - reference.scattered).max()
    assert 0.7 * error < run.report["error_estimate"] < most * error
    return error / np.abs(reference.scattered).max()


def test_a_strip_one_element_wide_scatters(cqwave, tmp_path):
    coarse, fine = (
        cqwave.run(lit(tmp_path, text, 3, {**HARD, "space.panels": 1}))
        for text in (sheet(np.linspace(-1, 1, 6), [-0.2, 0.2]), sheet(graded(10), graded(8, 0.2))))
    assert assert_estimated(coarse, fine, 5) < 0.5


def test_a_hard_segment_between_soft_ones_is_hard(cqwave, tmp_path):
    text = ("v -1 0 0\nv -0.4 0 0\nv 0.4 0 0\nv 1 0 0\nv 0 -1 0\n"
            "g rest\nl 3 4 5 1 2\ng tile\nl 2 3\n")
    soft = lit(tmp_path, text, 2, {"problem.boundary": "soft", "space.panels": 60})
    tiled = decks.changed(soft, {"patch.tile.group": "tile", "patch.tile.boundary": "hard"})
    coarse, fine = cqwave.run(tiled, {"space.panels": 5}), cqwave.run(tiled)
    effect = np.abs(fine.scattered - cqwave.run(soft).scattered).max()
    assert np.abs(coarse.scattered - fine.scattered).max() < 0.5 * effect


@pytest.mark.parametrize("wall", [HARD, LINED], ids=["hard", "lined"])
def test_a_thin_plate_has_its_error_from_a_screen_estimated(cqwave, tmp_path, wall):
    corners = itertools.product((-1, 1), (-1, 1), (-5e-4, 5e-4))
    plate = "".join(f"v {x} {y} {z}\n" for x, y, z in corners)
    plate += "f 1 2 4 3\nf 5 6 8 7\nf 1 2 6 5\nf 3 4 8 7\nf 1 3 7 5\nf 2 4 8 6\n"
    run = cqwave.run(lit(tmp_path, plate, 3, {**wall, "space.panels": 120}))
    screen = lit(tmp_path, sheet(graded(10), graded(10)), 3, {**wall, "space.panels": 200})
    assert_estimated(run, cqwave.run(screen), 5)


@pytest.mark.parametrize("wall, outline", [
    (HARD, "v -1 0 0\nv 1 0 0\nv 1 0.001 0\nv -1 0.001 0\nl 1 2 3 4 1\n"),
    (LINED, "v -1 0 0\nv 1 -0.02 0\nv 1 0.02 0\nl 1 2 3 1\n"),
], ids=["rectangle", "blade"])
def test_a_thin_polygon_has_its_error_estimated(cqwave, tmp_path, outline, wall):
    deck = lit(tmp_path, outline, 2, wall)
    coarse, fine = (cqwave.run(deck, {"space.panels": panels}) for panels in (20, 56))
    assert_estimated(coarse, fine, 30)
