"""The decks and tables in tests/data, and the measure of error.

A table holds the scattered field at 129 even times. Those of the ellipses (good to 1e-14) and the
semicircles (1e-10) come from a double-layer Nystrom method, the others from series.
"""
from pathlib import Path

import numpy as np

from cqwave_tools import decks, exact

DATA = Path(__file__).resolve().parent / "data"


def case(name, settings=None):
    """data/NAME.ini as a dictionary, with {"section.key": value} applied; None removes."""
    return decks.changed(decks.read(DATA / f"{name}.ini"), settings or {})


def table(name):
    """data/NAME.csv as times by probes."""
    return np.loadtxt(DATA / f"{name}.csv", delimiter=",", skiprows=1)[:, 1:]


def difference(first, second):
    """The largest difference of two arrays of times by probes, at the times that both hold."""
    assert first.shape[1:] == second.shape[1:]
    steps = len(first) - 1, len(second) - 1
    common = np.gcd(*steps)
    return np.abs(first[:: steps[0] // common] - second[:: steps[1] // common]).max()


def orders(errors):
    """The observed orders of convergence, for sizes that double."""
    return np.log2(np.divide(errors[:-1], errors[1:]))


def exact_error(run, deck):
    """The largest error at the probes of a deck with one circle or sphere."""
    return difference(run.scattered, exact.scattered(deck, times=run.time))


def sizes(points, sources, source_radius):
    return {"space.points": points, "space.sources": sources, "space.source_radius": source_radius}


def spectral(tolerance, steps=128):
    return {"time.scheme": "spectral", "time.tolerance": tolerance, "time.steps": steps}


def point_source(center):
    """Emits the deck's burst from a point."""
    return {"incident.type": "point", "incident.direction": None, "incident.center": center}


def small_disk(settings=None):
    """The disk with few unknowns, which are good to about 1e-8."""
    return case("disk", {**sizes(96, 48, 0.6), **(settings or {})})


def small_ball(settings=None):
    """The ball with a long wave and few unknowns, which are good to about 1e-5."""
    long_wave = {"incident.omega": 1, "incident.width": 1.2, "incident.delay": 7, "time.final": 14}
    return case("ball", {**long_wave, **sizes(300, 150, 0.4), **(settings or {})})


def in_units(deck, length, speed):
    """The same scene with lengths and the wave speed multiplied."""
    time = length / speed
    factors = {
        **dict.fromkeys(["center", "radius", "semi_axes", "point", "box"], length),
        **dict.fromkeys(["final", "width", "delay", "times"], time),
        "omega": 1 / time, "sharpness": 1 / length,
    }
    scaled = {
        f"{name}.{key}": decks.points(section[key]) * factors[key]
        for name, section in deck.items() for key in section if key in factors
    }
    plain = {key: value.item() if value.size == 1 else value for key, value in scaled.items()}
    return decks.changed(deck, {**plain, "problem.wave_speed": decks.wave_speed(deck) * speed})


def galerkin(panels):
    """In place of a deck's MFS."""
    return {**sizes(None, None, None), "space.method": "galerkin", "space.panels": panels}
