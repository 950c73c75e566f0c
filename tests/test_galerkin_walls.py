"""Galerkin's method on hard, lined, penetrable and vibrating walls, against series and MFS."""
import numpy as np
import pytest

from cases import (
    DATA, case, difference, exact_error, galerkin, in_units, orders, point_source, small_ball,
    spectral,
)
from cqwave_tools import decks, exact, launch

HARD = {"problem.boundary": "hard"}
LINED = {"problem.boundary": "impedance", "problem.impedance": 0.8, "problem.mass": 0.2}
FLUID = {"obstacle.disk.boundary": "fluid", "obstacle.disk.wave_speed": 0.8,
         "obstacle.disk.density": 1.7}
PISTON = {"incident.type": "piston", "incident.direction": None}

DISK = case("disk", {**galerkin(48), **spectral(1e-6, 64), "incident.omega": 2})
BALL = small_ball({**galerkin(320), **spectral(1e-4, 32)})


def checked_error(cqwave, deck, settings=None):
    """The error against the series, which the estimate must neither miss nor far overstate."""
    deck = decks.changed(deck, settings or {})
    run = cqwave.run(deck)
    error = exact_error(run, deck)
    assert error / 3 < run.report["error_estimate"] < 50 * error
    return error


@pytest.mark.parametrize("wall", [
    HARD, LINED, pytest.param({**FLUID, "probes.point": [(2, 0), (0.2, -0.3)]},
                              marks=pytest.mark.sanitize),
    {**LINED, **PISTON},
    {**HARD, **point_source((0.2, 0.3)), "problem.side": "interior", "probes.point": [(0, -0.4)]},
], ids=["hard", "lined", "fluid", "pulsating", "room"])
def test_a_disk_converges_at_third_order_or_is_exact(cqwave, wall):
    deck = decks.changed(DISK, wall)
    if wall.get("incident.type") == "piston":  # the field is a constant on the wall
        assert exact_error(cqwave.run(deck), deck) < 1e-6
    else:
        errors = [checked_error(cqwave, deck, {"space.panels": panels}) for panels in (32, 64)]
        assert orders(errors) > 2.7


@pytest.mark.parametrize("wall", [HARD, LINED, {**HARD, **PISTON}],
                         ids=["hard", "lined", "pulsating"])
def test_a_ball_converges_with_the_square_of_the_panels_size(cqwave, wall):
    deck = decks.changed(BALL, wall)
    errors = [checked_error(cqwave, deck, {"space.panels": panels}) for panels in (80, 320)]
    assert orders(errors) > 1.7


def test_a_vibrating_cap_matches_its_series(cqwave):
    cap = {"patch.cap.box": (-2, 2, -2, 2, 0.6, 2), "incident.patch": "cap"}
    deck = decks.changed(BALL, {**HARD, **PISTON, **cap})
    assert checked_error(cqwave, deck) < 0.04 * np.abs(exact.scattered(deck)).max()


@pytest.mark.parametrize("wall", [HARD, LINED, FLUID], ids=["hard", "lined", "fluid"])
def test_galerkin_agrees_with_mfs_on_an_ellipse_beside_a_soft_disk(cqwave, wall):
    deck = decks.changed(DISK, {
        **wall, "obstacle.disk.shape": "ellipse", "obstacle.disk.radius": None,
        "obstacle.disk.semi_axes": (1, 0.6), "obstacle.other.shape": "circle",
        "obstacle.other.center": (0.3, 1.5), "obstacle.other.radius": 0.4,
        "obstacle.other.boundary": "soft", "probes.point": [(2, 0), (-1, 1), (0, -2)],
        "farfield.count": 3,
    })
    panels = cqwave.run(deck, {"space.panels": 100})
    sources = cqwave.run(decks.changed(deck, {"space": None}))
    assert difference(panels.scattered, sources.scattered) < 3e-4
    assert difference(panels["farfield/pattern"], sources["farfield/pattern"]) < 3e-4


@pytest.mark.parametrize("impedance, limit", [(1e-9, "soft"), (1e9, "hard")])
@pytest.mark.parametrize("shape", [{}, {"obstacle.disk": None, "obstacle.strip.shape": "path",
                                        "obstacle.strip.line": [(-1, 0.2, 0.7, -0.3)]}],
                         ids=["disk", "screen"])
def test_extreme_impedances_are_soft_and_hard(cqwave, shape, impedance, limit):
    deck = decks.changed(DISK, shape)
    lined = cqwave.run(deck, {"problem.boundary": "impedance", "problem.impedance": impedance})
    bound = 1e-7 if limit == "hard" else 1e-3  # a soft wall has other functions
    plain = cqwave.run(deck, {"problem.boundary": limit})
    assert difference(lined.scattered, plain.scattered) < bound


def test_a_body_of_the_outer_fluid_scatters_nothing(cqwave):
    run = cqwave.run(decks.changed(DISK, {
        "obstacle.disk": None, "obstacle.box.shape": "polygon", "space.panels": 96,
        "obstacle.box.vertex": [(-1, -0.5), (1, -0.5), (0.7, 0.8), (-1, 0.5)],
        "obstacle.box.boundary": "fluid", "obstacle.box.wave_speed": 1, "obstacle.box.density": 1,
        "probes.point": [(2, 0), (0, -2), (0.1, 0.1)],
    }))
    assert np.abs(run.scattered).max() < 3e-4 < 0.5 < np.abs(run.incident).max()


