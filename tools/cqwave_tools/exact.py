"""Exact fields for a deck with one circle or sphere, good to about 1e-13 of the largest field.

Each Laplace frequency is solved by separation of variables, and the transform is inverted by the
trapezoidal rule along a vertical line. Nothing here shares a method with the solver. Waves are
plane or point bursts, or Gaussian pulses that start clear of the boundary. A point source and a
receiver may both be on the wall, if they are a hundredth of a radius apart.

The wall may be of any kind, and its `impedance` a function of s. A piston plays a burst on the
whole wall, or on the cap or arc that one side of a patch's box cuts off. A ground must pass through
the centre.
"""
from abc import ABC, abstractmethod
from functools import partial
from typing import Any, Callable

import numpy as np
from scipy import special

from . import decks
from .decks import Deck, Reals, Section
from .harmonics import (Complexes, Radial, angle_between, angular, nested_sum,
                        oscillating_orders, outgoing, polar, regular, tail)
from .laplace import CHUNK, Burst, Line, Wave


class Body:
    """The deck's obstacle at the frequencies s."""

    def __init__(self, deck: Deck, dimension: int, s: Complexes) -> None:
        (obstacle,) = decks.sections(deck, "obstacle")
        self.wall: Section = {"boundary": "soft"} | deck.get("problem", {}) | obstacle
        self.dimension, self.s, self.wavenumber = dimension, s, s / decks.wave_speed(deck)
        self.interior = self.wall.get("side") == "interior"
        self.fluid = self.wall["boundary"] == "fluid"
        self.refraction = decks.wave_speed(deck) / float(self.wall.get("wave_speed", 1))
        self.center = decks.numbers(obstacle.get("center", np.zeros(dimension)))
        self.radius = float(obstacle["radius"])
        self.kind = regular if self.interior else outgoing
        largest = abs(self.wavenumber[-1]) * self.radius * max(self.refraction, 1)
        self.oscillating_orders = oscillating_orders(largest)
        if image_sign(deck) and self.center[-1] != 0:
            raise ValueError("the ground does not pass through the centre")

    def locate(self, point: Reals) -> tuple[float, Reals]:
        return polar(point - self.center, 1e-30 * self.radius)

    def radial(self, kind: Callable[..., Radial], orders: int, distance: float) -> Radial:
        return kind(self.dimension, orders, self.wavenumber * distance)

    def within(self, orders: int, distance: float) -> Radial:
        """The modes inside a fluid body."""
        return self.radial(regular, orders, self.refraction * distance)

    def admittance(self, orders: int) -> Any:
        """du/dn over s u / c, which for a fluid body depends on the order."""
        if self.fluid:
            slope = self.within(orders, self.radius).slope
            return self.refraction / float(self.wall["density"]) * slope
        if self.wall["boundary"] == "hard":
            return 0
        if callable(self.wall.get("impedance")):
            return 1 / self.wall["impedance"](self.s)
        resistance, mass, stiffness = (
            float(self.wall.get(key, 0)) for key in ("impedance", "mass", "stiffness"))
        return 1 / (resistance + mass * self.s + stiffness / self.s)

    def condition(self, mode: Radial) -> Any:
        """The boundary operator on a mode, over the mode's value."""
        if self.wall["boundary"] == "soft":
            return 1
        into_fluid = -mode.slope if self.interior else mode.slope
        return self.wavenumber * (into_fluid - self.admittance(len(mode.ratios)))


