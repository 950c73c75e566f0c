"""Walls from absorption tables and porous layers, from the deck to the field."""
import re

import numpy as np
import pytest
from scipy import integrate, optimize

from cases import difference, exact_error, in_units, small_disk, spectral
from cqwave_tools import decks

DISK = small_disk({**spectral(1e-7), "problem.boundary": "impedance"})
IN_AIR = in_units(DISK, 0.3, 343)  # its pulse is centred on 910 Hz
CARPET = [(125, 0.02), (250, 0.06), (500, 0.14), (1000, 0.37), (2000, 0.6), (4000, 0.65)]


def with_impedance(deck, impedance):
    return deck | {"problem": deck["problem"] | {"impedance": impedance}}


def test_a_porous_layer_matches_the_series(cqwave):
    resistivity, thickness = 2e4, 0.04

    def miki(s):
        x = 1000 * s / (2 * np.pi * resistivity)
        decay = s / 343 * (1 + np.hypot(7.81, 11.41) * x**-0.618)
        return (1 + np.hypot(5.50, 8.43) * x**-0.632) / np.tanh(decay * thickness)

    run = cqwave.run(IN_AIR, {"problem.flow_resistivity": resistivity,
                              "problem.thickness": thickness})
    # The constant that keeps the layer passive changes its admittance by under 5e-5.
    assert exact_error(run, with_impedance(IN_AIR, miki)) < 1e-4
    assert not run.warnings


def test_a_level_table_is_the_impedance_that_absorbs_so_much(cqwave):
    def absorption(z):
        return integrate.quad(lambda c: 2 * c * (1 - ((z * c - 1) / (z * c + 1))**2), 0, 1)[0]

    impedance = optimize.brentq(lambda z: absorption(z) - 0.4, 2, 100)
    run = cqwave.run(DISK, {"problem.absorption": "0.5, 0.4, 1, 0.4, 2, 0.4"})
    assert exact_error(run, with_impedance(DISK, impedance)) < 1e-6


@pytest.mark.sanitize
def test_a_fit_is_reported_and_the_same_in_all_units_and_on_all_ranks(cqwave):
    deck = decks.changed(IN_AIR, {"problem.absorption": CARPET})
    run = cqwave.run(deck)
    assert not run.warnings
    for text in (run.stdout + run.stderr, cqwave("check", cqwave.deck_file(deck)).stdout):
        reported = np.array(re.findall(r"at (\S+): given (\S+), fitted (\S+)", text), dtype=float)
        assert reported[:, :2] == pytest.approx(np.array(CARPET))
        assert reported[:, 2] == pytest.approx(reported[:, 1], abs=0.005)
    scaled = [(frequency * 0.3 / 343, value) for frequency, value in CARPET]
    again = cqwave.run(DISK, {"problem.absorption": scaled}, ranks=2)
    assert difference(run.scattered, again.scattered) < 1e-6
