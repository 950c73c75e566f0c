"""Exact fields for a deck with one circle or sphere, good to about 1e-13 of the largest field.

Each Laplace frequency is solved by separation of variables, and the transform is inverted by the
trapezoidal rule along a vertical line. Nothing here shares a method with the solver. Waves are
plane or point bursts, or Gaussian pulses that start clear of the boundary. A point source and a
receiver may both be on the wall, if they are a hundredth of a radius apart.
"""
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from . import decks
from .decks import Deck, Reals, Section

Complexes = NDArray[np.complex128]
E_FOLDS = 36  # what has decayed this far is lost in rounding
GROWTH = 2.5  # Re s times the final time; rounding errors grow by its exponential
PERIOD = 16  # in final times; exp(-40) wraps round, of a field that a hard room makes 17-fold
CHUNK = 1024  # frequencies or times taken together, which bounds the memory
MOST_ORDERS = 20000


@dataclass
class Radial:
    """Radial functions f_n(z) by order and frequency, as log f_0 and the ratios f_(n+1) / f_n.

    The ratios stay in range at orders where the functions themselves do not.
    """

    log_first: Complexes
    ratios: Complexes
    sign: int
    z: Complexes

    @cached_property
    def slope(self) -> Any:
        """f_n' / f_n."""
        return self.sign * self.ratios + np.arange(len(self.ratios))[:, None] * (1 / self.z)


def outgoing(dimension: int, orders: int, z: Complexes) -> Radial:
    """K_n, or the spherical k_n with k_0 = exp(-z) / z."""
    first = special.kve(0, z) if dimension == 2 else 1 / z
    ratios = np.empty((orders, len(z)), complex)
    ratios[0] = special.kve(1, z) / first if dimension == 2 else 1 + 1 / z
    inverse = 1 / z
    for n in range(1, orders):
        ratios[n] = np.reciprocal(ratios[n - 1]) + (2 * n + dimension - 2) * inverse
    return Radial(np.log(first) - z, ratios, -1, z)


def regular(dimension: int, orders: int, z: Complexes) -> Radial:
    """I_n, or the spherical i_n, by the recurrence downwards, which forgets its start."""
    ratios = np.zeros((orders + 60 + int(np.abs(z).max()), len(z)), complex)
    inverse = 1 / z
    for n in range(len(ratios) - 1, 0, -1):
        ratios[n - 1] = np.reciprocal(ratios[n] + (2 * n + dimension - 2) * inverse)
    # The Wronskian gives order 0, and keeps it consistent with the ratios near its zeros.
    partner = outgoing(dimension, 1, z)
    log_first = -partner.log_first - np.log(z ** (dimension - 1) * (ratios[0] + partner.ratios[0]))
    return Radial(log_first, ratios[:orders], 1, z)


def angle_between(first: Reals, second: Reals) -> float:
    """For two unit vectors."""
    return float(2 * np.arctan2(np.linalg.norm(first - second), np.linalg.norm(first + second)))


def angular(dimension: int, orders: int, angle: float) -> Any:
    """The weights of the addition theorems."""
    n = np.arange(orders)
    if dimension == 2:
        return np.where(n > 0, 2, 1) * np.cos(n * angle)
    return (2 * n + 1) * special.eval_legendre(n, np.cos(angle))


def tail(decay: float, angle: float) -> Any:
    """Weights that sum smooth terms of the form exp(-decay n) cos(angle n) to rounding.

    Near a wall they hardly decay. A smooth cut of width w then leaves exp(-(w angle / 2)^2).
    """
    plain = (E_FOLDS + 4) / max(decay, 1e-30)
    reach = np.sqrt(E_FOLDS)
    width = 2 * reach / max(angle, 1e-30)
    if min(plain, 2 * reach * width) > MOST_ORDERS:
        raise ValueError("a receiver is too near the image of a source in the wall")
    if plain < 2 * reach * width:
        return np.ones(int(plain))
    return special.erfc(np.arange(2 * reach * width) / width - reach) / 2


def polar(vector: Reals, least: float = 0) -> tuple[float, Reals]:
    """Length, raised to `least`, and direction."""
    length = float(np.linalg.norm(vector))
    return max(length, least), vector / length if length else np.eye(len(vector))[0]