class Series(ABC):
    """A field that is symmetric about an axis through the body's centre."""

    def __init__(self, body: Body, axis: Reals) -> None:
        self.body, self.axis = body, axis

    @abstractmethod
    def on_wall(self, orders: int) -> tuple[Any, Any, Any]:
        """Each order's value there: factors, times a sequence given by a log and ratios."""

    @abstractmethod
    def tail(self, decay: float, angle: float) -> Any:
        """The weights of the orders that no longer oscillate, which `decay` on their way."""

    def weights(self, distance: float, toward: Reals) -> Any:
        angle = angle_between(self.axis, toward)
        rest = self.tail(abs(np.log(distance / self.body.radius)), angle)
        cut = np.concatenate([np.ones(self.body.oscillating_orders), rest])
        return cut * angular(self.body.dimension, len(cut), angle)

    def sums(self, points: Reals, on_wall: Callable[[int], tuple[Any, Any, Any]],
             modes: Callable[[int, float], Radial]) -> Any:
        places = [self.body.locate(point) for point in points]
        weights = [self.weights(*place) for place in places]
        orders = max(map(len, weights), default=1)
        factors, log_first, ratios = on_wall(orders)
        wall = modes(orders, self.body.radius)
        log_first, ratios = log_first - wall.log_first, ratios / wall.ratios
        factors = np.broadcast_to(factors, ratios.shape)
        spectra = np.empty((len(points), len(self.body.s)), complex)
        for spectrum, (distance, _), row in zip(spectra, places, weights):
            mode = modes(len(row), distance)
            total = nested_sum(row, factors, ratios[: len(row)] * mode.ratios)
            spectrum[:] = total * np.exp(log_first + mode.log_first)
        return spectra

    def fields(self, points: Reals) -> Any:
        return self.sums(points, self.on_wall, partial(self.body.radial, self.body.kind))

    def far_fields(self, directions: Reals) -> Any:
        body, k = self.body, self.body.wavenumber
        limit = np.sqrt(np.pi / (2 * k)) if body.dimension == 2 else 1 / k
        factors, log_first, ratios = self.on_wall(body.oscillating_orders)
        wall = body.radial(outgoing, body.oscillating_orders, body.radius)
        factors = np.broadcast_to(factors, wall.ratios.shape)
        return [
            limit * nested_sum(self.weights(np.inf, toward), factors, ratios / wall.ratios)
            * np.exp(log_first - wall.log_first + k * (toward @ body.center))
            for _, toward in map(polar, directions)
        ]


class Scattering(Series):
    """Of one wave."""

    def __init__(self, body: Body, wave: Wave) -> None:
        self.wave = wave
        self.source_distance, axis = (
            (np.inf, -polar(wave.place)[1]) if wave.plane else body.locate(wave.place))
        super().__init__(body, axis)

    def on_wall(self, orders: int, total: bool = False) -> tuple[Any, Any, Any]:
        body = self.body
        leaving = body.radial(body.kind, orders, body.radius)
        from_within = body.interior and not self.wave.plane
        arriving = body.radial(outgoing if from_within else regular, orders, body.radius)
        log_first, ratios = arriving.log_first, arriving.ratios
        if self.wave.plane:
            strength = self.wave.field(body.center)
        else:
            source = body.radial(body.kind, orders, self.source_distance)
            strength = self.wave.strength
            log_first, ratios = log_first + source.log_first, ratios * source.ratios
        # In the total field the admittance cancels, which rounding must not spoil.
        answer = (body.wavenumber * (leaving.slope - arriving.slope) if total
                  else -body.condition(arriving))
        return strength * answer / body.condition(leaving), log_first, ratios

    def tail(self, decay: float, angle: float) -> Any:
        return tail(decay + abs(np.log(self.source_distance / self.body.radius)), angle)

    def fields(self, points: Reals) -> Any:
        if not self.body.fluid:
            return super().fields(points)
        inside = np.linalg.norm(points - self.body.center, axis=1) < self.body.radius
        spectra = np.empty((len(points), len(self.body.s)), complex)
        spectra[~inside] = super().fields(points[~inside])
        if inside.any():
            total = self.sums(points[inside], partial(self.on_wall, total=True), self.body.within)
            spectra[inside] = total - self.wave.fields(points[inside])
        return spectra


def cap_of(deck: Deck, body: Body, piston: Section) -> tuple[Reals, float]:
    """The axis and the half angle of what vibrates, above any ground."""
    axes = np.eye(body.dimension)
    whole = axes[-1], np.pi / 2 if image_sign(deck) else np.pi
    if "patch" not in piston:
        return whole
    box = decks.numbers(deck[f"patch.{piston['patch']}"]["box"]).reshape(-1, 2)
    cuts = [(sign * axis, sign * (side - middle) / body.radius)
            for axis, middle, sides in zip(axes, body.center, box)
            for sign, side in zip((1, -1), sides)]
    caps = [(axis, float(np.arccos(height))) for axis, height in cuts if height > -1]
    if len(caps) > 1 or (caps and angle_between(caps[0][0], whole[0]) + caps[0][1] > whole[1]
                         and image_sign(deck)):
        raise ValueError("the patch is not a cap")
    return caps[0] if caps else whole


