"""Fields around a soft or hard ellipse, or the flat strip that is its limit, good to about 1e-12.

At each Laplace frequency Galerkin's method takes the cosines and sines of the elliptic angle. On a
strip these are Chebyshev's polynomials with the tips' singularities. The kernel is a logarithm,
whose Fourier series is known, times a polynomial in the squared distance, plus another. So all
integrals are exact, for receivers on the wall and at the tips too. Either a receiver or the source
must be clear of the wall, by about a tenth of the length.
"""
from dataclasses import dataclass
from typing import Any, Iterator

import numpy as np
from scipy import fft, special

from . import decks, exact
from .decks import Deck, Reals, Section
from .harmonics import E_FOLDS, Complexes, oscillating_orders, polar
from .laplace import Wave

MOST_MODES = 500
BATCH = 64  # frequencies whose matrices are held together


@dataclass(frozen=True)
class Ellipse:
    """By the ends of its long axis. A strip's `thickness`, the short axis over that, is 0."""

    start: tuple[float, float]
    end: tuple[float, float]
    wall: str = "soft"
    thickness: float = 0

    @property
    def center(self) -> Reals:
        return (np.array(self.start) + self.end) / 2

    @property
    def axis(self) -> complex:
        """From the centre to the end. It is the unit of the complex places below."""
        return (complex(*self.end) - complex(*self.start)) / 2

    @property
    def flatness(self) -> float:
        return (1 - self.thickness) / (1 + self.thickness)

    def place(self, w: Any) -> Any:
        """Joukowski's map, which takes |w| = 1 to the wall."""
        return (1 + self.thickness) / 2 * (w + self.flatness / w)

    def normal(self, w: Any) -> Any:
        """Times the arc length per angle."""
        return (1 + self.thickness) / 2 * (w - self.flatness / w)

    def locate(self, point: Reals) -> complex:
        """The inverse map. It measures from the nearer end, where a strip's field is steep."""
        offsets = [complex(*(point - end)) / self.axis for end in (self.end, self.start)]
        sign, offset = min(zip((1, -1), offsets), key=lambda pair: abs(pair[1]))
        offset, focus = sign * offset, np.sqrt(1 - self.thickness**2)
        root = np.sqrt(offset + (1 - focus)) * np.sqrt(offset + (1 + focus))
        return complex(sign * (1 + offset + root) / (1 + self.thickness))

    def series(self, w: Any, count: int, slope: bool = False) -> Any:
        """log |place(w) - y|, or its normal slope, at `count` points y of the wall, on the last
        axis. The Fourier series is cut so that the trapezoidal rule integrates against it."""
        n = np.arange(1, count // 2)
        powers = np.asarray(w)[..., None] ** -n
        mirrored = self.flatness**n * powers.conj()
        terms = mirrored - powers if slope else -(powers + mirrored) / n
        mean = np.log((1 + self.thickness) / 2 * np.abs(w)) * (not slope)
        return fft.irfft(np.insert(terms / 2, 0, mean, axis=-1), count, norm="forward")

    def clearance(self, point: Reals) -> float:
        """The rate at which a point's moments decay with their order."""
        return float(np.log(abs(self.locate(point))))

    def nearest(self, point: Reals) -> Reals:
        """The point of a strip that is nearest."""
        along = np.clip((complex(*(point - self.center)) / self.axis).real, -1, 1)
        return self.center + float(along) * (np.array(self.end) - self.center)

    def scattered(self, deck: Deck, points: Any = None, times: Any = None) -> Reals:
        """Times by points, by default the deck's steps and probes. Its obstacles are not read."""
        def model(section: Section, s: Complexes, at: Reals) -> Any:
            wave = Wave(section, decks.wave_speed(deck), s)
            decay = np.inf if wave.plane else self.clearance(wave.place)
            decay += min(map(self.clearance, at))
            equation = Equation(self, wave.wavenumber * abs(self.axis), decay)
            return equation.response(wave, equation.of_points(at))

        return exact.superpose(deck, model, points, times)

    def far_field(self, deck: Deck, directions: Any, times: Any = None) -> Reals:
        """As exact.far_field has it."""
        def model(section: Section, s: Complexes, toward: Reals) -> Any:
            wave = Wave(section, decks.wave_speed(deck), s)
            k, units = wave.wavenumber, np.array([polar(direction)[1] for direction in toward])
            equation = Equation(self, k * abs(self.axis), np.inf)
            fields = equation.response(wave, [equation.of_plane_wave(-unit) for unit in units])
            return fields * np.sqrt(np.pi / (2 * k)) * np.exp(np.outer(units @ self.center, k))

        return exact.superpose(deck, model, directions, times)


class Kernel:
    """K_0(k r), or its slope -k K_1(k r) / r less -1 / r^2, for r up to `reach`.

    It is a sum of fixed functions of r, with `coefficients` by frequency.
    """

    def __init__(self, k: Complexes, reach: float, slope: bool = False) -> None:
        self.reach, self.count = reach, oscillating_orders(abs(k[-1]) * reach) // 2 + 1
        r = reach * np.cos(np.pi * (np.arange(self.count) + 0.5) / (2 * self.count))
        z = np.outer(k, r)
        if slope:
            factor = -special.iv(1, z) * z / r**2
            whole = (1 - special.kv(1, z) * z) / r**2
        else:
            factor, whole = -special.iv(0, z), special.kv(0, z)
        parts = fft.dct([factor, whole - factor * np.log(r)]) / self.count
        parts[..., 0] /= 2
        self.coefficients = np.hstack(parts)

    def functions(self, r: Reals, logarithm: Reals) -> Iterator[Any]:
        """Chebyshev's polynomials in r^2, with the logarithm and then without."""
        x = 2 * (r / self.reach) ** 2 - 1
        for factor in (logarithm, np.ones_like(r)):
            before, current = factor * x, factor
            for _ in range(self.count):
                yield current
                before, current = current, 2 * x * current - before


class Equation:
    """The first-kind equation at the wavenumbers k, in the unit of the half axis.

    Its unknowns are the Fourier modes of a single layer on a soft wall, or of a double layer on a
    hard one. Cosines and sines, and even and odd orders, do not couple.
    """

    def __init__(self, body: Ellipse, k: Complexes, decay: float) -> None:
        self.body, self.k, self.hard = body, k, body.wall == "hard"
        plain = oscillating_orders(abs(k[-1]))
        self.modes = int(np.hypot(plain, E_FOLDS / max(decay, 1e-30)))
        if self.modes > MOST_MODES:
            raise ValueError("the source and a receiver are both too near the wall")
        self.count = 2 * fft.next_fast_len(self.modes + plain)
        self.nodes = np.exp(2j * np.pi * np.arange(self.count) / self.count)
        signs = (1, -1) if body.thickness else (-1,) if self.hard else (1,)
        self.families = [(sign, np.arange(first + (sign < 0), self.modes, 2))
                         for sign in signs for first in (0, 1)]

    def blocks(self, values: Reals, derivatives: bool = False) -> list[Any]:
        """The means of a symmetric kernel against each family's modes, or their derivatives."""
        means = fft.fft(fft.rfft(values, norm="forward")[:, : self.modes], axis=0, norm="forward")
        if derivatives:
            means *= -np.outer(fft.fftfreq(self.count, 1 / self.count), np.arange(self.modes))
        return [(means[np.ix_(-n, n)] + sign * means[np.ix_(n, n)]).real / 2
                for sign, n in self.families]

    def matrices(self) -> Iterator[tuple[int, slice, Any]]:
        """With the family and the frequencies that they are for. A hard wall has Maue's form."""
        body, kernel = self.body, Kernel(self.k, 2)
        places, normals = body.place(self.nodes), body.normal(self.nodes)
        distances, logarithm = abs(places[:, None] - places), body.series(self.nodes, self.count)
        alignment = (normals[:, None] * normals.conj()).real
        tables = [self.blocks(f, self.hard) for f in kernel.functions(distances, logarithm)]
        coefficients = kernel.coefficients
        if self.hard:
            tables += [self.blocks(f * alignment) for f in kernel.functions(distances, logarithm)]
            coefficients = np.hstack([coefficients, self.k[:, None] ** 2 * coefficients])
        for family in range(len(self.families)):
            table = np.array([blocks[family] for blocks in tables])
            for first in range(0, len(self.k), BATCH):
                part = slice(first, first + BATCH)
                real, imaginary = (np.tensordot(take(coefficients[part]), table, 1)
                                   for take in (np.real, np.imag))
                yield family, part, real + 1j * imaginary

    def moments(self, values: Any) -> list[Any]:
        """The means against each family's modes, of values at the nodes."""
        means = fft.fft(values, norm="forward")
        return [(means[..., -n] + sign * means[..., n]) / (2 if sign > 0 else 2j)
                for sign, n in self.families]

    def of_point(self, w: complex, kernel: Kernel) -> list[Any]:
        """The moments of K_0 about that point, or on a hard wall of its normal slope."""
        body = self.body
        offsets = body.place(self.nodes) - body.place(w)
        table = np.array(list(kernel.functions(abs(offsets), body.series(w, self.count))))
        if not self.hard:
            return [kernel.coefficients @ part for part in self.moments(table)]
        table *= (offsets * body.normal(self.nodes).conj()).real
        static = self.moments(body.series(w, self.count, slope=True))
        return [kernel.coefficients @ part - rest
                for part, rest in zip(self.moments(table), static)]

    def of_plane_wave(self, direction: Reals) -> list[Any]:
        """Likewise of a wave that is 1 at the centre."""
        body = self.body
        turn = np.conj(complex(*direction) / body.axis * abs(body.axis))
        values = np.exp(-np.outer(self.k, (turn * body.place(self.nodes)).real))
        if self.hard:
            values *= -np.outer(self.k, (turn * body.normal(self.nodes)).real)
        return self.moments(values)

    def response(self, wave: Wave, receivers: list[list[Any]]) -> Any:
        """The scattered field, as receivers by frequencies, from their moments."""
        if wave.plane:
            data, strength = self.of_plane_wave(polar(wave.place)[1]), wave.field(self.body.center)
        else:
            (data,), strength = self.of_points(wave.place[None]), wave.strength
        fields = np.zeros((len(receivers), len(self.k)), complex)
        for family, part, matrices in self.matrices():
            density = np.linalg.solve(matrices, data[family][part, :, None])[..., 0]
            fields[:, part] += [(each[family][part] * density).sum(axis=1) for each in receivers]
        return fields * strength * (1 if self.hard else -1)

    def of_points(self, points: Reals) -> list[list[Any]]:
        places = [self.body.locate(point) for point in points]
        kernel = Kernel(self.k, 1 + max(abs(self.body.place(w)) for w in places), self.hard)
        return [self.of_point(w, kernel) for w in places]
