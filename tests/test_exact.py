"""The exact solutions that other tests rely on, against tables and against their definitions."""
import numpy as np
import pytest

from cases import case, difference, point_source, table
from cqwave_tools import decks, exact


@pytest.mark.parametrize("deck, name, settings", [
    ("disk", "disk", {}),
    ("disk", "disk-omega1", {"incident.omega": 1}),
    ("disk", "disk-hard", {"problem.boundary": "hard"}),
    ("ball", "ball", {}),
    ("ball", "ball-hard", {"problem.boundary": "hard"}),
    ("interior", "interior", {}),
])
def test_series_match_the_tables(deck, name, settings):
    assert difference(exact.scattered(case(deck, settings)), table(name)) < 3e-13


@pytest.mark.parametrize("name", ["disk", "ball"])
@pytest.mark.parametrize("side, source", [("exterior", 2.0), ("interior", 0.4)])
def test_series_obey_the_impedance_condition(name, side, source):
    dimension, speed, impedance, h = (2 if name == "disk" else 3), 1.5, 0.7, 1e-5
    center, normal = np.full(dimension, 0.3), np.ones(dimension) / np.sqrt(dimension)
    deck = case(name, {
        **point_source(center + source * np.eye(dimension)[0]),
        "problem.side": side, "problem.boundary": "impedance", "problem.impedance": impedance,
        "problem.wave_speed": speed, f"obstacle.{name}.center": center, "time.steps": 40,
    })
    into_fluid = normal if side == "exterior" else -normal
    points = center + normal + np.outer([-h, 0, h], into_fluid)
    times = np.add.outer([-h, 0, h], decks.times(deck)).ravel()
    total = exact.scattered(deck, points, times) + exact.incident(deck, points, times)
    u = total.reshape(3, -1, 3)
    by_normal, by_time = (u[1, :, 2] - u[1, :, 0]) / (2 * h), (u[2, :, 1] - u[0, :, 1]) / (2 * h)
    assert np.abs(by_normal - by_time / (impedance * speed)).max() < 1e-7 * np.abs(by_time).max()


def test_point_source_in_space_is_a_delayed_signal():
    deck = case("ball", {**point_source((0, 0, 4)), "problem.wave_speed": 2})
    delayed = decks.times(deck) - 1
    expected = -np.sin(5 * delayed) * np.exp(-(((delayed - 4) / 0.7) ** 2)) / (8 * np.pi)
    assert np.abs(exact.incident(deck)[:, 0] - expected).max() < 1e-14


def test_pulse_in_space_follows_dalembert():
    deck = case("interior", {"incident.center": (0, 0, 0), "problem.wave_speed": 0.5})
    ahead = 2 - 0.5 * decks.times(deck)
    expected = ahead * np.exp(-50 * ahead**2) / 4
    assert np.abs(exact.incident(deck, [(0, 2, 0)])[:, 0] - expected).max() < 1e-14


def unit_scene(dimension, side, wall, source, **settings):
    """A burst with a net mean from a point, beside a wall of radius 1 about the origin."""
    return decks.changed({
        "problem": {"side": side, "boundary": wall, "impedance": 0.7},
        "obstacle": {"radius": 1},
        "incident": {"type": "point", "center": source[:dimension], "omega": 2, "width": 1,
                     "delay": 7},
        "time": {"final": 14, "steps": 70},
    }, {key.replace("_", "."): value for key, value in settings.items()})


def place(side, gap, angle):
    return (1 + (gap if side == "exterior" else -gap)) * np.array([np.cos(angle), np.sin(angle), 0])


def total_field(deck, points, times=None):
    return exact.scattered(deck, points, times) + exact.incident(deck, points, times)


everywhere = pytest.mark.parametrize(
    "dimension, side", [(d, side) for d in (2, 3) for side in ("exterior", "interior")])


@everywhere
@pytest.mark.parametrize("wall", ["hard", "impedance"])
@pytest.mark.parametrize("gaps", [(0, 0.5), (1e-6, 0.01)])
def test_source_and_receiver_may_change_places(dimension, side, wall, gaps):
    first, second = place(side, gaps[0], 0), place(side, gaps[1], 1)
    there = exact.scattered(unit_scene(dimension, side, wall, first), second[:dimension])
    back = exact.scattered(unit_scene(dimension, side, wall, second), first[:dimension])
    assert np.abs(there - back).max() < 1e-13 * np.abs(there).max()


@everywhere
@pytest.mark.parametrize("gap", [0, 1e-6, 0.03, 0.6])
def test_soft_wall_is_silent_however_near_the_source(dimension, side, gap):
    deck = unit_scene(dimension, side, "soft", place(side, gap, 0))
    points = [place(side, 0, angle)[:dimension] for angle in (0.2, 1, np.pi)]
    incident = exact.incident(deck, points)
    assert np.abs(exact.scattered(deck, points) + incident).max() < 1e-13 * np.abs(incident).max()


@everywhere
@pytest.mark.parametrize("gap", [0, 1e-6])
def test_nothing_flows_through_a_hard_wall_that_bears_a_source(dimension, side, gap):
    deck, h = unit_scene(dimension, side, "hard", place(side, gap, 0)), 1e-4
    u = total_field(deck, [place(side, n * h, 1)[:dimension] for n in range(3)])
    assert np.abs(u @ [-3, 4, -1] / (2 * h)).max() < 1e-6 * np.abs(u).max()


@pytest.mark.parametrize("dimension, volume", [(2, np.pi), (3, 4 * np.pi / 3)])
@pytest.mark.parametrize("gap", [0, 0.7])
def test_hard_room_fills_at_the_rate_of_its_source(dimension, volume, gap):
    """The pulse is too slow to ring the room, so that volume times u'' is the signal."""
    omega, width, delay = 0.2, 10, 70
    deck = unit_scene(dimension, "interior", "hard", place("interior", gap, 0), time_final=3000,
                      incident_omega=omega, incident_width=width, incident_delay=delay)
    times = decks.times(deck)
    mean = width * np.sqrt(np.pi) * np.exp(-((omega * width / 2) ** 2) + 1j * omega * delay)
    late = (mean * (times - delay - 0.5j * omega * width**2)).imag / volume
    u = total_field(deck, (0, 0.5, 0)[:dimension])[:, 0]
    error = np.where(times > delay, u - late, u)[np.abs(times - delay) > 6.5 * width]
    assert np.abs(error).max() < 1e-13 * np.abs(late).max()


@pytest.mark.parametrize("steps", [1, 7, 500])
def test_steps_and_other_times_agree(steps):
    deck = case("disk", {"time.steps": steps})
    backwards = exact.scattered(deck, times=decks.times(deck)[::-1])
    assert np.abs(exact.scattered(deck) - backwards[::-1]).max() < 1e-13


def test_receiver_at_a_source_on_the_wall_is_refused():
    with pytest.raises(ValueError, match="too near"):
        exact.scattered(unit_scene(2, "exterior", "hard", (1, 0)), (1, 0))
