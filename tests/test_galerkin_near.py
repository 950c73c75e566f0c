"""Point sources beside soft walls, by the Galerkin method.

Errors are relative to the incident peak at the probes, since that on the wall has no bound.
"""
import itertools

import numpy as np
import pytest

from cases import orders
from cqwave_tools import exact, launch
from test_solid import CUBE, PLATE, saved

BURST = {"omega": 1, "width": 2, "delay": 7.5}
ASKEW = np.array([0.6, 0.37, 0.45])
SQUARE = {"shape": "polygon", "vertex": [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]}
SCREEN = {"shape": "path", "line": (0, -1, 0, 1)}


def deck(obstacle, sources, probe, panels, side="exterior"):
    """A slow burst, which needs few frequencies."""
    return {
        "problem": {"side": side},
        "obstacle": obstacle,
        **{f"incident.source{i}": {"type": "point", "center": tuple(source), **BURST}
           for i, source in enumerate(sources)},
        "space": {"method": "galerkin", **({"panels": panels} if panels else {})},
        "time": {"final": 12, "steps": 24, "scheme": "spectral",
                 "tolerance": 1e-7 if len(probe) == 2 else 1e-4},
        "probes": {"point": [tuple(probe)]},
    }


def relative(run, difference):
    return np.abs(difference).max() / np.abs(run.incident).max()


def round_error(cqwave, gaps, probe, panels):
    """Against the series, with source and probe swapped so that it converges quickly."""
    dimension, inside = len(probe), np.linalg.norm(probe) < 1
    side = "interior" if inside else "exterior"
    body = {"shape": "circle" if dimension == 2 else "sphere", "radius": 1}
    ways = [np.roll(ASKEW, i)[:dimension] for i in range(len(gaps))]
    sources = [way / np.linalg.norm(way) * (1 - gap if inside else 1 + gap)
               for way, gap in zip(ways, gaps)]
    run = cqwave.run(deck(body, sources, probe, panels, side))
    series = sum(exact.scattered(deck(body, [probe], source, panels, side)) for source in sources)
    return relative(run, run.scattered - series), run


def box_error(cqwave, box, source, probe, panels):
    """In the unit square or cube, against the images in its walls."""
    problem = deck(box, [source], probe, panels, "interior")
    run = cqwave.run(problem)
    last_heard = 14  # reflections: the farthest images are silent until the final time
    cells = np.array(list(itertools.product(range(-last_heard, last_heard + 1), repeat=len(probe))))
    signs = np.where(cells % 2, -1, 1)
    distances = np.linalg.norm(cells + signs * source - probe, axis=1)
    heard = distances < last_heard
    points = np.add(source, np.outer(distances[heard], np.eye(len(probe))[0]))
    total = exact.incident(problem, points) @ signs.prod(axis=1)[heard]
    return relative(run, run.total[:, 0] - total)


def test_several_sources_in_a_round_room(cqwave):
    assert round_error(cqwave, [1e-2, 1e-5, 1e-9], (0.2, -0.3), 128)[0] < (2 * np.pi / 128) ** 3


@pytest.mark.parametrize("gaps, probe", [([0.02, 1e-9], (2, 0.3, 1)), ([1e-3], (0.2, -0.3, 0))])
def test_a_ball(cqwave, gaps, probe):
    assert round_error(cqwave, gaps, probe, 320)[0] < 2e-3  # as in a plane wave


@pytest.mark.parametrize("source", [(0.49, 0.499), (0.5 - 1e-4, 0.1)])
def test_a_square_room_matches_its_images(cqwave, source):
    assert box_error(cqwave, SQUARE, source, (0, 0.1), 128) < (4 / 128) ** 3


def test_a_cubic_room_matches_its_images(cqwave, tmp_path):
    cube = {"shape": "mesh", "file": str(saved(tmp_path / "cube.obj", CUBE))}
    assert box_error(cqwave, cube, (0.47, 0.1, 0.2), (0, 0.1, -0.1), 400) < 2e-3


def test_the_order_holds_beside_a_tip(cqwave):
    runs = [cqwave.run(deck(SCREEN, [(1e-4, 1)], (2, 1), m)) for m in (64, 128, 256)]
    changes = [relative(b, a.scattered - b.scattered) for a, b in zip(runs, runs[1:])]
    assert changes[1] < (2 / 128) ** 3
    assert orders(changes)[0] > 2.5


@pytest.mark.parametrize("source", [(2 / 3, 1 / 3, 1e-9), (0.5, 0.5, -1e-9), (0.31, 0.77, 1e-9)])
def test_a_mesh_left_as_it_is_silences_a_source_on_it(cqwave, tmp_path, source):
    """The total field vanishes with the gap, also over a triangle's centre or edge."""
    plate = {"shape": "mesh", "file": str(saved(tmp_path / "plate.obj", PLATE))}
    run = cqwave.run(deck(plate, [source], (0, 0, 2), 2))
    assert relative(run, run.total) < 2e-3


@pytest.mark.parametrize("body, source, probe", [
    (SQUARE, (0.5 + 1e-6, 0.2), (2, 1)),
    ({"shape": "sphere", "radius": 1}, (0, 0.6, 0.81), (2, 1, 0)),
])
def test_eval_rebuilds_graded_panels(cqwave, tmp_path, body, source, probe):
    run = cqwave.run(deck(body, [source], probe, 80), {"output.density": True})
    receivers = cqwave.deck_file({"probes": {"point": [probe]}})
    assert cqwave("eval", run.path, receivers, "-o", "again.h5").status == 0
    again = launch.Result(tmp_path / "again.h5")
    assert relative(run, again.scattered - run.scattered) < 1e-12
