"""The decks and tables in tests/data, and the measure of error.

A table holds the scattered field at t = 10 n / 128. Those of the ellipses (good to 1e-14) and the
semicircles (1e-10) come from a double-layer Nystrom method, the others from series.
"""
from pathlib import Path

import numpy as np

from cqwave_tools import decks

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
