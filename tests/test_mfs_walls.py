"""MFS with linings, fluid bodies, pistons and a ground."""
import numpy as np
import pytest

from cases import case, difference, exact_error, orders, point_source, sizes, spectral
from cqwave_tools import decks, launch


def wall(**keys):
    return {f"obstacle.disk.{key}": value for key, value in keys.items()}


def fluid(density, speed):
    return wall(boundary="fluid", density=density, wave_speed=speed)


LINED = wall(boundary="impedance", impedance=0.8, mass=0.2, stiffness=3)
LIQUID = fluid(1.5, 0.7)
PISTON = {"incident.type": "piston", "incident.direction": None, "incident.obstacle": "disk"}
BREATHING = {**fluid(1.2e-3, 0.23), "incident.omega": 0.014, "incident.width": 150,
             "incident.delay": 900, "time.final": 3000}
THROUGH = {"probes.point": [(0, 0), (0.6, -0.7), (0, 1), (2, 1)]}

DISK = case("disk", {"space": None, **spectral(1e-9, 64), "incident.omega": 2, "incident.width": 1,
                     "incident.delay": 7, "incident.amplitude": 1, "time.final": 14})
BALL = decks.changed(DISK, {
    **wall(shape="sphere", center=(0, 0, 0)), "incident.direction": (0.6, 0, -0.8),
    "incident.omega": 0.3, "incident.width": 5, "incident.delay": 30, "time.final": 60,
    "time.tolerance": 1e-4, "probes.point": [(2, 0, 0), (0, 0.6, 0.8)]})


def assert_keeps_its_promise(run, deck):
    error = exact_error(run, deck)
    assert error < deck["time"]["tolerance"] * run.report["reference_level"]
    assert run.report["error_estimate"] > error / 3
    assert not run.warnings


@pytest.mark.parametrize("deck, settings", [
    pytest.param(DISK, LINED, id="lined disk", marks=pytest.mark.sanitize),
    pytest.param(DISK, {**LINED, **PISTON}, id="lined piston"),
    pytest.param(DISK, {**wall(boundary="impedance", impedance=3), **PISTON,
                        "problem.side": "interior", "probes.point": (0.3, 0)}, id="driven room"),
    pytest.param(DISK, {**fluid(1.2e-3, 0.23), **THROUGH}, id="air in water"),
    pytest.param(DISK, {**fluid(6500, 17), **THROUGH}, id="steel in air"),
    pytest.param(DISK, {**LIQUID, **THROUGH, **point_source((1.001, 0)), "time.tolerance": 1e-6},
                 id="source beside a liquid", marks=pytest.mark.sanitize),
    pytest.param(BALL, {**fluid(1.05, 1.04), "probes.point": [(2, 0, 0), (0, 0.3, 0.4)]},
                 id="ball of flesh"),
])
def test_walls_match_their_series(cqwave, deck, settings):
    deck = decks.changed(deck, settings)
    assert_keeps_its_promise(cqwave.run(deck), deck)


def test_bubble_rings_long_after_a_short_pulse(cqwave):
    """The pulse's band is centred well above the resonance."""
    deck = decks.changed(BALL, {
        **fluid(1.2e-3, 0.23), "incident.omega": 0.05, "incident.width": 40, "incident.delay": 240,
        "time.final": 1500, "time.steps": 256, "time.tolerance": 1e-6})
    run = cqwave.run(deck)
    assert_keeps_its_promise(run, deck)
    assert np.abs(run.scattered[-80:]).max() > 0.1


def test_estimate_sees_a_bubble_with_too_few_sources(cqwave):
    deck = decks.changed(BALL, {**BREATHING, **sizes(100, 50, 0.3), "probes.point": (0, 10, 0)})
    run = cqwave.run(deck)
    error = exact_error(run, deck)
    assert 1e-4 < error < 3 * run.report["error_estimate"] < 100 * error


def test_bubble_stays_cheap_under_a_modified_scheme(cqwave):
    deck = decks.changed(BALL, {**BREATHING, "time.scheme": "radau2", "time.steps": 1000})
    run = cqwave.run(deck)
    assert exact_error(run, deck) < 1e-4 and run.report["unknowns"] < 200


