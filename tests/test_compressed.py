"""Compressed runs against dense ones, through the whole flow."""
import json

import numpy as np
import pytest

from cases import DATA, case, difference, galerkin, point_source, small_ball, spectral
from cqwave_tools import decks
from cqwave_tools.sweep import command as sweep

COMPRESSED, DENSE = {"space.solver": "compressed"}, {"space.solver": "dense"}
HARD = {"problem.boundary": "hard"}
DISK = case("disk", {**galerkin(200), **spectral(1e-5, 48), "incident.omega": 1, **HARD})
# The signal has a mean, so the pressure grows, and the matrix is nearly singular.
ROOM = small_ball({
    **galerkin(320), **spectral(1e-3, 24), **HARD, **point_source((0.3, 0, 0)),
    "problem.side": "interior", "incident.omega": 0.3, "time.final": 11,
    "obstacle.ball": None, "obstacle.box.shape": "mesh", "obstacle.box.scale": (4, 1, 1),
    "obstacle.box.file": DATA / "format-3/duct.obj", "probes.point": [(-1, 0, 0)],
})


@pytest.fixture(scope="module")
def dense_disk(new_cqwave):
    return new_cqwave().run(DISK, DENSE)


@pytest.mark.parametrize("ranks, group_size", [
    (1, 1), pytest.param(2, 2, marks=pytest.mark.sanitize), (3, 1), (4, 2),
])
def test_any_groups_stay_within_the_tolerance(cqwave, dense_disk, ranks, group_size):
    run = cqwave.run(DISK, {**COMPRESSED, "parallel.group_size": group_size}, ranks=ranks)
    assert run.report["group_size"] == group_size
    assert difference(run.scattered, dense_disk.scattered) < 1e-5


@pytest.mark.sanitize
def test_a_member_may_hold_no_block(cqwave):
    deck = small_ball({**galerkin(20), **spectral(1e-3, 24), **HARD})
    shared = cqwave.run(deck, {**COMPRESSED, "parallel.group_size": 3}, ranks=3)
    assert shared.report["reach"] > 0
    assert difference(shared.scattered, cqwave.run(deck, DENSE).scattered) < 1e-3


def test_a_room_s_growing_pressure_keeps_the_tolerance(cqwave):
    dense, compressed = cqwave.run(ROOM, DENSE), cqwave.run(ROOM, COMPRESSED)
    level = compressed.report["reference_level"]
    assert np.abs(dense.scattered).max() > 5 * level
    assert difference(compressed.scattered, dense.scattered) < 1e-3 * level


def test_a_ringing_pipe_gives_up_single_precision(cqwave, tmp_path):
    """Its matrix cancels the solution to a part in thousands."""
    rings, mesh = 41, tmp_path / "pipe.obj"
    corners = [(0.02, 0), (0, 0.02), (-0.02, 0), (0, -0.02)]
    mesh.write_text(
        "".join(f"v {x} {y} {ring / 20}\n" for ring in range(rings) for x, y in corners)
        + "".join(f"f {4 * ring + i + 1} {4 * ring + (i + 1) % 4 + 1} "
                  f"{4 * ring + (i + 1) % 4 + 5} {4 * ring + i + 5}\n"
                  for ring in range(rings - 1) for i in range(4))
        + "f 4 3 2 1\n")
    deck = small_ball({
        **galerkin(1), **spectral(1e-4, 48), **HARD, "time.final": 24, "obstacle.ball": None,
        "obstacle.pipe.shape": "mesh", "obstacle.pipe.file": mesh, "probes.point": [(0, 0, 0.1)],
    })
    compressed = cqwave.run(deck, COMPRESSED, ranks=2)
    assert compressed.report["reach"] == 0
    assert difference(compressed.scattered, cqwave.run(deck, DENSE).scattered) < 1e-4


def test_a_bubble_keeps_the_tolerance(tmp_path):
    """A case of the sweep: half a disk of air on the ground, with a source beside it."""
    log = tmp_path / "log"
    sweep.main(["--only", "1000064", "--set", "space.solver=compressed", "--log", str(log)])
    record = json.loads(log.read_text())
    assert "bubble" in record["description"]
    assert record["error"] < min(record["estimate"], record["tolerance"] * record["level"])


def test_a_run_that_needs_exact_entries_stays_dense_for_longer(cqwave):
    def solver(settings):
        deck = cqwave.deck_file(decks.changed(ROOM, {"space.panels": 2200, **settings}))
        return json.loads(cqwave("check", deck, "--json").stdout)["solver"]

    assert solver({"time.tolerance": 1e-6}) == "dense"
    assert solver({"problem.boundary": "soft"}) == "compressed"


def test_a_snapshot_of_several_bands_agrees_with_probes(cqwave):
    """Probes so few are summed plainly."""
    pixels = [(row, column) for row in (0, 100, 299, 300, 599) for column in (3, 500)]
    deck = decks.changed(DISK, {
        **COMPRESSED, "space.panels": 32, "time.tolerance": 1e-3, "time.steps": 24,
        "snapshots.box": (-3, 3, 1.5, 4.5), "snapshots.resolution": (601, 601),
        "snapshots.times": 5,
        "probes.point": [(-3 + column / 100, 1.5 + row / 200) for row, column in pixels],
    })
    run = cqwave.run(deck, ranks=2)
    frame = run["snapshots/scattered/0"]
    assert difference(frame[tuple(zip(*pixels))], run.scattered[12]) < 1e-3
