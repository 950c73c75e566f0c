"""Decks that leave the steps out, and with them the scheme."""
import json
import re

import numpy as np
import pytest

from cases import case, point_source, sizes, small_ball
from cqwave_tools import decks, exact, launch

MINIMAL = launch.ROOT / "inputs/minimal.ini"
OPEN = {"time": None, "space": None, "time.final": 10}
BURST = ["incident.omega", "incident.delay", "incident.width"]


def minimal(settings=None):
    return decks.changed(case("disk", OPEN), settings or {})


def with_signal(key, value, settings=None):
    return minimal({**dict.fromkeys(BURST), f"incident.{key}": value, **(settings or {})})


def error_of(run, deck):
    return np.abs(run.scattered - exact.scattered(deck, times=run.time)).max()


def plan(cqwave, deck):
    """With few unknowns, since the plan in time does not depend on them."""
    outcome = cqwave("check", cqwave.deck_file(decks.changed(deck, sizes(16, 8, 0.5))), "--json")
    assert outcome.status == 0, outcome.stderr
    return json.loads(outcome.stdout)


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_first_deck_shown_is_the_minimal_one(page):
    shown = re.search(r"(?s)```ini\n(.*?)```", (launch.ROOT / page).read_text(encoding="utf-8"))[1]
    assert decks.parse(shown) == decks.read(MINIMAL)


def test_the_minimal_deck_gives_eight_digits_and_says_so(cqwave):
    run = cqwave.run(MINIMAL)
    expected = exact.scattered(decks.read(MINIMAL), run["probes/points"], run.time)
    estimate, level = run.report["error_estimate"], run.report["reference_level"]
    assert np.abs(run.scattered - expected).max() < 1e-8 * level
    assert level == pytest.approx(1, rel=0.05) and not run.warnings
    assert f"error estimate   {estimate:.1e} (incident peak " in run.stdout
    assert f"level  {level:.3g}, of which the estimate is {estimate / level:.1e}" in run.stdout
    assert f"limited by       {run.report['accuracy_limit']}" in run.stdout


@pytest.mark.parametrize("settings", [
    {"time.tolerance": 1e-12}, {"problem.boundary": "hard", **point_source((0, 3))},
    {"incident.omega": 0.2, "incident.width": 10, "incident.delay": 70, "time.final": 150},
], ids=["fine", "source", "long wave"])
def test_the_tolerance_is_met(cqwave, settings):
    deck = minimal(settings)
    run = cqwave.run(deck)
    tolerance = settings.get("time.tolerance", 1e-8)
    assert error_of(run, deck) < tolerance * run.report["reference_level"]
    assert not run.warnings
    assert decks.parse(run.resolved_deck)["time"]["scheme"] == "spectral"


def test_a_ball_on_two_ranks(cqwave):
    deck = small_ball({"time": None})
    deck["time"] = {"final": 14}
    assert error_of(cqwave.run(deck, ranks=2), deck) < 1e-4


def test_straight_lines_between_the_steps_draw_the_signal(cqwave):
    deck = minimal({"incident.omega": 30, "time.tolerance": 1e-3})
    run = cqwave.run(deck, sizes(16, 8, 0.5))
    middles = exact.incident(deck, times=(run.time[1:] + run.time[:-1]) / 2)
    assert np.abs(middles - (run.incident[1:] + run.incident[:-1]) / 2).max() < 0.01


@pytest.mark.parametrize("deck", [minimal(), with_signal("signal", "exp(-(t - 4)^2 * 3)")],
                         ids=["burst", "formula"])
def test_the_resolved_deck_is_the_same_problem(cqwave, deck):
    first = cqwave.run(deck, {"time.tolerance": 1e-4})
    again = cqwave.run(first.resolved_deck)
    assert first.attributes() == again.attributes()
    assert np.array_equal(first.total, again.total)


def test_given_steps_keep_the_old_default(cqwave):
    run = cqwave.run(minimal({"time.steps": 64}))
    time = decks.parse(run.resolved_deck)["time"]
    assert "for 64 steps\n" in run.stderr
    assert (time["scheme"], time["modified"]) == ("bdf2", "true")


