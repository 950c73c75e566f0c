"""Far fields, snapshots, and new receivers from stored densities."""
import numpy as np
import pytest

from cases import case, difference, in_units, orders, sizes, small_ball, small_disk, spectral
from cqwave_tools import decks, exact, launch

PANELS = {"space.method": "galerkin", "space.panels": 96, "time.tolerance": 1e-5}
MOVED = {"obstacle.disk.center": (0.2, -0.1)}
GRID = {
    "snapshots.box": (-2.9, 3, -2, 2.5), "snapshots.resolution": (13, 10),
    "snapshots.times": (5, 0, 3.75, 10),
}


def snapshots(run, field="scattered"):
    """Times by the grid's points in the fluid."""
    in_fluid = run["snapshots/in_fluid"] == 1
    count = len(run["snapshots/times"])
    return np.array([run[f"snapshots/{field}/{index}"][in_fluid] for index in range(count)])


def fluid_points(run):
    dimension = run["probes/points"].shape[1]
    return run["snapshots/points"][run["snapshots/in_fluid"] == 1][:, :dimension]


@pytest.mark.parametrize("deck, bound", [
    pytest.param(small_disk({**MOVED, **spectral(1e-8)}), 1e-8, id="disk"),
    pytest.param(in_units(small_disk(spectral(1e-8)), 4, 343), 2e-8, id="disk in air"),
    pytest.param(small_disk({**spectral(1e-8), "problem.boundary": "hard"}), 1e-8, id="hard"),
    pytest.param(case("disk", {**MOVED, "time.steps": 1024}), 3e-4, id="modified bdf2"),
    pytest.param(small_disk({"time.modified": False, "time.steps": 4096}), 3e-4, id="bdf2"),
    pytest.param(small_disk({"time.modified": False, "time.scheme": "radau3"}), 1e-5, id="radau3"),
    pytest.param(case("disk", {**MOVED, **spectral(1e-5), **PANELS}), 2e-3, id="galerkin"),
    pytest.param(
        small_ball({**spectral(1e-6), "obstacle.ball.center": (0.1, 0.2, 0.3)}), 1e-5, id="ball"),
    pytest.param(
        small_ball({**spectral(1e-3), "space.method": "galerkin", "space.panels": 320}), 4e-2,
        id="ball of triangles"),
])
def test_far_field_matches_the_series(cqwave, deck, bound):
    run = cqwave.run(deck, {"farfield.count": 5})
    expected = exact.far_field(deck, run["farfield/directions"])
    assert np.abs(expected).max() > 0.3
    assert difference(run["farfield/pattern"], expected) < bound


def test_ever_more_distant_probes_approach_the_far_field(cqwave):
    radii, steps_a_unit, direction = [10, 20, 40], 10, np.array([0.6, 0.8])
    deck = case("ellipses", {
        **sizes(160, 80, 0.7), **spectral(1e-6, 50 * steps_a_unit), "time.final": 50,
        "incident.omega": 1, "obstacle.left.center": (-0.5, 0), "obstacle.right.center": (0.6, 0),
        "probes.point": np.outer(radii, direction), "farfield.direction": 5 * direction,
    })
    run, window = cqwave.run(deck), 10 * steps_a_unit
    pattern = run["farfield/pattern"][:window, 0]
    gaps = [
        difference(np.sqrt(r) * signal[r * steps_a_unit:][:window], pattern)
        for r, signal in zip(radii, run.scattered.T)
    ]
    assert orders(gaps) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("deck, ranks, bound", [
    pytest.param(
        small_disk({**GRID, **spectral(1e-8), "snapshots.times": (4.321, 0.01, 9.99)}), 3, 2e-8,
        id="between steps", marks=pytest.mark.sanitize),
    pytest.param(
        case("interior", {
            **GRID, **spectral(1e-5, 128), **sizes(200, 100, 1.2), "time.final": 2.5,
            "snapshots.box": (-1.1, 1.1, -1.1, 1.1), "snapshots.times": (1, 2.5),
        }), 1, 1e-5, id="interior"),
    pytest.param(
        small_ball({
            **GRID, **spectral(1e-6), "snapshots.plane": "y 0.3", "snapshots.times": (6.5, 8),
        }), 2, 1e-4, id="ball"),
    pytest.param(
        small_disk({**GRID, "time.scheme": "radau3", "snapshots.times": (4.321, 6.01)}), 1, 1e-4,
        id="radau3 between steps"),
])
def test_snapshots_match_the_series(cqwave, deck, ranks, bound):
    run = cqwave.run(deck, ranks=ranks)
    outside = np.linalg.norm(run["snapshots/points"], axis=2) > 1
    assert np.array_equal(run["snapshots/in_fluid"], outside != ("problem" in deck))
    assert not run["snapshots/total/0"][run["snapshots/in_fluid"] == 0].any()
    expected = exact.scattered(deck, fluid_points(run)[::3], run["snapshots/times"])
    assert difference(snapshots(run)[:, ::3], expected) < bound