class Vibration(Series):
    """Of one piston."""

    def __init__(self, body: Body, deck: Deck, piston: Section) -> None:
        axis, self.half_angle = cap_of(deck, body, piston)
        super().__init__(body, axis)
        signal = Burst(piston, decks.wave_speed(deck)).spectrum(body.s)
        self.source_term = -float(piston.get("amplitude", 1)) * signal

    def shares(self, orders: int) -> Any:
        """The mean over the wall of the cap's indicator, times cos(n angle) or P_n."""
        n = np.arange(orders)
        if self.body.dimension == 2:
            return self.half_angle / np.pi * np.sinc(n * self.half_angle / np.pi)
        below, above = special.eval_legendre([n - 1, n + 1], np.cos(self.half_angle))
        return (below - above) / (4 * n + 2)

    def on_wall(self, orders: int) -> tuple[Any, Any, Any]:
        leaving = self.body.radial(self.body.kind, orders, self.body.radius)
        factors = np.outer(self.shares(orders), self.source_term) / self.body.condition(leaving)
        return factors, 0, 1

    def tail(self, decay: float, angle: float) -> Any:
        return tail(np.inf if self.half_angle == np.pi else decay, abs(angle - self.half_angle))


def series(deck: Deck, section: Section, dimension: int, s: Complexes) -> Series:
    body = Body(deck, dimension, s)
    if section["type"] == "piston":
        return Vibration(body, deck, section)
    return Scattering(body, Wave(section, decks.wave_speed(deck), s))


def image_sign(deck: Deck) -> int:
    return {"none": 0, "hard": 1, "soft": -1}[deck.get("problem", {}).get("ground", "none")]


def superpose(deck: Deck, model: Callable[[Section, Complexes, Reals], Any], places: Any,
              times: Any) -> Reals:
    """Times by places. `model` gives an [incident] section's spectra, as places by frequencies."""
    times = decks.times(deck) if times is None else np.ravel(times).astype(float)
    places = decks.points(deck["probes"]["point"] if places is None else places)
    count, sign = len(places), image_sign(deck)
    if sign:
        places = np.vstack([places, np.column_stack([places[:, :-1], -places[:, -1]])])
    total = np.zeros((len(times), len(places)))
    for section in decks.sections(deck, "incident"):
        line = Line(Burst(section, decks.wave_speed(deck)).band, float(deck["time"]["final"]))
        parts = np.array_split(line.s, 1 + len(line.s) // CHUNK)
        total += line.invert(np.hstack([model(section, s, places) for s in parts]), times)
    return total[:, :count] + sign * total[:, -count:]


def scattered(deck: Deck, points: Any = None, times: Any = None) -> Reals:
    """Times by points, by default the deck's steps and its `point` probes.

    Within a fluid body too it is the total field less the incident one.
    """
    return superpose(deck, lambda section, s, at: series(deck, section, at.shape[1], s).fields(at),
                     points, times)


def incident(deck: Deck, points: Any = None, times: Any = None) -> Reals:
    """Likewise, for any obstacles. A Gaussian pulse must start clear of the points."""
    def model(section: Section, s: Complexes, at: Reals) -> Any:
        if section["type"] == "piston":
            return np.zeros((len(at), len(s)))
        return Wave(section, decks.wave_speed(deck), s).fields(at)

    return superpose(deck, model, points, times)


def far_field(deck: Deck, directions: Any, times: Any = None) -> Reals:
    """F in u = F(t - r/c, direction) / r^((d-1)/2), with r measured from the origin."""
    return superpose(
        deck, lambda section, s, to: series(deck, section, to.shape[1], s).far_fields(to),
        directions, times)
