"""Exact solutions for linings, fluid bodies, pistons and a ground, against their definitions."""
import numpy as np
import pytest

from cqwave_tools import decks, exact

H = 1e-4
BURST = {"omega": 2, "width": 1, "delay": 7}
SPEED = 1.5

dimensions = pytest.mark.parametrize("dimension", [2, 3])


def scene(dimension, wall, incident=None, **problem):
    wave = {"type": "point", "center": (2, 0, 0.5) if dimension == 3 else (2, 0.5)}
    return {
        "problem": {"wave_speed": SPEED, **problem},
        "obstacle": {"radius": 1, **wall},
        "incident": BURST | (incident or wave),
        "time": {"final": 14, "steps": 56},
    }


def burst(times):
    return np.sin(2 * times) * np.exp(-((times - 7) ** 2))


def from_top(dimension, angle):
    return np.array([np.sin(angle), 0, np.cos(angle)])[[0, 2] if dimension == 2 else [0, 1, 2]]


def total_field(deck, points, times=None):
    return exact.scattered(deck, points, times) + exact.incident(deck, points, times)


def traces(deck, point, step, times=None):
    """The field on the unit wall and its outward slope, from the side of the step's sign."""
    u = total_field(deck, np.outer(1 + step * np.array([1e-9, 1, 2]), point), times)
    return u[:, 0], u @ [-3, 4, -1] / (2 * step)


@dimensions
def test_lining_moves_as_a_mass_on_a_damped_spring(dimension):
    """(R s + M s^2 + K) du/dn = s^2 u / c."""
    deck, h = scene(dimension, {"boundary": "impedance", "impedance": 0.8, "mass": 0.2,
                                "stiffness": 3}), 2e-3
    times = np.add.outer(decks.times(deck), [-h, 0, h])
    u, slope = (row.reshape(-1, 3) for row in traces(deck, from_top(dimension, 1), 1e-3, times))
    first, second = np.array([-1, 0, 1]) / (2 * h), np.array([1, -2, 1]) / h**2
    force = slope @ (0.8 * first + 0.2 * second + [0, 3, 0])
    assert np.abs(force - u @ second / SPEED).max() < 2e-5 * np.abs(force).max()
    given = decks.changed(deck, {"obstacle.impedance": lambda s: 0.8 + 0.2 * s + 3 / s})
    point = 2 * from_top(dimension, 2)
    assert np.array_equal(exact.scattered(given, point), exact.scattered(deck, point))


@dimensions
@pytest.mark.parametrize("density, speed", [(1.5, 0.7), (0.01, 4)])
def test_pressure_and_velocity_pass_into_a_fluid_body(dimension, density, speed):
    deck = scene(dimension, {"boundary": "fluid", "density": density, "wave_speed": speed})
    outer, outer_slope = traces(deck, from_top(dimension, 1), H)
    inner, inner_slope = traces(deck, from_top(dimension, 1), -H)
    assert np.abs(outer - inner).max() < 1e-10 * np.abs(outer).max()
    assert np.abs(outer_slope - inner_slope / density).max() < 1e-6 * np.abs(outer_slope).max()


@dimensions
def test_fluid_body_has_its_own_wave_equation(dimension):
    deck, h = scene(dimension, {"boundary": "fluid", "density": 1.5, "wave_speed": 0.7}), 1e-3
    point, steps = 0.5 * from_top(dimension, 1), h * np.eye(dimension)
    around = total_field(deck, np.vstack([point + steps, point - steps])).sum(axis=1)
    u = total_field(deck, point, np.add.outer(decks.times(deck), [-h, 0, h])).reshape(-1, 3)
    by_time = u @ [1, -2, 1]
    assert np.abs(0.7**2 * (around - 2 * dimension * u[:, 1]) - by_time).max() < (
        1e-5 * np.abs(by_time).max())


@dimensions
@pytest.mark.parametrize("side, sign", [("exterior", 1), ("interior", -1)])
@pytest.mark.parametrize("angle, moves", [(0.3, 1), (2, 0)])
def test_cap_alone_vibrates(dimension, side, sign, angle, moves):
    deck = scene(dimension, {"boundary": "hard"},
                 {"type": "piston", "patch": "cap", "amplitude": 3}, side=side)
    deck["patch.cap"] = {"box": (-2, 2) * (dimension - 1) + (0.5, 2)}
    _, slope = traces(deck, from_top(dimension, angle), sign * H)
    assert np.abs(sign * slope + 3 * moves * burst(decks.times(deck))).max() < 1e-6


def test_soft_ball_sends_out_its_own_signal():
    deck = scene(3, {}, {"type": "piston"})
    times = decks.times(deck)
    heard = exact.scattered(deck, (0, 4, 0))[:, 0]
    assert np.abs(heard + burst(times - 3 / SPEED) / 4).max() < 1e-14
    assert np.abs(exact.far_field(deck, (0, 1, 0))[:, 0] + burst(times + 1 / SPEED)).max() < 1e-13


@dimensions
@pytest.mark.parametrize("incident", [None, {"type": "piston"}])
def test_ground_is_soft_or_hard_beside_a_half_body(dimension, incident):
    points = 3 * from_top(dimension, -np.pi / 2) + np.outer([0, H, 2 * H], np.eye(dimension)[-1])
    soft, hard = (scene(dimension, {"boundary": "hard"}, incident, ground=ground)
                  for ground in ("soft", "hard"))
    u = total_field(hard, points)
    assert np.abs(u @ [-3, 4, -1] / (2 * H)).max() < 1e-8 * np.abs(u).max()
    assert np.abs(total_field(soft, points[0])).max() < 1e-13 * np.abs(u).max()
    for deck in soft, hard:
        _, slope = traces(deck, from_top(dimension, 0.7), H)
        assert np.abs(slope + bool(incident) * burst(decks.times(deck))).max() < 1e-6
