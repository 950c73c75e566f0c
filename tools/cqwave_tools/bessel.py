"""Modified Bessel functions of any real order, in a form that neither overflows nor underflows.

With P = (z / 2)^order / Gamma(order + 1), they are given as log(I / P) and log(K P), by order and
argument. In a product of one of each, P leaves a power of the ratio of the arguments.
"""
from typing import Any

import numpy as np
from scipy import special

from .decks import Reals
from .harmonics import E_FOLDS, Complexes

MOST_TERMS = 30  # enough for arguments up to half the order


def hypergeometric_log(orders: Reals, z: Complexes) -> Any:
    """log 0F1(; order + 1; z^2 / 4), by the power series that its Riccati equation gives.

    For a negative order the series is asymptotic, and is ended well before its first pole.
    """
    scale = max(float(np.abs(z).max()) ** 2 / 4, 1)
    slopes = np.zeros((MOST_TERMS, len(orders)))
    for m in range(MOST_TERMS):
        rest = -(slopes[:m] * slopes[:m][::-1]).sum(axis=0) if m else 1
        np.divide(scale ** (m == 0) * rest, orders + m + 1, out=slopes[m],
                  where=2 * m + 2 <= np.abs(orders))
    powers = np.arange(1, MOST_TERMS + 1)[:, None]
    return (slopes / powers).T @ (z**2 / 4 / scale) ** powers


def beyond_series(orders: Reals, z: Complexes) -> tuple[Any, Any]:
    """The rows and the columns at which the series does not reach rounding."""
    terms = np.minimum(orders // 2, MOST_TERMS)
    reach = orders * np.exp(-(E_FOLDS + 6) / np.maximum(2 * terms, 1e-3))
    rows, columns = np.nonzero(np.abs(z) >= reach[:, None])
    return rows, columns


def log_power(order: Reals, z: Complexes) -> Any:
    return order * np.log(z / 2) - special.gammaln(order + 1)


def log_regular(orders: Reals, z: Complexes) -> Any:
    """log(I / P)."""
    logs = hypergeometric_log(orders, z)
    rows, columns = beyond_series(orders, z)
    order, at = orders[rows], z[columns]
    logs[rows, columns] = np.log(special.ive(order, at)) + at.real - log_power(order, at)
    return logs


def log_outgoing(orders: Reals, z: Complexes) -> Any:
    """log(K P)."""
    logs = hypergeometric_log(-orders, z) - np.log(2 * np.maximum(orders, 1))[:, None]
    rows, columns = beyond_series(orders, z)
    order, at = orders[rows], z[columns]
    logs[rows, columns] = np.log(special.kve(order, at)) - at + log_power(order, at)
    return logs


def regular_slope(orders: Reals, z: Complexes, logs: Complexes) -> Any:
    """z I' / I, given log_regular there."""
    ratio = np.exp(log_regular(orders + 1, z) - logs)
    return orders[:, None] + z**2 / (2 * orders[:, None] + 2) * ratio


def outgoing_slope(orders: Reals, z: Complexes, logs: Complexes) -> Any:
    """z K' / K, given log_outgoing there."""
    ratio = np.exp(log_outgoing(orders + 1, z) - logs)
    return orders[:, None] - (2 * orders[:, None] + 2) * ratio
