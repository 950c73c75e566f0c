"""Reference solutions: the tolerance, the sizes and frequencies it chooses, and the estimate."""
import numpy as np
import pytest

from cases import (
    case, difference, exact_error, in_units, point_source, sizes, small_ball, small_disk, spectral,
    table,
)
from cqwave_tools import decks, exact

CHOSEN = sizes(None, None, None)


def random_scene(seed, dimension, tolerance):
    """A deck in random units, and the peak of its wave."""
    random = np.random.default_rng(seed)

    def directions(count):
        vectors = random.normal(size=(count, dimension))
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    center, radius = random.uniform(-3, 3, dimension), random.uniform(0.4, 1.5)
    (direction,), amplitude = directions(1), 10 ** random.uniform(-6, 6)
    omega, width = (random.uniform(1, 8), 0.7) if dimension == 2 else (random.uniform(1, 2), 1.2)
    delay = radius + 5.5 * width - center @ direction
    deck = {
        "obstacle.round": {
            "shape": "circle" if dimension == 2 else "sphere", "center": center, "radius": radius,
        },
        "incident": {
            "type": "plane", "direction": direction, "amplitude": amplitude,
            "omega": omega, "width": width, "delay": delay,
        },
        "time": {
            "final": 16 * width, "steps": random.integers(150, 400),
            "scheme": "spectral", "tolerance": tolerance,
        },
        "probes": {"point": center + radius * random.uniform(1.05, 3, (6, 1)) * directions(6)},
    }
    t = np.linspace(-2 * width, 2 * width, 1000)
    peak = amplitude * np.abs(np.sin(omega * (t + delay)) * np.exp(-((t / width) ** 2))).max()
    return in_units(deck, 10 ** random.uniform(-5, 5), 10 ** random.uniform(-2, 4)), peak


def assert_meets(run, error, target):
    assert error <= target
    assert error / 3 <= run.report["error_estimate"] <= 100 * target
    assert not run.warnings


@pytest.mark.parametrize("dimension, digits, seed", [
    *((2, digits, seed) for digits in range(4, 13) for seed in range(2)), (3, 4, 0), (3, 6, 0),
])
def test_random_scenes_meet_the_tolerance(cqwave, dimension, digits, seed):
    deck, peak = random_scene([digits, seed], dimension, 10.0**-digits)
    run = cqwave.run(deck)
    assert_meets(run, exact_error(run, deck), 10.0**-digits * peak)


@pytest.mark.parametrize("name, tolerance, steps", [
    ("ellipses", 1e-9, 128), ("interior", 1e-6, 384),
])
def test_the_papers_scenes_meet_the_tolerance(cqwave, name, tolerance, steps):
    run = cqwave.run(case(name, {**CHOSEN, **spectral(tolerance, steps)}))
    assert_meets(run, difference(run.scattered, table(name)), tolerance)


@pytest.mark.parametrize("deck", [
    pytest.param(case("disk", {**CHOSEN, **point_source((1.6, 0.5))}), id="outside a disk"),
    pytest.param(
        case("disk", {
            **CHOSEN, **point_source((0.3, 0.4)), "problem.side": "interior",
            "probes.point": [(0, 0), (-0.8, 0.1)],
        }),
        id="inside a disk",
    ),
    pytest.param(small_ball({**CHOSEN, **point_source((0, 3, 1))}), id="outside a ball"),
    pytest.param(
        small_ball({
            **CHOSEN, **point_source((0.1, 0, 0.1)), "problem.side": "interior",
            "probes.point": [(0, 0, -0.3), (-0.8, 0.1, 0)],
        }),
        id="inside a ball",
    ),
])
def test_point_sources_meet_the_tolerance(cqwave, deck):
    deck = decks.changed(deck, spectral(1e-5))
    run = cqwave.run(deck)
    assert_meets(run, exact_error(run, deck), 1e-5 * run.report["incident_peak"])
    assert run.report["incident_peak"] < 0.2


@pytest.mark.parametrize("sources", [20, 28, 40, 56])
def test_the_estimate_covers_too_few_sources(cqwave, sources):
    run = cqwave.run(case("disk", {**spectral(1e-10), **sizes(2 * sources, sources, 0.7)}))
    assert run.report["error_estimate"] >= difference(run.scattered, table("disk")) / 3


@pytest.mark.parametrize("steps", [24, 32, 48, 64])
def test_the_estimate_covers_too_few_steps(cqwave, steps):
    deck = small_disk(spectral(1e-8, steps))
    run = cqwave.run(deck)
    assert run.report["error_estimate"] >= exact_error(run, deck) / 3


