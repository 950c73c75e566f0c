"""High-order panels converge exponentially at a corner of any angle, against a wedge's series."""
import numpy as np
import pytest

from cases import difference
from cqwave_tools import decks
from cqwave_tools.wedges import Wedge

SIDE = 6  # the other ends are not heard in time
# By the fluid's angle. In the narrowest room the walls are close all along, which is dear.
DIGITS = {10: (3, 7), 130: (3, 9), 270: (3, 9), 350: (3, 6, 9), 360: (3, 6, 9)}


def scene(wedge):
    """A room for a convex wedge, a triangle for a reflex one, and a screen for the whole turn."""
    degrees, room = wedge.degrees, wedge.degrees < 180
    turns = (0, degrees / 2, degrees) if room else (0, degrees)
    obstacle = {"shape": "polygon", "vertex": [wedge.apex, *(wedge.point(SIDE, t) for t in turns)]}
    if degrees == 360:
        obstacle = {"shape": "path", "line": (*wedge.apex, *wedge.point(SIDE, 0))}
    places = [(1e-4, 0.3), (0.3, 1e-4), (0.9, 0.8)]
    return {
        "problem": {"side": "interior" if room else "exterior", "boundary": wedge.first_wall},
        "obstacle": obstacle,
        "incident": {"type": "point", "center": wedge.point(0.6, 0.35 * degrees), "omega": 1,
                     "width": 1, "delay": 5.3},
        "time": {"final": 8, "steps": 64, "scheme": "spectral"},
        "probes": {"point": [wedge.point(r, share * degrees) for r, share in places]},
    }


@pytest.mark.parametrize("wall", ["soft", "hard"])
@pytest.mark.parametrize("degrees", DIGITS)
def test_each_digit_costs_little(cqwave, degrees, wall):
    wedge = Wedge(degrees, wall, wall, start=20)
    deck = scene(wedge)
    expected, unknowns = wedge.scattered(deck), []
    for digits in DIGITS[degrees]:
        run = cqwave.run(decks.changed(deck, {"time.tolerance": 10.0**-digits}))
        error, report = difference(run.scattered, expected), run.report
        assert error < 10.0**-digits * report["reference_level"] and not run.warnings
        assert error / 3 < report["error_estimate"] < 30 * error
        unknowns.append(report["unknowns"])
    # Layers and degrees each grow as the digits do. The third order would take 10 times as many
    # unknowns for each three digits.
    assert np.all(np.diff(np.log(unknowns)) < 2.5 * np.diff(np.log(DIGITS[degrees])))
