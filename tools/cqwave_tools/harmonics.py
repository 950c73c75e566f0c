"""The modes of a circle and a sphere, and sums of them, for the exact solutions."""
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .decks import Reals

Complexes = NDArray[np.complex128]
E_FOLDS = 36  # what has decayed this far is lost in rounding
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


def oscillating_orders(argument: float) -> int:
    """Beyond them a regular mode of that argument is under rounding."""
    return int(argument + 12 * np.cbrt(argument)) + 14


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


def nested_sum(weights: Reals, factors: Complexes, ratios: Complexes) -> Any:
    """The sum of weights[n] factors[n] ratios[0] ... ratios[n - 1], by Horner's rule."""
    total = np.zeros(ratios.shape[1], complex)
    for n in reversed(range(len(weights))):
        total = total * ratios[n] + weights[n] * factors[n]
    return total
