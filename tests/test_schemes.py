"""The time schemes with MFS: the paper's algorithm, orders of convergence, and marching."""
import numpy as np
import pytest

from cases import (
    case, difference, exact_error, in_units, orders, sizes, small_ball, small_disk, table,
)
from cqwave_tools import decks, exact, paper

ALL = {"time.frequencies": "all"}
STANDARD = {"time.modified": False}


def errors(cqwave, deck, steps):
    refined = [decks.changed(deck, {"time.steps": count}) for count in steps]
    finest = exact.scattered(refined[-1])
    return [difference(cqwave.run(each).scattered, finest) for each in refined]


@pytest.mark.parametrize("name, settings", [
    ("disk", {"time.steps": 96}),
    ("disk", {"time.steps": 97, **STANDARD}),
    ("disk", {"time.steps": 127, "time.scheme": "trapezoidal"}),
    ("disk", {"time.steps": 64, "time.scheme": "trapezoidal", **STANDARD}),
    ("ellipses", {"time.steps": 100, "problem.wave_speed": 1.25}),
    ("interior", {"time.steps": 100, "time.final": 2.5, "space.source_radius": 1.2}),
])
def test_all_frequencies_is_the_papers_algorithm(cqwave, name, settings):
    deck = case(name, {**sizes(80, 40, 0.8), **ALL, **settings})
    run = cqwave.run(deck)
    assert run.report["solves"] == (settings["time.steps"] + 1) // 2 + 1
    assert np.allclose(run.time, decks.times(deck), rtol=1e-15, atol=0)
    assert np.array_equal(run["probes/points"], decks.points(deck["probes"]["point"]))
    # The algorithm magnifies rounding by lambda^-n, which reaches 1e8 at the last step.
    magnified = 1e-12 * np.logspace(0, 8, len(run.time))[:, None]
    assert (np.abs(run.scattered - paper.Algorithm(deck).scattered()) / magnified).max() < 1


@pytest.mark.parametrize("scheme, order, steps", [
    ("bdf2", 2, [1024, 2048, 4096]),
    ("trapezoidal", 2, [512, 1024, 2048]),
    ("radau2", 3, [256, 512, 1024]),
    ("radau3", 5, [128, 256, 512]),
])
def test_standard_schemes_have_their_order(cqwave, scheme, order, steps):
    settings = {**sizes(128, 64, 0.6), **STANDARD, "time.scheme": scheme, "time.tolerance": 1e-10}
    assert orders(errors(cqwave, case("disk", settings), steps)) == pytest.approx(order, abs=0.3)


@pytest.mark.parametrize("scheme", ["bdf2", "trapezoidal"])
def test_modified_schemes_are_of_second_order(cqwave, scheme):
    found = errors(cqwave, case("disk", {"time.scheme": scheme}), [256, 1024])
    assert found[0] / found[1] > 4**1.8


@pytest.mark.parametrize("name, scheme, steps, gain", [
    ("disk", "bdf2", 256, 40),
    ("disk", "trapezoidal", 256, 30),
    ("disk", "radau2", 256, 4),
    ("ellipses", "bdf2", 256, 100),
    ("interior", "bdf2", 1024, 30),
])
def test_modification_gains_in_the_plane(cqwave, name, scheme, steps, gain):
    deck = case(name, {"time.scheme": scheme, "time.steps": steps, "time.tolerance": 1e-6})
    standard, modified = (
        difference(cqwave.run(deck, settings).scattered, table(name)) for settings in (STANDARD, {})
    )
    assert standard > gain * modified


def test_modification_gains_in_space(cqwave):
    deck = small_ball({**sizes(500, 250, 0.7), "time.steps": 128, "time.tolerance": 1e-5})
    standard, modified = (exact_error(cqwave.run(deck, each), deck) for each in (STANDARD, {}))
    assert standard > 8 * modified


def test_trapezoidal_rule_survives_a_matrix_that_underflows(cqwave):
    settings = {**ALL, **STANDARD, "time.scheme": "trapezoidal", "time.steps": 1024}
    assert 1.5e-3 < difference(cqwave.run(small_disk(settings)).scattered, table("disk")) < 1.8e-3


@pytest.mark.parametrize("length, speed", [(1e-6, 1500), (3e5, 1e-3)])
@pytest.mark.parametrize("name", ["disk", "interior"])
def test_units_change_nothing(cqwave, name, length, speed):
    radius = 0.8 if name == "disk" else 1.2
    deck = case(name, {**sizes(120, 60, radius), "time.final": 6, "time.tolerance": 1e-6})
    scaled = cqwave.run(in_units(deck, length, speed))
    assert difference(scaled.scattered, cqwave.run(deck).scattered) < 1e-6


def test_total_is_incident_plus_scattered(cqwave):
    run = cqwave.run(small_disk())
    assert difference(run.incident, exact.incident(small_disk())) < 1e-12
    assert difference(run.total, run.incident + run.scattered) < 1e-15


@pytest.mark.parametrize("scheme, ranks", [
    pytest.param("bdf2", 1, marks=pytest.mark.sanitize), ("bdf2", 3), ("trapezoidal", 2),
])
def test_marching_agrees_with_the_decoupled_solve(cqwave, scheme, ranks):
    deck = case("disk", {**sizes(80, 40, 0.8), **STANDARD, "time.scheme": scheme, "time.steps": 64})
    marched = cqwave.run(deck, {"time.algorithm": "marching"}, ranks=ranks)
    assert difference(marched.scattered, cqwave.run(deck).scattered) < 1e-6


@pytest.mark.parametrize("modified", [False, True])
def test_marching_agrees_with_the_decoupled_solve_on_panels(cqwave, modified):
    deck = case("semicircles", {"space.panels": 64, "time.steps": 96, "time.modified": modified})
    marched = cqwave.run(deck, {"time.algorithm": "marching"}, ranks=2)
    assert difference(marched.scattered, cqwave.run(deck).scattered) < 1e-6


def test_marching_refuses_a_singular_first_weight(cqwave):
    message = cqwave.refuse(case("disk"), {"time.algorithm": "marching"})
    assert "weight" in message and "distance" in message


@pytest.mark.parametrize("scheme", ["spectral", "radau2"])
def test_marching_refuses_other_schemes(cqwave, scheme):
    settings = {**STANDARD, "time.algorithm": "marching", "time.scheme": scheme}
    assert "bdf2" in cqwave.refuse(small_disk(), settings).lower()
