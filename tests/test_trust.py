"""Problems that are easy to get wrong without a word: each is right, or else says so.

The table of the thin ellipsoid comes from axisymmetric least squares, good to 1e-13, and that of
the kink from series, good to 7e-8.
"""
import numpy as np
import pytest
from scipy.io import wavfile

from cases import case, difference, exact_error, point_source, sizes, small_disk, spectral, table
from cqwave_tools import decks, exact
from cqwave_tools.sweep.cases import draw
from cqwave_tools.sweep.problems import cost
from cqwave_tools.sweep.runs import judge


def assert_right(run, error, bound):
    assert error <= bound
    assert error <= 3 * run.report["error_estimate"]
    assert not run.warnings


@pytest.mark.parametrize("name, bound", [
    ("source-at-wall", 2e-4), ("growing-room", 5e-4), ("long-wave", 1e-2), ("coarse-steps", 1e-5),
    ("few-steps", 1e-8),
])
def test_disks_against_series(cqwave, name, bound):
    run = cqwave.run(case(name))
    assert_right(run, exact_error(run, case(name)), bound)


def test_a_thin_ellipsoid(cqwave):
    run = cqwave.run(case("thin-ellipsoid"), ranks=2)
    assert_right(run, difference(run.scattered, table("thin-ellipsoid")), 1e-5)


def test_a_far_field_from_off_centre(cqwave):
    deck = case("far-off-centre")
    run = cqwave.run(deck)
    expected = exact.far_field(deck, deck["farfield"]["direction"])
    assert_right(run, difference(run["farfield/pattern"], expected), 1e-10)


def test_a_hard_room_does_not_drift(cqwave):
    """An odd pulse has no mean, and leaves a constant pressure behind."""
    deck = case("growing-room", {"incident.delay": 25 * np.pi, "time.tolerance": 1e-6})
    run = cqwave.run(deck)
    assert np.ptp(run.total[-100:]) < 1e-4 < 1 < np.abs(run.total[-1])
    assert_right(run, exact_error(run, deck), 1e-6 * run.report["reference_level"])


def test_radau_on_a_long_wave(cqwave):
    deck = case("long-wave", {"problem.boundary": "hard", "problem.impedance": None,
                              "time.scheme": "radau3", "time.modified": False})
    run = cqwave.run(deck)
    assert_right(run, exact_error(run, deck), 1e-3)
    assert run.report["error_estimate"] < 30 * exact_error(run, deck)


def test_oversampled_steps_reach_every_receiver(cqwave):
    deck = case("few-steps", {"snapshots.box": (2, 3, 2, 3), "snapshots.resolution": 2,
                              "snapshots.times": 8.1, "farfield.direction": [(0, -1)]})
    run = cqwave.run(deck, ranks=2)
    assert difference(run["farfield/pattern"], exact.far_field(deck, [(0, -1)])) < 1e-8
    expected = exact.scattered(deck, [(2, 2), (3, 2), (2, 3), (3, 3)], np.array([8.1]))
    assert np.ptp(expected) > 1e-3
    assert np.abs(run["snapshots/scattered/0"].ravel() - expected).max() < 1e-8


@pytest.mark.parametrize("steps", range(74, 81))
def test_a_picture_between_steps_that_just_hold_the_band(cqwave, steps):
    deck = case("few-steps", {"snapshots.box": (2, 3, 2, 3), "snapshots.resolution": 2,
                              "snapshots.times": 8.13, "time.steps": steps})
    expected = exact.scattered(deck, [(2, 2), (3, 2), (2, 3), (3, 3)], np.array([8.13]))
    run = cqwave.run(deck)
    assert_right(run, np.abs(run["snapshots/scattered/0"].ravel() - expected).max(), 1e-8)


def test_a_picture_taken_after_the_pulse_has_passed(cqwave):
    deck = case("few-steps", {"probes": None, "time.steps": None, "time.tolerance": 1e-6,
                              "snapshots.box": (2, 3, 2, 3), "snapshots.resolution": 2,
                              "snapshots.times": 13.5})
    expected = exact.scattered(deck, [(2, 2), (3, 2), (2, 3), (3, 3)], np.array([13.5]))
    run = cqwave.run(deck)
    error = np.abs(run["snapshots/scattered/0"].ravel() - expected).max()
    assert_right(run, error, 1e-6 * np.abs(expected).max())


