"""Pistons, a caller's source terms, the ground and fluid bodies, as the flow treats them."""
import numpy as np
import pytest
from scipy import special

from cases import DATA, exact_error, sizes
from cqwave_tools import decks, exact, launch


def pulsating(settings=None, length=1.0, speed=1.0):
    unit = length / speed
    return decks.changed({
        "problem": {"boundary": "hard", "wave_speed": speed},
        "obstacle": {"shape": "circle", "radius": length},
        "incident": {"type": "piston", "omega": 2 / unit, "width": 0.8 * unit, "delay": 4 * unit},
        "time": {"final": 9 * unit, "scheme": "spectral", "tolerance": 1e-3},
        "probes": {"point": [[2 * length, 0], [0, -3 * length]]},
    }, settings or {})


def lens(settings=None):
    return decks.changed({
        "obstacle": {"shape": "circle", "radius": 1, "boundary": "fluid", "wave_speed": 0.7,
                     "density": 1.5},
        "incident": {"type": "plane", "direction": [1, 0], "omega": 2, "width": 0.8, "delay": 5},
        "time": {"final": 9, "steps": 90, "scheme": "spectral", "tolerance": 1e-4},
        "probes": {"point": [[2, 0], [0.3, 0.2], [-0.999, 0]]},
    }, {**sizes(80, 40, 0.6), **(settings or {})})


def assert_meets_tolerance(run, deck):
    level = run.report["reference_level"]
    assert exact_error(run, deck) <= deck["time"]["tolerance"] * level and not run.warnings


def test_a_tiny_piston_is_solved_alike_in_any_units(cqwave):
    runs = []
    for length, speed in (1, 1), (0.05, 343):
        box = [0.999995 * length, 2 * length, -length, length]
        deck = pulsating({"patch.speck.box": box, "incident.patch": "speck"}, length, speed)
        runs.append(cqwave.run(deck))
        assert_meets_tolerance(runs[-1], deck)
    plain, metric = runs
    assert plain.report["reference_level"] == np.abs(plain.scattered).max()
    assert not plain.incident.any()
    assert metric.report["solves"] == plain.report["solves"]
    assert metric.scattered / 0.05 == pytest.approx(plain.scattered, abs=1e-9)
    assert metric.report["error_estimate"] / 0.05 == pytest.approx(plain.report["error_estimate"],
                                                                   rel=1e-3)


@pytest.mark.parametrize("side, probe", [("exterior", [2, 0]), ("interior", [0.5, 0])])
def test_a_piston_may_have_a_mean(cqwave, side, probe):
    deck = pulsating({"incident.omega": 0.4, "problem.side": side, "probes.point": [probe],
                      "time.tolerance": 1e-6})
    assert_meets_tolerance(cqwave.run(deck), deck)


@pytest.mark.parametrize("deck, words", [
    (pulsating({"incident.delay": 30}), "the piston starts only at t = 28."),
    (pulsating({"incident.delay": 0.5}), "the piston is already moving at t = 0"),
    ({**pulsating(), "incident.back": pulsating({"incident.amplitude": -1})["incident"]},
     "the pistons cancel"),
])
def test_warnings_speak_of_the_piston(cqwave, deck, words):
    (warning,) = cqwave.run(deck, sizes(32, 16, 0.3)).warnings
    assert words in warning


@pytest.mark.parametrize("wall, admittance", [
    ({"problem.boundary": "hard"}, 0),
    ({"problem.boundary": "impedance", "problem.impedance": 2}, 0.5),
])
def test_a_callback_drives_a_wall_that_is_not_soft(cqwave, callback_client, wall, admittance):
    """g = (1 + cos theta) f gives modes K_n(r s) / (s K_n'(s) - s K_n(s) / Z) at theta = 0."""
    cqwave.program = callback_client
    deck = cqwave.deck_file(decks.changed(decks.read(DATA / "format-1/callback.ini"), wall))
    if not admittance:
        assert cqwave("stop", deck, "out.h5", "tilted").stdout.startswith("75 ")
        assert "boundary data" in cqwave("resume", deck, "out.h5", "plain").stdout
    outcome = cqwave("resume", deck, "out.h5", "tilted")
    assert outcome.stdout.startswith("0 0 ") and not outcome.warnings
    result, s = launch.Result(cqwave.directory / "out.h5"), 0.3 + 0.05j * np.arange(-500, 501)
    modes = sum(special.kv(n, 2 * s) / (s * (special.kvp(n, s) - admittance * special.kv(n, s)))
                for n in (0, 1))
    spectrum = np.sqrt(np.pi / 2) * np.exp(s**2 / 8 - 4 * s) * modes
    field = (np.exp(np.outer(result.time, s)) @ spectrum).real * 0.05 / (2 * np.pi)
    assert np.abs(result.scattered[:, 0] - field).max() < 1e-5