@pytest.mark.parametrize("settings", [
    {}, {"time.scheme": "trapezoidal", "time.modified": False}, {"time.scheme": "radau2"},
    {"time.frequencies": "all"}, {"problem.boundary": "hard"}, PANELS,
    {"time.algorithm": "marching", "time.modified": False},
], ids=["bdf2", "trapezoidal", "radau2", "all", "hard", "galerkin", "marching"])
def test_snapshots_are_what_probes_would_hear(cqwave, settings):
    deck = case("disk", {**sizes(96, 48, 0.8), **GRID, "time.steps": 128, **settings})
    x, y = np.meshgrid(np.linspace(-2.9, 3, 13), np.linspace(-2, 2.5, 10))
    points = np.column_stack([x.ravel(), y.ravel()])[np.hypot(x, y).ravel() > 1]
    run = cqwave.run(decks.changed(deck, {"probes.point": points}))
    assert np.allclose(fluid_points(run), points, rtol=0, atol=1e-14)
    steps = np.rint(run["snapshots/times"] / run.time[1]).astype(int)
    for field in ("scattered", "incident", "total"):
        assert difference(snapshots(run, field), run[f"probes/{field}"][steps]) < 1e-6


NEW_RECEIVERS = {
    "probes": {"point": [(0.3, 1.7), (-4, 0.1), (0, -1.05)]},
    "snapshots": {"box": (-2, 2, -2, 2), "resolution": 8, "times": (4, 6)},
}


def evaluate(cqwave, stored, receivers, ranks=1):
    path = cqwave.new_path(".h5")
    outcome = cqwave("eval", stored.path, cqwave.deck_file(receivers), "-o", path, ranks=ranks)
    return launch.Run(path=path, **vars(outcome))


@pytest.mark.parametrize("deck, ranks", [
    pytest.param(case("disk-auto", spectral(1e-7)), (2, 3), id="chosen sizes",
                 marks=pytest.mark.sanitize),
    pytest.param(small_disk({"time.scheme": "radau2", "problem.boundary": "hard"}), (1, 2),
                 id="radau2"),
    pytest.param(small_disk({"time.frequencies": "all", "time.modified": False}), (1, 1), id="all"),
    pytest.param(case("disk", {**PANELS, "parallel.group_size": 2}), (2, 1), id="galerkin"),
    pytest.param(
        small_disk({"time.algorithm": "marching", "time.modified": False, "time.steps": 64}),
        (2, 1), id="marching"),
])
def test_eval_matches_a_fresh_run(cqwave, deck, ranks):
    stored = cqwave.run(deck, {"output.density": True}, ranks=ranks[0])
    later = evaluate(cqwave, stored, NEW_RECEIVERS, ranks[1])
    assert later.status == 0, later.stderr
    assert later.report["seconds_solve"] == 0
    fresh = cqwave.run(decks.parse(stored.resolved_deck) | NEW_RECEIVERS)
    for name in ("probes/scattered", "probes/incident"):
        assert difference(later[name], fresh[name]) < 1e-7
    assert difference(snapshots(later, "total"), snapshots(fresh, "total")) < 1e-7


def test_eval_gives_a_far_field_up_to_the_final_time(cqwave):
    deck = small_disk({**spectral(1e-8), "time.final": 4, "output.density": True})
    later = evaluate(cqwave, cqwave.run(deck), {"farfield": {"count": 3}})
    expected = exact.far_field(deck, later["farfield/directions"])
    assert difference(later["farfield/pattern"], expected) < 1e-8


@pytest.mark.parametrize("settings, receivers, word", [
    ({"output.density": False}, NEW_RECEIVERS, "density"),
    ({}, {"probes": {"point": (0, 0.5)}}, "inside"),
    ({}, {**NEW_RECEIVERS, "incident": {"omega": 4}}, "another problem"),
    # A far field up to T needs the densities past T, which the paper's window does not hold.
    ({"time.frequencies": "all"}, {"farfield": {"count": 3}}, "far field"),
], ids=["no densities", "probe in the obstacle", "another wave", "short window"])
def test_eval_refuses(cqwave, settings, receivers, word):
    stored = cqwave.run(small_disk({"output.density": True, **settings}))
    later = evaluate(cqwave, stored, receivers)
    assert later.status == 2 and word in later.errors[0]
    assert not later.path.exists()
