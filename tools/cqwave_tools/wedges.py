"""Exact fields of point sources in a wedge or a circular sector, good to about 1e-12 of the peak.

The total field is a series in Bessel functions of fractional order, at each Laplace frequency.
Sources and receivers may be anywhere, on the walls and at the apex too, if they are a hundredth of
their distance from the apex apart. A wedge stands for a polygon or a screen until its other ends
are heard.
"""
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import bessel, decks, exact
from .decks import Deck, Reals, Section
from .harmonics import Complexes, oscillating_orders, tail
from .laplace import Wave

AT_APEX = 1e-70  # of the other distance; the lowest order that is not zero is 1/4


@dataclass(frozen=True)
class Wedge:
    """The fluid lies anticlockwise from the first wall. With a radius, an arc closes it."""

    degrees: float
    first_wall: str = "soft"
    second_wall: str = "soft"
    radius: float = np.inf
    arc_wall: str = "soft"
    apex: tuple[float, float] = (0, 0)
    start: float = 0  # the direction of the first wall, in degrees

    @property
    def angle(self) -> float:
        return float(np.radians(self.degrees))

    def point(self, distance: float, degrees: float) -> Reals:
        """At that angle from the first wall."""
        turn = np.radians(self.start + degrees)
        x, y = self.apex
        return np.array([x + distance * np.cos(turn), y + distance * np.sin(turn)])

    def locate(self, point: Reals) -> tuple[float, float]:
        """The distance from the apex, and the angle from the first wall."""
        offset = complex(*(point - self.apex))
        bisector = np.exp(1j * np.radians(self.start + self.degrees / 2))
        return abs(offset), float(np.angle(offset / bisector)) + self.angle / 2

    def orders(self, largest: float) -> Reals:
        first = [self.first_wall, self.second_wall].count("soft") / 2
        spacing = np.pi / self.angle
        return spacing * np.arange(first, largest / spacing + 2)

    def modes(self, orders: Reals, angle: float) -> Any:
        """Orthonormal over the wedge's angle."""
        shapes = np.sin(orders * angle) if self.first_wall == "soft" else np.cos(orders * angle)
        return np.sqrt(np.where(orders > 0, 2, 1) / self.angle) * shapes

    def nearest(self, point: Reals) -> Reals:
        """The point of a sector's wall that is nearest to one inside."""
        distance, angle = self.locate(point)
        feet = [self.point(max(distance * np.cos(angle - np.radians(wall)), 0), wall)
                for wall in (0, self.degrees)]
        feet.append(self.point(self.radius, np.degrees(angle)))
        return min(feet, key=lambda foot: float(np.linalg.norm(foot - point)))

    def contains(self, point: Reals) -> bool:
        distance, angle = self.locate(point)
        return distance < self.radius and 0 < angle < self.angle

    def sections(self) -> Deck:
        """A sector's obstacle. The second wall must be as the arc is, and a first wall that differs
        must lie along an axis."""
        first, last = (self.point(self.radius, turn) for turn in (0, self.degrees))
        lines = [(*last, *self.apex), (*self.apex, *first)][: 1 if self.degrees == 360 else 2]
        arc = *self.apex, self.radius, self.start, self.start + self.degrees
        deck: Deck = {"obstacle": {"shape": "path", "arc": arc, "line": lines,
                                   "boundary": self.arc_wall}}
        if self.first_wall != self.arc_wall:
            box = np.sort(np.column_stack([self.apex, first])).ravel()
            deck["patch.first"] = {"box": box, "boundary": self.first_wall}
        return deck

    def scattered(self, deck: Deck, points: Any = None, times: Any = None) -> Reals:
        """Times by points, by default the deck's steps and probes. Its obstacles are not read."""
        def model(section: Section, s: Complexes, at: Reals) -> Any:
            wave = Wave(section, decks.wave_speed(deck), s)
            return Series(self, wave, at).totals() - wave.fields(at)

        return exact.superpose(deck, model, points, times)


class Series:
    """Of one source, at the frequencies s."""

    def __init__(self, wedge: Wedge, wave: Wave, points: Reals) -> None:
        if wave.plane:
            raise ValueError("a wedge takes point sources only")
        self.wedge, self.wave, self.k = wedge, wave, wave.wavenumber
        self.distance, self.angle = wedge.locate(wave.place)
        self.places = [wedge.locate(point) for point in points]
        self.weights = [self.weights_at(*place) for place in self.places]
        self.orders = wedge.orders(max(map(len, self.weights)) * np.pi / wedge.angle)
        self.distance = max(self.distance, AT_APEX * max(self.places)[0])
        self.regular = bessel.log_regular(self.orders, self.k * self.distance)
        self.outgoing = bessel.log_outgoing(self.orders, self.k * self.distance)
        self.echo = self.arc_echo() if np.isfinite(wedge.radius) else None

    def weights_at(self, distance: float, angle: float) -> Any:
        """The angular factors. At the source's own distance only a smooth cut ends the series."""
        near, far = sorted([distance, self.distance])
        decay = -np.log(max(near / far, AT_APEX))
        plain = oscillating_orders(abs(self.k[-1]) * far)
        spacing = np.pi / self.wedge.angle
        rest = tail(spacing * decay, spacing * abs(angle - self.angle))
        cut = np.concatenate([np.ones(int(plain / spacing) + 2), rest])
        orders = self.wedge.orders(len(cut) * spacing)[: len(cut)]
        return cut * self.wedge.modes(orders, angle) * self.wedge.modes(orders, self.angle)

    def arc_echo(self) -> Any:
        """What the arc sends back, as a multiple of the regular mode."""
        z = self.k * self.wedge.radius
        regular, outgoing = bessel.log_regular(self.orders, z), bessel.log_outgoing(self.orders, z)
        logs = self.regular + outgoing - regular
        if self.wedge.arc_wall == "soft":
            return logs
        return logs + np.log(bessel.outgoing_slope(self.orders, z, outgoing)
                             / bessel.regular_slope(self.orders, z, regular))

    def total(self, distance: float, weights: Reals) -> Any:
        distance, count = max(distance, AT_APEX * self.distance), len(weights)
        orders, z = self.orders[:count], self.k * distance

        def summed(ratio: float, logs: Complexes) -> Any:
            return weights @ np.exp(logs + np.log(ratio) * orders[:, None])

        within = distance <= self.distance
        regular = bessel.log_regular(orders, z) if within or self.echo is not None else None
        if within:
            field = summed(distance / self.distance, regular + self.outgoing[:count])
        else:
            outgoing = bessel.log_outgoing(orders, z)
            field = summed(self.distance / distance, outgoing + self.regular[:count])
        if self.echo is not None:
            ratio = distance * self.distance / self.wedge.radius**2
            field -= summed(ratio, regular + self.echo[:count])
        return 2 * np.pi * self.wave.strength * field

    def totals(self) -> Any:
        return np.array([self.total(distance, weights)
                         for (distance, _), weights in zip(self.places, self.weights)])
