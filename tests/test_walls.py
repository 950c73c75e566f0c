"""Hard and absorbing walls."""
import numpy as np
import pytest

from cases import (
    case, difference, exact_error, in_units, orders, point_source, sizes, small_ball, small_disk,
    spectral,
)
from cqwave_tools import decks, exact

HARD = {"problem.boundary": "hard"}


def absorbing(impedance):
    return {"problem.boundary": "impedance", "problem.impedance": impedance}


def inside(source, probes):
    return {**point_source(source), "problem.side": "interior", "probes.point": probes}


DISK = case("disk", {**sizes(128, 64, 0.6), **spectral(1e-9)})
BALL = small_ball(spectral(1e-6))
ROOM = case("disk", {
    **sizes(128, 64, 1.6), **spectral(1e-9), **inside((0.2, 0.3), [(0, 0), (-0.7, 0.5)]),
})
HOLLOW = small_ball({
    **sizes(300, 150, 2.5), **spectral(1e-6), **inside((0.1, 0, 0.1), [(0, 0, 0), (0, -0.7, 0.5)]),
})


@pytest.mark.parametrize("wall", [HARD, absorbing(0.4)], ids=["hard", "impedance"])
@pytest.mark.parametrize("deck, bound", [
    pytest.param(DISK, 1e-9, id="disk"),
    pytest.param(in_units(DISK, 1e-3, 343), 1e-9, id="disk in air", marks=pytest.mark.sanitize),
    pytest.param(ROOM, 1e-9, id="inside a disk"),
    pytest.param(BALL, 1e-4, id="ball", marks=pytest.mark.sanitize),
    pytest.param(HOLLOW, 1e-4, id="inside a ball"),
])
def test_walls_match_their_series(cqwave, deck, bound, wall):
    deck = decks.changed(deck, wall)
    run = cqwave.run(deck)
    error = exact_error(run, deck)
    assert error < bound
    assert run.report["error_estimate"] > error / 3
    assert not run.warnings


@pytest.mark.parametrize("scheme, order, steps", [("bdf2", 2, 1024), ("radau2", 3, 256)])
def test_schemes_keep_their_order_on_an_absorbing_wall(cqwave, scheme, order, steps):
    settings = {**absorbing(2), "time.scheme": scheme, "time.modified": False}
    refined = [small_disk({**settings, "time.steps": count}) for count in (steps, 2 * steps)]
    errors = [exact_error(cqwave.run(deck), deck) for deck in refined]
    assert orders(errors) == pytest.approx(order, abs=0.3)


@pytest.mark.parametrize("wall", [HARD, absorbing(2)], ids=["hard", "impedance"])
@pytest.mark.parametrize("scheme", ["bdf2", "trapezoidal", "radau3"])
def test_modified_schemes_on_walls(cqwave, scheme, wall):
    deck = case("disk", {**wall, "time.scheme": scheme})
    assert exact_error(cqwave.run(deck), deck) < 2.5e-2


@pytest.mark.parametrize("impedance, limit", [(1e10, HARD), (1e-10, {})])
def test_extreme_impedances_are_hard_and_soft(cqwave, impedance, limit):
    run = cqwave.run(DISK, absorbing(impedance))
    assert exact_error(run, decks.changed(DISK, limit)) < 1e-8


MIXED = case("ellipses", {
    **sizes(280, 140, 0.7), **spectral(1e-8), "obstacle.left.boundary": "hard",
    "obstacle.right.boundary": "impedance", "obstacle.right.impedance": 1.5,
    "obstacle.right.rotate": 30,
})


def test_source_and_probe_can_change_places(cqwave):
    ends = [(-0.7, 1.1), (0.8, -0.9)]
    there, back = (
        cqwave.run(decks.changed(MIXED, {**point_source(source), "probes.point": probe})).scattered
        for source, probe in (ends, ends[::-1])
    )
    assert np.abs(there).max() > 1e-3
    assert difference(there, back) < 1e-8


def test_each_obstacle_keeps_its_own_wall(cqwave):
    """Each disk is alone until the other's echo arrives."""
    deck = case("disk", {**sizes(256, 128, 0.6), **spectral(1e-8), **absorbing(3)})
    hard = {"shape": "circle", "center": (20, 0), "radius": 1, "boundary": "hard"}
    probes = [(0, 2), (20, 2)]
    run = cqwave.run(deck | {"obstacle.far": hard, "probes": {"point": probes}})
    for column, obstacle in enumerate([deck["obstacle.disk"], hard]):
        alone = deck | {"obstacle.disk": obstacle}
        assert difference(run.scattered[:, [column]], exact.scattered(alone, probes[column])) < 1e-8