@pytest.mark.parametrize("deck, points, bound", [
    (DISK, [(1, 0), (0.6, -0.8), (0, 1 + 1e-9), (0, -1.001)], 5e-3),
    (BALL, [(1, 0, 0), (0, 0.6, -0.8), (0, 0, 1.001)], 3e-2),
], ids=["disk", "ball"])
@pytest.mark.parametrize("side", ["exterior", "interior"])
def test_probes_are_right_on_the_wall(cqwave, deck, points, bound, side):
    points = np.array(points)
    inside = {**point_source((0.2, 0.1, 0)[:points.shape[1]]), "problem.side": side,
              "probes.point": points / (points**2).sum(axis=1, keepdims=True)}
    deck = decks.changed(deck, {**LINED, "probes.point": points,
                                **(inside if side == "interior" else {})})
    run = cqwave.run(deck)
    assert exact_error(run, deck) < bound * np.abs(run.incident).max()


@pytest.mark.parametrize("deck, center, bound", [
    (DISK, (0.6, 0.8), 1e-3), (DISK, (0, 1 + 1e-5), 1e-3), (BALL, (0.6, 0, 0.8), 3e-2),
], ids=["on a disk", "beside a disk", "on a ball"])
def test_a_source_may_stand_on_a_hard_wall(cqwave, deck, center, bound):
    deck = decks.changed(deck, {**HARD, **point_source(center), "space.panels": 160})
    run = cqwave.run(deck)
    assert exact_error(run, deck) < bound * np.abs(run.total).max()


@pytest.mark.parametrize("scheme, order", [("bdf2", 2), ("trapezoidal", 2), ("radau2", 3)])
def test_schemes_keep_their_order_and_the_shifts_their_gain(cqwave, scheme, order):
    deck = decks.changed(DISK, {**HARD, "space.panels": 64, "time.scheme": scheme})
    steps = 256 if order == 2 else 128
    standard = [
        exact_error(cqwave.run(deck, {"time.steps": count, "time.modified": False}), deck)
        for count in (steps // 2, steps)
    ]
    assert orders(standard) > order - 0.3
    modified = cqwave.run(deck, {"time.steps": steps, "time.modified": True})
    assert exact_error(modified, deck) < standard[1] / 2


@pytest.mark.parametrize("modified", [False, True])
def test_marching_gives_what_the_decoupled_solves_do(cqwave, modified):
    deck = decks.changed(DISK, {
        **LINED, "space.panels": 24, "time.scheme": "bdf2", "time.modified": modified,
        "time.frequencies": "all", "time.tolerance": None,
    })
    marched = cqwave.run(deck, {"time.algorithm": "marching"})
    assert difference(marched.scattered, cqwave.run(deck).scattered) < 1e-6


def test_inner_resonances_do_not_ring_into_the_fluid(cqwave):
    """The pulse covers the disk's inner Neumann frequencies 1.84 and 3.05."""
    deck = decks.changed(DISK, {**HARD, "time.final": 150, "time.steps": 600,
                                "time.tolerance": 1e-4, "probes.point": [(2, 0), (0, 1)]})
    run = cqwave.run(deck)
    late = (run.scattered - exact.scattered(deck))[run.time > 30]
    assert np.abs(late).max() < 1e-4


def test_the_estimate_sees_a_bubble_drift_out_of_tune(cqwave):
    checked_error(cqwave, BALL, {
        "obstacle.ball.boundary": "fluid", "obstacle.ball.wave_speed": 0.23,
        "obstacle.ball.density": 0.0012, "incident.omega": 0.0138, "incident.width": 150,
        "incident.delay": 800, "time.final": 5000, "time.tolerance": 1e-2, "space.panels": 80,
    })


@pytest.mark.parametrize("wall", [HARD, {"obstacle.far.boundary": "hard"}], ids=["hard", "soft"])
def test_the_estimate_covers_a_caller_s_data_between_the_nodes(cqwave, callback_client, wall):
    """The data vary as 1 + x, which MFS follows to rounding."""
    cqwave.program = callback_client
    deck = decks.changed(decks.read(DATA / "format-1/callback.ini"), {
        **wall, "obstacle.far.shape": "circle", "obstacle.far.radius": 0.5, "space": None,
        "obstacle.far.center": (0, 3),
    })
    for name, space in [("mfs", {}), ("galerkin", {"space.panels": 36})]:
        path = cqwave.deck_file(decks.changed(deck, {"space.method": name, **space}))
        assert cqwave("resume", path, f"{name}.h5", "tilted").stdout.startswith("0 0 ")
    sources, panels = (launch.Result(cqwave.directory / name) for name in ("mfs.h5", "galerkin.h5"))
    error = difference(sources.scattered, panels.scattered)
    assert error / 3 < panels.report["error_estimate"] < 30 * error < 0.3


def test_units_and_ranks_change_nothing(cqwave):
    deck = decks.changed(DISK, {**FLUID, "space.panels": 80, "time.tolerance": 1e-4})
    alone = cqwave.run(deck)
    scaled = decks.changed(in_units(deck, 1e-3, 1500), {"obstacle.disk.wave_speed": 1200})
    shared = cqwave.run(scaled, {"parallel.group_size": 2}, ranks=2)
    assert difference(alone.scattered, shared.scattered) < 1e-9
    assert shared.report["error_estimate"] == pytest.approx(alone.report["error_estimate"], 1e-3)