def test_a_callback_on_a_fluid_body_is_refused(cqwave, callback_client):
    cqwave.program = callback_client
    answer = cqwave("resume", cqwave.deck_file(lens()), "out.h5", "plain").stdout
    assert answer.startswith("2 ") and "not supported on a fluid body" in answer


def test_fields_are_stored_inside_a_fluid_body(cqwave):
    deck = lens({"snapshots.box": [-1.5, 1.5, -1.4, 1.4], "snapshots.resolution": 5,
                 "snapshots.times": [5, 6], "farfield.count": 2})
    run = cqwave.run(deck, ranks=2)
    assert_meets_tolerance(run, deck)
    points = run["snapshots/points"].reshape(-1, 3)[:, :2]
    expected = exact.scattered(deck, points, run.time)[[50, 60]]
    pictures = [run[f"snapshots/scattered/{i}"].ravel() for i in (0, 1)]
    assert np.abs(pictures - expected).max() < 1e-4
    pattern = exact.far_field(deck, [[1, 0], [-1, 0]], run.time)
    assert np.abs(run["farfield/pattern"] - pattern).max() < 1e-4


def test_a_scheme_errs_in_a_body_that_scatters_nothing(cqwave):
    run = cqwave.run(lens({"obstacle.wave_speed": 1, "obstacle.density": 1, "time.scheme": "bdf2",
                           "time.modified": False, "time.steps": 400, "probes.point": [[2, 0]]}))
    error = np.abs(run.scattered).max()
    assert error < run.report["error_estimate"] < 10 * error


def test_sound_that_a_fast_body_brings_early_is_not_called_late(cqwave):
    """In the outer fluid alone, nothing above 1e-6 would be at the probe before t = 7."""
    deck = lens({"obstacle.radius": 3, "obstacle.wave_speed": 20, "obstacle.density": 0.2,
                 "incident.delay": 7, "time.final": 6.5, "probes.point": [[3.1, 0]],
                 "time.tolerance": 1e-3})
    del deck["space"]
    run = cqwave.run(deck)
    assert np.abs(run.scattered).max() > 0.1
    assert_meets_tolerance(run, deck)


def test_a_ground_is_the_mirror_of_body_and_source(cqwave):
    source = {"type": "point", "center": [-2, 1], "omega": 2, "width": 0.8, "delay": 3.5}
    body = {"shape": "circle", "radius": 0.5, "center": [0, 1.5]}
    half = {"problem": {"boundary": "hard", "ground": "soft"}, "obstacle": body, "incident": source,
            "time": {"final": 9, "steps": 64, "scheme": "spectral", "tolerance": 1e-5},
            "probes": {"point": [[2, 1], [1, 0]]},
            "snapshots": {"box": [1, 2, -1, 1], "resolution": 3, "times": 7}}
    whole = {**half, "problem": {"boundary": "hard"},
             "obstacle.image": {**body, "center": [0, -1.5]},
             "incident.image": {**source, "center": [-2, -1], "amplitude": -1}}
    above, both = cqwave.run(half, sizes(40, 20, 0.4)), cqwave.run(whole, sizes(80, 40, 0.4))
    assert above.incident == pytest.approx(both.incident, abs=1e-12)
    assert above.scattered == pytest.approx(both.scattered, abs=1e-6)
    assert not above.incident[:, 1].any() and not above.warnings
    assert above["snapshots/in_fluid"].sum(axis=1).tolist() == [0, 3, 3]
    assert above["snapshots/total/0"][1:] == pytest.approx(both["snapshots/total/0"][1:], abs=1e-6)


def test_a_wave_that_grazes_a_soft_ground_is_warned_of(cqwave):
    run = cqwave.run(lens({"problem.ground": "soft", "obstacle.center": [0, 2]}))
    (warning,) = run.warnings
    assert "grazes a soft ground" in warning and not run.total.any()
