"""The algorithm of Aldahham and Banjai (arXiv:2203.00996) in plain SciPy, as printed.

MFS on sound-soft circles and ellipses, with BDF2 or the trapezoidal rule, standard or modified, at
all frequencies. It is the tests' independent check and the benchmark's baseline.
"""
from typing import Any

import numpy as np
from scipy import linalg, special

from . import decks
from .decks import Deck, Reals, Section

GENERATING_FUNCTIONS: dict[str, Any] = {
    "bdf2": lambda zeta: (1 - zeta) + (1 - zeta) ** 2 / 2,
    "trapezoidal": lambda zeta: 2 * (1 - zeta) / (1 + zeta),
}


def plane_points(value: Any) -> Any:
    """Points of the plane are complex numbers here."""
    return decks.points(value) @ [1, 1j]


def ring(obstacle: Section, count: int, radius: float) -> Any:
    """The image of a circle under the conformal map that takes the unit circle to the boundary."""
    a, b = np.resize(decks.numbers(obstacle.get("radius", obstacle.get("semi_axes"))), 2)
    z = radius * np.exp(2j * np.pi * np.arange(count) / count)
    return plane_points(obstacle["center"]) + (a + b) / 2 * z + (a - b) / 2 / z


def incident(wave: Section, speed: float, points: Any, times: Reals) -> Any:
    """Times by points."""
    amplitude = float(wave.get("amplitude", 1))
    if wave["type"] == "plane":
        direction = plane_points(wave["direction"])
        tau = times[:, None] - (points * direction.conj()).real / abs(direction) / speed
        envelope = np.exp(-(((tau - float(wave["delay"])) / float(wave["width"])) ** 2))
        return amplitude * np.sin(float(wave["omega"]) * tau) * envelope
    # The Hankel integral, with k in units of the sharpness.
    sharpness = float(wave["sharpness"])
    r, ct = sharpness * abs(points - plane_points(wave["center"])), sharpness * speed * times
    nodes, weights = special.roots_legendre(int(3 * (r.max() + ct.max())) + 50)
    k = 4.5 * (nodes + 1)
    spectrum = 4.5 * weights * k * np.exp(-(k**2) / 2)
    return amplitude * np.cos(np.outer(ct, k)) * spectrum @ special.j0(np.outer(k, r))


class Algorithm:
    """The sizes must be in the deck, and are shared equally among its obstacles."""

    def __init__(self, deck: Deck) -> None:
        space, obstacles = deck["space"], decks.sections(deck, "obstacle")

        def rings(key: str, radius: float) -> Any:
            count = int(space[key]) // len(obstacles)
            return np.concatenate([ring(obstacle, count, radius) for obstacle in obstacles])

        points, sources = rings("points", 1), rings("sources", float(space["source_radius"]))
        times, speed = decks.times(deck), decks.wave_speed(deck)
        self.delta = GENERATING_FUNCTIONS[deck["time"].get("scheme", "bdf2")]
        self.modified = decks.spell(deck["time"].get("modified", True)) == "true"
        # Distances are kept in steps of travel.
        self.to_boundary = abs(points[:, None] - sources) / (speed * times[1])
        probes = plane_points(deck["probes"]["point"])
        self.to_probes = abs(probes[:, None] - sources) / (speed * times[1])

        self.length = len(times)
        self.radius = float(np.finfo(float).eps) ** (1 / (2 * self.length))  # lambda
        self.scaling = self.radius ** np.arange(self.length)[:, None]
        waves = decks.sections(deck, "incident")
        data = -sum(incident(wave, speed, points, times) for wave in waves)
        self.spectra = np.fft.rfft(self.scaling * data, axis=0)

    def matrix(self, zeta: complex, distances: Any) -> Any:
        delta = self.delta(zeta)
        shifts = np.floor(distances + 1e-9) if self.modified else 0
        exponent = shifts * np.log(zeta) - delta * (distances - shifts)
        return np.exp(exponent) * special.kve(0, delta * distances) / (2 * np.pi)

    def at_probes(self, k: int) -> Any:
        zeta = self.radius * np.exp(-2j * np.pi * k / self.length)
        density = linalg.lstsq(self.matrix(zeta, self.to_boundary), self.spectra[k])[0]
        return self.matrix(zeta, self.to_probes) @ density

    def scattered(self) -> Any:
        """Times by probes."""
        spectra = [self.at_probes(k) for k in range(len(self.spectra))]
        return np.fft.irfft(spectra, self.length, axis=0) / self.scaling
