"""No silent wrong answer, and no warning about a right one."""
import numpy as np
import pytest

from cases import case, difference, exact_error, sizes, small_ball, small_disk, spectral, table
from cqwave_tools import decks

BLOW_UP = {"time.steps": 32, "time.scheme": "trapezoidal", "time.frequencies": "all"}


@pytest.mark.parametrize("deck, cause, key", [
    (small_disk({"time.steps": 64, "time.modified": False}), "dispersion", "steps"),
    (small_disk({"time.steps": 24, "time.scheme": "radau2", "time.modified": False}), "", "steps"),
    (case("disk", BLOW_UP), "modified", "steps"),
    (case("disk", {**BLOW_UP, "incident.omega": 1}), "modified", "steps"),
    (case("disk", {**spectral(1e-8), **sizes(16, 8, 0.9)}), "sources", "sources"),
    (small_disk(spectral(1e-8, 16)), "coarse", "steps"),
    (small_ball({**spectral(1e-4), **sizes(6, 3, 0.9)}), "sources", "sources"),
], ids=["dispersion", "radau", "blow-up", "onset", "sources", "time grid", "sources in space"])
def test_a_wrong_run_names_its_cause_and_key(cqwave, deck, cause, key):
    run = cqwave.run(deck)
    assert exact_error(run, deck) > 0.1
    assert any(cause in warning and key in warning for warning in run.warnings), run.warnings


def test_dispersion_on_the_way_to_a_distant_probe(cqwave):
    settings = {"time.modified": False, "time.final": 70, "time.steps": 3000}
    deck = small_disk({**settings, "probes.point": (0, -60)})
    run = cqwave.run(deck)
    assert exact_error(run, deck) > 0.1
    assert any("dispersion" in warning for warning in run.warnings)


def test_dispersion_over_many_echoes(cqwave):
    deck = case("interior", {
        **sizes(160, 80, 1.2), "incident.center": (0, 0), "incident.sharpness": 8,
        "time.modified": False, "time.final": 20, "time.steps": 1500, "time.tolerance": 1e-4,
    })
    run = cqwave.run(deck)
    assert exact_error(run, deck) > 0.1
    assert any("dispersion" in warning for warning in run.warnings)


def test_a_wave_already_on_the_obstacle(cqwave):
    run = cqwave.run(small_disk({"incident.delay": 0.5}))
    assert any("t = 0" in warning and "delay" in warning for warning in run.warnings)


def test_sizes_that_cannot_reach_the_tolerance_say_so(cqwave):
    run = cqwave.run(case("disk-auto", {**spectral(1e-10), "space.points": 40}))
    assert 1e-10 < difference(run.scattered, table("disk")) < 0.1
    assert any("tolerance" in warning for warning in run.warnings)


def test_warnings_come_once_and_are_stored(cqwave):
    run = cqwave.run(small_disk({"time.steps": 64, "time.modified": False}), ranks=3)
    assert len(set(run.warnings)) == len(run.warnings) > 0
    assert all(warning in str(run.report["warnings"]) for warning in run.warnings)


@pytest.mark.parametrize("seed", range(24))
def test_random_settings_warn_when_wrong_and_not_when_right(cqwave, seed):
    random = np.random.default_rng(seed)
    sources = int(2 ** random.uniform(4, 7))
    deck = case("disk", {
        **sizes(2 * sources, sources, random.uniform(0.6, 0.92)),
        "incident.omega": random.uniform(1, 8),
        "problem.boundary": random.choice(["soft", "soft", "hard"]),
        "time.scheme": random.choice(["bdf2", "trapezoidal", "radau2", "radau3", "spectral"]),
        "time.modified": bool(random.integers(2)),
        "time.frequencies": random.choice(["needed", "needed", "all"]),
        "time.steps": int(2 ** random.uniform(4, 9)),
    })
    run = cqwave.run(deck)
    error = exact_error(run, deck)
    assert np.isfinite(run.report["error_estimate"])
    assert error < 0.1 if not run.warnings else error > 1e-3, (error, decks.text(deck))


@pytest.mark.parametrize("name, settings", [
    ("disk", {"time.scheme": "trapezoidal"}),
    ("disk", {"time.scheme": "trapezoidal", "time.frequencies": "all"}),
    ("disk", {"time.steps": 4096, "time.modified": False}),
    ("disk", {"time.scheme": "radau2"}),
    ("disk", {"time.scheme": "radau3"}),
    ("ellipses", {"time.steps": 384}),
])
def test_accurate_runs_do_not_warn(cqwave, name, settings):
    run = cqwave.run(case(name, settings))
    assert difference(run.scattered, table(name)) < 1e-3
    assert not run.warnings
