"""Incident waves as Laplace transforms, and the way back to time, for the exact solutions."""
from typing import Any

import numpy as np
from scipy import fft

from . import decks
from .decks import Reals, Section
from .harmonics import E_FOLDS, Complexes, outgoing, polar

GROWTH = 2.5  # Re s times the final time; rounding errors grow by its exponential
PERIOD = 16  # in final times; exp(-40) wraps round, of a field that a hard room makes 17-fold
CHUNK = 1024  # frequencies or times taken together, which bounds the memory


class Burst:
    """The width and the carrier of a wave's signal, which are enough to give its band."""

    def __init__(self, section: Section, speed: float) -> None:
        self.pulse = section["type"] == "gaussian"
        self.delay = 0.0 if self.pulse else float(section["delay"])
        if self.pulse:
            self.omega, self.width = 0.0, np.sqrt(2) / (speed * float(section["sharpness"]))
        else:
            self.omega, self.width = float(section["omega"]), float(section["width"])
        self.band = abs(self.omega) + 2 * np.sqrt(E_FOLDS + 4) / self.width

    def bell(self, s: Any, delay: float) -> Any:
        return self.width * np.sqrt(np.pi) * np.exp((s * self.width / 2) ** 2 - s * delay)

    def spectrum(self, s: Complexes) -> Any:
        shift = 1j * self.omega
        return (self.bell(s - shift, self.delay) - self.bell(s + shift, self.delay)) / 2j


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
            signal = burst.spectrum(s)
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
