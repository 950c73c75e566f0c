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