def test_a_tolerance_out_of_reach_is_told_before_the_solves(cqwave):
    deck = case("kink")
    run = cqwave.run(deck)
    (warning,) = run.warnings
    assert "out of reach" in warning and "kink" in warning and "time.steps" in warning
    assert run.stderr.index(warning) < run.stderr.index("solved")
    assert cqwave("check", cqwave.deck_file(deck)).warnings == [warning]
    assert 1e-8 < difference(run.scattered, table("kink")) <= 3 * run.report["error_estimate"]
    assert not cqwave.run(case("kink", {"time.tolerance": None})).warnings


def test_the_estimate_covers_a_picture_and_any_one_of_many_probes(cqwave):
    """A wall is where too few sources show, and the ring is far from it."""
    deck = small_disk({**spectral(1e-10), **sizes(60, 30, 0.8), "probes.point": None,
                       "probes.ring": (0, 0, 5, 500)})
    ring = cqwave.run(deck).report["error_estimate"]
    on_wall = (np.cos(1), np.sin(1))
    probed = cqwave.run(deck, {"probes.point": on_wall})
    error = np.abs(probed.total[:, -1]).max()
    assert 3 * ring < error <= 3 * probed.report["error_estimate"]
    picture = {"snapshots.box": (-2, 2, -2, 2), "snapshots.resolution": 41, "snapshots.times": 4}
    assert error <= 3 * cqwave.run(deck, picture).report["error_estimate"]


def test_the_level_is_the_smaller_of_two_peaks(cqwave):
    near = small_disk({**spectral(1e-6), **point_source((2, 0)), "probes.point": (2, 0.01)})
    on_wall = np.abs(exact.incident(near, [(1, 0)], np.linspace(0, 10, 2000))).max()
    assert cqwave.run(near).report["reference_level"] == pytest.approx(on_wall, rel=0.05)
    far = decks.changed(near, {"probes.point": (2, 4)})
    heard = np.abs(exact.incident(far)).max()
    assert cqwave.run(far).report["reference_level"] == pytest.approx(heard, rel=1e-9)


def recorded(cqwave, rate, samples, final):
    wavfile.write(cqwave.directory / "sound.wav", rate, samples.astype(np.float32))
    return {
        "problem": {"wave_speed": 343, "boundary": "hard"},
        "obstacle": {"shape": "circle", "radius": 0.3},
        "incident": {"type": "plane", "direction": (1, 0), "signal_file": "sound.wav"},
        "time": {"final": final, "steps": round(final * rate), "scheme": "spectral",
                 "tolerance": 1e-4},
        "probes": {"point": [(-0.3, 0), (0.26, 0.15)]},
    }


def test_sizes_stop_at_what_the_time_grid_leaves(cqwave):
    deck = recorded(cqwave, 8000, np.arange(400) == 40, 0.04)
    run, generous = cqwave.run(deck), cqwave.run(deck, sizes(300, 150, 0.85))
    assert run.report["unknowns"] <= 100
    assert difference(run.scattered, generous.scattered) < run.report["error_estimate"] / 10
    assert all("space." not in warning for warning in run.warnings)


def test_a_long_recording_is_not_sized_for_its_faint_top(cqwave):
    t = np.arange(22050) / 44100
    pluck = sum(np.sin(2 * np.pi * 196 * k * t) * np.exp(-3 * k * t) / k for k in range(1, 60))
    deck = cqwave.deck_file(recorded(cqwave, 44100, pluck / 5, 0.25))
    outcome = cqwave("check", deck, "--set", "space.method=mfs")
    assert outcome.status == 0
    sources = int(outcome.stdout.split("sources = ")[1].split(",")[0])
    assert sources < 2 * 0.3 * np.pi * 44100 / 343  # the modes at the grid's highest frequency


def test_trials_report_each_solve(cqwave, callback_client):
    cqwave.program = callback_client
    outcome = cqwave("watch", cqwave.deck_file(case("disk-auto", spectral(1e-6))), "out.h5", "none")
    calls = [tuple(map(int, line.split())) for line in outcome.messages("trial")]
    total = calls[0][1]
    assert len(calls) > total > 1
    assert calls == [(done, total) for done in range(total + 1)] * (len(calls) // (total + 1))


@pytest.mark.parametrize("number", [n for n in range(80) if cost(draw(n).problem) < 0.1])
def test_part_of_the_sweep(number):
    verdict = judge(number, limit=300)
    assert set(verdict.faults) <= {"slow"}, verdict