class Burst:
    """The width and the carrier of a wave's signal, which are enough to give its band."""

    def __init__(self, section: Section, speed: float) -> None:
        self.pulse = section["type"] == "gaussian"
        if self.pulse:
            self.omega, self.width = 0.0, np.sqrt(2) / (speed * float(section["sharpness"]))
        else:
            self.omega, self.width = float(section["omega"]), float(section["width"])
        self.band = abs(self.omega) + 2 * np.sqrt(E_FOLDS + 4) / self.width

    def bell(self, s: Any, delay: float) -> Any:
        return self.width * np.sqrt(np.pi) * np.exp((s * self.width / 2) ** 2 - s * delay)


class Line:
    """The frequencies s from which signals on [0, final] are recovered."""

    def __init__(self, band: float, final: float) -> None:
        self.final = final
        self.spacing = 2 * np.pi / (PERIOD * final)
        self.s = GROWTH / final + 1j * np.arange(0, band, self.spacing)

    def invert(self, spectra: Any, times: Reals) -> Any:
        """Times by places, from places by frequencies."""
        terms = spectra * np.where(self.s.imag > 0, 1, 0.5) * self.spacing / np.pi
        even = np.linspace(0, self.final, len(times))
        if len(times) > 1 and np.abs(times - even).max() <= 4 * np.spacing(self.final):
            return np.transpose([self.on_steps(row, len(times) - 1) for row in terms])
        parts = np.array_split(times, 1 + len(times) * len(self.s) // CHUNK**2)
        return np.vstack([(np.exp(np.outer(part, self.s)) @ terms.T).real for part in parts])

    def on_steps(self, terms: Complexes, steps: int) -> Any:
        length = PERIOD * steps
        # Frequencies that differ by the sampling rate agree at every step.
        folded = np.pad(terms, (0, -len(terms) % length)).reshape(-1, length).sum(axis=0)
        damped = fft.ifft(folded, norm="forward")[: steps + 1].real
        return damped * np.exp(np.linspace(0, GROWTH, steps + 1))


class Wave:
    """One incident wave at the frequencies s."""

    def __init__(self, section: Section, speed: float, s: Complexes) -> None:
        self.plane = section["type"] == "plane"
        self.place = decks.numbers(section["direction" if self.plane else "center"])
        self.dimension = len(self.place)
        self.wavenumber = s / speed
        burst = Burst(section, speed)
        if burst.pulse:
            # Outside its support the pulse is the field of a point source.
            volume = (np.sqrt(np.pi) * speed * burst.width) ** (self.dimension - 1)
            signal = volume * self.wavenumber * burst.bell(s, 0)
        else:
            delay, shift = float(section["delay"]), 1j * burst.omega
            signal = (burst.bell(s - shift, delay) - burst.bell(s + shift, delay)) / 2j
        self.strength = float(section.get("amplitude", 1)) * signal
        if not self.plane:
            self.strength *= 1 / (2 * np.pi) if self.dimension == 2 else self.wavenumber / 4 / np.pi

    def field(self, point: Reals) -> Any:
        if self.plane:
            return self.strength * np.exp(-self.wavenumber * (point @ polar(self.place)[1]))
        z = self.wavenumber * np.linalg.norm(point - self.place)
        return self.strength * np.exp(outgoing(self.dimension, 1, z).log_first)

    def fields(self, points: Reals) -> Any:
        return [self.field(point) for point in points]


class Scattering:
    """The series for one wave on the deck's obstacle."""

    def __init__(self, deck: Deck, wave: Wave) -> None:
        (obstacle,) = decks.sections(deck, "obstacle")
        self.wall: Section = {"boundary": "soft"} | deck.get("problem", {}) | obstacle
        self.interior = self.wall.get("side") == "interior"
        self.center = decks.numbers(obstacle.get("center", np.zeros(wave.dimension)))
        self.radius = float(obstacle["radius"])
        self.wave = wave
        self.kind = regular if self.interior else outgoing
        largest = abs(wave.wavenumber[-1]) * self.radius
        self.oscillating_orders = int(largest + 12 * np.cbrt(largest)) + 14
        self.source_distance, self.axis = (
            (np.inf, -polar(wave.place)[1]) if wave.plane else self.locate(wave.place))

    def locate(self, point: Reals) -> tuple[float, Reals]:
        return polar(point - self.center, 1e-30 * self.radius)

    def radial(self, kind: Callable[..., Radial], orders: int, distance: float) -> Radial:
        return kind(self.wave.dimension, orders, self.wave.wavenumber * distance)

    def condition(self, mode: Radial) -> Any:
        """The boundary operator on a mode, over the mode's value."""
        into_fluid = -mode.slope if self.interior else mode.slope
        if self.wall["boundary"] == "impedance":
            return into_fluid - 1 / float(self.wall["impedance"])
        return {"soft": 1, "hard": into_fluid}[self.wall["boundary"]]

    def coefficients(self, orders: int) -> tuple[Any, Any, Any]:
        """Those of the modes `kind`: factors, times a sequence given by a log and ratios."""
        leaving = self.radial(self.kind, orders, self.radius)
        from_within = self.interior and not self.wave.plane
        arriving = self.radial(outgoing if from_within else regular, orders, self.radius)
        log_first, ratios = arriving.log_first - leaving.log_first, arriving.ratios / leaving.ratios
        if self.wave.plane:
            strength = self.wave.field(self.center)
        else:
            source = self.radial(self.kind, orders, self.source_distance)
            strength = self.wave.strength
            log_first, ratios = log_first + source.log_first, ratios * source.ratios
        factors = -strength * self.condition(arriving) / self.condition(leaving)
        return np.broadcast_to(factors, ratios.shape), log_first, ratios

    def weights(self, distance: float, toward: Reals) -> Any:
        """Of the orders that a receiver needs, by the product of its radius and the source's."""
        angle = angle_between(self.axis, toward)
        decay = abs(np.log(distance * self.source_distance / self.radius**2))
        cut = np.concatenate([np.ones(self.oscillating_orders), tail(decay, angle)])
        return cut * angular(self.wave.dimension, len(cut), angle)

    def fields(self, points: Reals) -> Any:
        places = [self.locate(point) for point in points]
        weights = [self.weights(*place) for place in places]
        factors, log_first, ratios = self.coefficients(max(map(len, weights)))
        spectra = []
        for (distance, _), row in zip(places, weights):
            mode = self.radial(self.kind, len(row), distance)
            total = nested_sum(row, factors, ratios[: len(row)] * mode.ratios)
            spectra.append(total * np.exp(log_first + mode.log_first))
        return spectra

    def far_fields(self, directions: Reals) -> Any:
        k = self.wave.wavenumber
        limit = np.sqrt(np.pi / (2 * k)) if self.wave.dimension == 2 else 1 / k
        factors, log_first, ratios = self.coefficients(self.oscillating_orders)
        return [
            limit * nested_sum(self.weights(np.inf, toward), factors, ratios)
            * np.exp(log_first + k * (toward @ self.center))
            for _, toward in map(polar, directions)
        ]


def nested_sum(weights: Reals, factors: Complexes, ratios: Complexes) -> Any:
    """The sum of weights[n] factors[n] ratios[0] ... ratios[n - 1], by Horner's rule."""
    total = np.zeros(ratios.shape[1], complex)
    for n in reversed(range(len(weights))):
        total = total * ratios[n] + weights[n] * factors[n]
    return total


def superpose(deck: Deck, model: Callable[[Wave, Reals], Any], places: Any, times: Any) -> Reals:
    """Times by places. `model` gives a wave's spectra, as places by frequencies."""
    times = decks.times(deck) if times is None else np.ravel(times).astype(float)
    places = decks.points(deck["probes"]["point"] if places is None else places)
    speed = decks.wave_speed(deck)
    total = np.zeros((len(times), len(places)))
    for section in decks.sections(deck, "incident"):
        line = Line(Burst(section, speed).band, float(deck["time"]["final"]))
        parts = np.array_split(line.s, 1 + len(line.s) // CHUNK)
        spectra = np.hstack([model(Wave(section, speed, s), places) for s in parts])
        total += line.invert(spectra, times)
    return total


def scattered(deck: Deck, points: Any = None, times: Any = None) -> Reals:
    """Times by points, by default the deck's steps and its `point` probes."""
    return superpose(deck, lambda wave, at: Scattering(deck, wave).fields(at), points, times)


def incident(deck: Deck, points: Any = None, times: Any = None) -> Reals:
    """Likewise, for any obstacles. A Gaussian pulse must start clear of the points."""
    return superpose(deck, Wave.fields, points, times)


def far_field(deck: Deck, directions: Any, times: Any = None) -> Reals:
    """F in u = F(t - r/c, direction) / r^((d-1)/2), with r measured from the origin."""
    return superpose(
        deck, lambda wave, toward: Scattering(deck, wave).far_fields(toward), directions, times)