def test_pulsating_ball_follows_its_formula(cqwave):
    """With u = F(t - r + 1) / r, the wall's condition is F' + F = f."""
    run = cqwave.run(
        decks.changed(BALL, {**wall(boundary="hard"), **PISTON, "probes.point": (0, 3, 0)}))
    lags, weights = np.polynomial.laguerre.laggauss(60)
    times = np.subtract.outer(run.time - 2, lags)
    expected = np.sin(0.3 * times) * np.exp(-(((times - 30) / 5) ** 2)) @ weights / 3
    assert np.abs(run.scattered[:, 0] - expected).max() < 1e-4 * np.abs(expected).max()


def test_body_of_the_outer_fluid_scatters_nothing(cqwave):
    """Not even the echo of a neighbour, whose field passes through it."""
    alone = decks.changed(DISK, {**LINED, "probes.point": [(0, 2), (3, 0.2), (5, 0)]})
    ghost = {"shape": "ellipse", "center": (3, 0), "semi_axes": (0.8, 0.6), "boundary": "fluid",
             "density": 1, "wave_speed": 1}
    assert exact_error(cqwave.run(alone | {"obstacle.ghost": ghost}), alone) < 1e-9


@pytest.mark.parametrize("ground, sign, body", [("hard", 1, LIQUID), ("soft", -1, LINED)])
def test_ground_acts_as_a_mirrored_body_and_wave(cqwave, ground, sign, body):
    above = decks.changed(DISK, {
        **body, **wall(center=(0, 1.6)), **point_source((-2, 2)), "time.tolerance": 1e-7,
        "probes.point": [(2, 0), (0, 0.3), (1, 3)], "farfield.direction": [(1, 0), (-0.6, 0.8)]})
    grounded = cqwave.run(above, {"problem.ground": ground})
    mirrored = cqwave.run(above | {
        "obstacle.image": above["obstacle.disk"] | {"center": (0, -1.6)},
        "incident.image": above["incident"] | {"center": (-2, -2), "amplitude": sign}})
    assert grounded.report["unknowns"] < mirrored.report["unknowns"]
    for name in "probes/scattered", "farfield/pattern":
        assert difference(grounded[name], mirrored[name]) < 1e-6 * np.abs(mirrored[name]).max()


@pytest.mark.parametrize("body, ranks", [(LINED, 2), (LIQUID, 1)], ids=["lined", "fluid"])
def test_stepping_keeps_its_order_and_may_march(cqwave, body, ranks):
    deck = decks.changed(DISK, {**body, **sizes(64, 32, 0.75), "time.scheme": "bdf2",
                                "time.modified": False, "time.tolerance": None})
    refined = [decks.changed(deck, {"time.steps": steps}) for steps in (256, 512)]
    assert orders([exact_error(cqwave.run(each), each) for each in refined]) == pytest.approx(
        2, abs=0.2)
    marched = cqwave.run(deck, {"time.algorithm": "marching"}, ranks=ranks)
    assert difference(marched.scattered, cqwave.run(deck).scattered) < 1e-5


def test_resumed_densities_give_the_field_within(cqwave, new_cqwave, callback_client, tmp_path):
    deck = decks.changed(DISK, {**LIQUID, "output.density": True})
    client, stored, path = new_cqwave(tmp_path), tmp_path / "stored.h5", tmp_path / "within.h5"
    client.program, file = callback_client, cqwave.deck_file(deck)
    client("stop", file, stored, "none")
    status, _, resumed = client("resume", file, stored, "none").stdout.split()
    assert status == "0" and int(resumed) > 0
    within = decks.changed(deck, THROUGH)
    cqwave("eval", stored, cqwave.deck_file(within), "-o", path)
    assert exact_error(launch.Result(path), within) < 1e-9


@pytest.mark.parametrize("settings, cause", [
    ({"patch.top.box": (-2, 2, 0, 2), "patch.top.boundary": "hard"}, "patch 'top'"),
    ({"problem.ground": "hard", **wall(center=(0, 1)), **point_source((-3, 1)),
      "probes.point": (3, 1)}, "touches"),
])
def test_singular_walls_are_left_to_galerkin(cqwave, settings, cause):
    message = cqwave.refuse(decks.changed(DISK, {**settings, "space.method": "mfs"}))
    assert cause in message and "method = galerkin" in message


@pytest.mark.parametrize("settings", [LINED, LIQUID], ids=["lined", "fluid"])
def test_the_result_lists_each_point_once(cqwave, settings):
    run = cqwave.run(decks.changed(DISK, {**settings, **sizes(24, 12, 0.5), **spectral(1e-2, 8)}))
    points = run["geometry/points"]
    assert len(points) == len(np.unique(points, axis=0)) == 24