@pytest.mark.parametrize("settings, bound", [
    ({"time.scheme": "bdf2"}, 3e-3),
    ({"time.scheme": "bdf2", "time.modified": False}, 3e-3),
    ({"time.scheme": "radau2"}, 3e-3),
    ({"time.frequencies": "all"}, 1e-5),
    ({"time.algorithm": "marching", "space.method": "galerkin", "space.panels": 48}, 0.1),
], ids=["modified", "standard", "radau", "all", "marching"])
def test_other_schemes_get_steps_too(cqwave, settings, bound):
    deck = minimal({"incident.omega": 2, "incident.delay": 5, **settings})
    assert error_of(cqwave.run(deck), deck) < bound


@pytest.mark.parametrize("deck", [
    minimal({"incident.width": 0.05, "incident.omega": 60, "time.final": 300}),
    with_signal("signal", "exp(-((t - 4) / 0.05)^2)", {"time.final": 300}),
], ids=["burst", "formula"])
def test_a_short_pulse_in_a_long_run_is_resolved(cqwave, deck):
    """A Gaussian of width w is at 1e-16 by the frequency 12 / w."""
    nyquist = np.pi * plan(cqwave, deck)["steps"] / 300
    assert 12 / 0.05 < nyquist < 60 / 0.05


@pytest.mark.parametrize("formula, least, most", [
    ("t > 2", 400, 400), ("max(0, 1 - abs(t - 3))", 400, 400),
    ("sin(50 * t) * (t > 2)", 1500, 2000),
    ("sin(1000 * t) * (t > 2)", 4 * 1000 * 10 / (2 * np.pi), 10000),
])
def test_rough_signals_get_few_steps_since_each_costs_a_solve(cqwave, formula, least, most):
    assert least <= plan(cqwave, with_signal("signal", formula))["steps"] <= most


@pytest.mark.parametrize("offset", [0, 0.1], ids=["quiet ends", "cut off"])
def test_a_recording_keeps_its_rate(cqwave, offset):
    times = np.arange(3000) / 300
    values = np.exp(-4 * (times - 5) ** 2) + offset
    np.savetxt(cqwave.directory / "signal.txt", np.column_stack([times, values]), "%.7f")
    assert 3000 <= plan(cqwave, with_signal("signal_file", "signal.txt"))["steps"] <= 6000


def test_a_signal_beyond_the_limit_on_steps_is_refused(cqwave):
    message = cqwave.refuse(minimal({"incident.omega": 1e9}))
    assert "time.final" in message and "check the units" in message


def test_a_finished_result_keeps_its_steps(cqwave):
    deck = minimal({"time.tolerance": 1e-4})
    first = cqwave.run(deck, {"time.steps": 111, "time.scheme": "spectral"})
    assert "already finished" in cqwave.run(deck, output=first.path, options=["--resume"]).stdout
    moved = {"probes.point": (3, 0)}
    other = cqwave.run(deck, moved, output=first.path, options=["--resume", "--force"])
    assert other.report["steps"] == 400


def test_a_checkpoint_keeps_its_steps(cqwave, callback_client):
    deck = minimal({"time.tolerance": 1e-4})
    given = cqwave.deck_file(decks.changed(deck, {"time.steps": 111, "time.scheme": "spectral"}))
    program, cqwave.program = cqwave.program, callback_client
    cqwave("stop", given, "out.h5", "none")
    cqwave.program = program
    run = cqwave.run(deck, output="out.h5", options=["--resume"], ranks=2)
    assert run.report["steps"] == 111 and run.report["solves_resumed"] > 0
    assert run.attributes("geometry")["graded"]
    assert error_of(run, deck) < 1e-4


def test_a_smooth_callback_is_resolved(cqwave, callback_client):
    """Its pulse is exp(-2 (t - 4)^2) all round the disk."""
    cqwave.program = callback_client
    deck = cqwave.deck_file(minimal({"incident": None, "probes.point": (1, 0), "time.final": 200}))
    outcome = cqwave("resume", deck, "out.h5", "plain")
    assert outcome.stdout.split() == ["0", "0", "0"]
    result = launch.Result(cqwave.directory / "out.h5")
    assert np.abs(result.scattered[:, 0] - np.exp(-2 * (result.time - 4) ** 2)).max() < 1e-8


def test_eval_takes_the_deck_that_was_run(cqwave):
    deck = cqwave.deck_file(minimal({"time.tolerance": 1e-4, "output.density": True}))
    run = cqwave.run(deck)
    assert cqwave("eval", run.path, deck, "-o", "new.h5").status == 0
    again = launch.Result(cqwave.directory / "new.h5")
    assert np.abs(again.scattered - run.scattered).max() < 1e-12
