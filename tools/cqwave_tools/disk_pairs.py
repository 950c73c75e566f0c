"""The field around two equal hard disks, from multipoles and Graf's addition theorem.

It is good to about 1e-11 at receivers that are a third of a radius or more from the gap.
"""
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import decks, exact
from .decks import Deck, Reals, Section
from .harmonics import Complexes, Radial, oscillating_orders, outgoing, regular
from .laplace import Wave

E_FOLDS = 25  # fewer than rounding asks for, since the work grows as their cube


def logs(mode: Radial) -> Any:
    """Of the functions themselves, as frequencies by orders."""
    return np.cumsum(np.vstack([mode.log_first, np.log(mode.ratios[:-1])]), axis=0).T


@dataclass(frozen=True)
class DiskPair:
    """Of radius 1, on the x axis, with the gap at the origin.

    Each disk's angle starts towards the other and grows upwards, so that they mirror each other.
    """

    gap: float

    @property
    def offset(self) -> float:
        return 1 + self.gap / 2

    def sections(self) -> Deck:
        return {f"obstacle.{name}": {"shape": "circle", "center": (side * self.offset, 0),
                                     "radius": 1, "boundary": "hard"}
                for name, side in (("left", -1), ("right", 1))}

    def orders(self, k: Complexes) -> int:
        """The limit of the repeated images sets the decay, and errors fall as its square."""
        return int(np.hypot(oscillating_orders(abs(k[-1])), E_FOLDS / 2 / np.arccosh(self.offset)))

    def incident_modes(self, wave: Wave, orders: int) -> Any:
        """By cosine or sine, disk, frequency and order."""
        angles = np.pi * np.arange(2 * orders) / orders
        walls = [np.column_stack([side * (self.offset - np.cos(angles)), np.sin(angles)])
                 for side in (-1, 1)]
        values = np.array([wave.fields(wall) for wall in walls]).transpose(0, 2, 1)
        n = np.arange(orders)
        phases, weights = np.outer(angles, n), np.where(n > 0, 1, 0.5) / orders
        return np.array([values @ np.cos(phases), values @ np.sin(phases)]) * weights

    def multipoles(self, wave: Wave, orders: int) -> Any:
        """Likewise their values on their own walls."""
        k, n = wave.wavenumber, np.arange(orders)
        arriving, leaving = regular(2, orders, k), outgoing(2, orders, k)
        reflection = -(arriving.slope / leaving.slope).T
        across = logs(outgoing(2, 2 * orders, 2 * self.offset * k))
        modes = self.incident_modes(wave, orders) * reflection
        for i, (rows, columns) in enumerate(zip(logs(arriving), logs(leaving))):
            scale = (np.where(n > 0, 1, 0.5) * reflection[i])[:, None]
            summed, differenced = (scale * np.exp(across[i, order] + rows[:, None] - columns)
                                   for order in (n[:, None] + n, abs(n[:, None] - n)))
            for shape, coupling in zip(modes, (summed + differenced, summed - differenced)):
                even, odd = (np.linalg.solve(np.eye(orders) - sign * coupling,
                                             (shape[0, i] + sign * shape[1, i]) / 2)
                             for sign in (1, -1))
                shape[:, i] = even + odd, even - odd
        return modes

    def fields(self, wave: Wave, points: Reals) -> Any:
        k = wave.wavenumber
        orders = self.orders(k)
        multipoles, on_wall = self.multipoles(wave, orders), logs(outgoing(2, orders, k))
        fields = np.zeros((len(points), len(k)), complex)
        for field, (x, y) in zip(fields, points):
            for side, cosines, sines in zip((-1, 1), *multipoles):
                place = complex(self.offset - side * x, y)
                angles = np.arange(orders) * np.angle(place)
                radial = np.exp(logs(outgoing(2, orders, k * abs(place))) - on_wall)
                field += radial * cosines @ np.cos(angles) + radial * sines @ np.sin(angles)
        return fields

    def scattered(self, deck: Deck, points: Any = None, times: Any = None) -> Reals:
        """Times by points, by default the deck's steps and probes. Its obstacles are not read."""
        def model(section: Section, s: Complexes, at: Reals) -> Any:
            return self.fields(Wave(section, decks.wave_speed(deck), s), at)

        return exact.superpose(deck, model, points, times)