@pytest.mark.parametrize("given", [
    {"space.points": 160}, {"space.sources": 90}, {"space.source_radius": 0.75},
])
def test_sizes_that_are_given_are_kept(cqwave, given):
    run = cqwave.run(case("disk-auto", {**spectral(1e-7), **given}))
    ((key, value),) = given.items()
    assert float(decks.parse(run.resolved_deck)["space"][key.partition(".")[2]]) == value
    assert_meets(run, difference(run.scattered, table("disk")), 1e-7)


@pytest.mark.sanitize
def test_the_resolved_deck_holds_the_chosen_sizes_and_runs_again(cqwave, new_cqwave):
    (cqwave.directory / "probes.csv").write_text("2,0\n0,-2\n")
    first = cqwave.run(case("disk-auto") | {"probes": {"file": "probes.csv"}}, spectral(1e-6))
    space = decks.parse(first.resolved_deck)["space"]
    assert int(space["points"]) >= int(space["sources"]) > 0
    assert 0 < float(space["source_radius"]) < 1
    assert space["sources"] in first.stdout + first.stderr
    again = new_cqwave().run(first.resolved_deck)
    assert difference(again.scattered, first.scattered) < 1e-12
    assert again.resolved_deck == first.resolved_deck


@pytest.mark.parametrize("scheme", ["bdf2", "trapezoidal", "radau2", "radau3"])
def test_needed_frequencies_agree_with_all(cqwave, scheme):
    # `all` has no lead-in, so the wave must be quiet at t = 0 for the two to have the same data.
    settings = {"time.scheme": scheme, "time.modified": False, "incident.delay": 5.5}
    deck = small_disk({**settings, "time.steps": 400})
    needed, every = cqwave.run(deck), cqwave.run(deck, {"time.frequencies": "all"})
    assert needed.report["solves"] < every.report["solves"] / 2
    assert difference(needed.scattered, every.scattered) < 1e-8


def test_solves_do_not_grow_with_the_steps(cqwave):
    runs = [cqwave.run(small_disk(spectral(1e-7, steps))) for steps in (256, 4096, 131072)]
    assert max(run.report["solves"] for run in runs) <= 1.1 * runs[0].report["solves"] < 110
    assert max(difference(run.scattered, table("disk")) for run in runs) < 1e-7


def test_modified_bdf2_does_not_stall(cqwave):
    run = cqwave.run(case("disk"), {"time.steps": 4096})
    assert difference(run.scattered, table("disk")) < 1e-5
    assert run.report["solves"] <= 100


@pytest.mark.parametrize("settings", [
    {"time.final": 1.5}, {"time.final": 4}, {"incident.delay": 10.5},
    {"incident.width": 6, "incident.delay": 32, "time.final": 30, "time.steps": 300},
], ids=["barely begun", "at the peak", "late", "long"])
def test_data_still_arriving_at_the_end(cqwave, settings):
    deck = case("disk", {**sizes(128, 64, 0.6), **spectral(1e-9), **settings})
    run = cqwave.run(deck)
    assert_meets(run, exact_error(run, deck), 1e-9)


def test_a_wave_that_never_arrives_scatters_nothing(cqwave):
    run = cqwave.run(small_disk({"incident.delay": 100}))
    assert np.abs(run.scattered).max() < 1e-100


def test_waves_add_up(cqwave):
    deck = case("disk", {**sizes(160, 80, 0.7), **spectral(1e-8)})
    burst = {"omega": 3, "width": 0.6, "delay": 3.5, "amplitude": 4}
    deck["incident.lamp"] = {"type": "point", "center": (-2.5, 0.4), **burst}
    deck["incident.side"] = {"type": "plane", "direction": (3, 1), **burst, "delay": 5}
    run = cqwave.run(deck)
    assert exact_error(run, deck) < 5e-8
    assert difference(run.incident, exact.incident(deck)) < 1e-10


def test_the_sources_depth_follows_a_close_neighbour(cqwave):
    """The small circle mirrors singularities to just under the large one's boundary."""
    deck = case("disk-auto", {
        **spectral(1e-9), "obstacle.small.shape": "circle", "obstacle.small.radius": 0.1,
        "obstacle.small.center": (1.11, 0),
    })
    chosen, generous = cqwave.run(deck), cqwave.run(deck, sizes(900, 450, 0.86))
    assert not chosen.warnings
    assert difference(chosen.scattered, generous.scattered) < 1e-9
