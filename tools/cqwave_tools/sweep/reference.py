"""A case's exact fields, their level, and how far they can be trusted."""
import math

import numpy as np

from .. import decks, exact
from ..decks import Deck, Reals
from ..ellipses import Ellipse
from ..launch import Result
from .cases import Case

ROUNDING = 1e-13  # of the largest field, while phases are small
PLAIN_PHASE = 100  # radians; a larger phase is itself rounded by more
MARGIN = 10  # of a tolerance over the error of the exact fields
ARC_POINTS = 61  # the reflection in a ground makes the peak on the wall vary
PEAK_SAMPLING = 1e-3  # a grid that resolves the burst to this, sixfold, finds peaks to 1%


def peak(field: Reals) -> float:
    return float(np.abs(field).max(initial=0))


def wall_peak(case: Case, times: Reals) -> float:
    """That of the incident field. A piston's own sets no bound on the level."""
    kind, obstacle = case.problem.kind, case.deck["obstacle"]
    if kind.on_wall or kind.wave == "piston":
        return math.inf
    points = [case.first_hit]
    if kind.shape == "barrier":
        foot, top = np.reshape(obstacle["line"], (2, 2))
        points += list(np.linspace(foot, top, ARC_POINTS))
    elif kind.ground != "none":
        angles = np.linspace(0, math.pi, ARC_POINTS + 2)[1:-1]
        arc = np.column_stack([np.cos(angles), np.sin(angles)])
        points += list(obstacle["center"] + obstacle["radius"] * arc)
    return peak(exact.incident(case.deck, np.array(points), times))


def standing(deck: Deck) -> Deck:
    """With the half of its disk that is above the ground."""
    (x, y), radius = deck["obstacle"]["center"], deck["obstacle"]["radius"]
    return decks.changed(deck, {
        "obstacle.shape": "path", "obstacle.center": None, "obstacle.radius": None,
        "obstacle.arc": (x, y, radius, 0, 180), "obstacle.line": (x - radius, y, x + radius, y)})


class Reference:
    """The fields at every receiver, by the name of their dataset."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.scattered = case.body.scattered if case.body else exact.scattered
        self.far_field = case.body.far_field if isinstance(case.body, Ellipse) else exact.far_field
        self.fields: dict[str, Reals] = {}
        self.incident_peaks: dict[str, float] = {}
        deck, problem = case.deck, case.problem
        steps = math.ceil(6 * problem.burst.top(PEAK_SAMPLING) * problem.final / math.pi)
        fine = np.linspace(0, deck["time"]["final"], steps + 1)
        self.wall_peak = wall_peak(case, fine)
        if case.pixels is not None:
            points, times = case.pixels[case.in_fluid], deck["snapshots"]["times"]
            self.fields["snapshots"] = self.scattered(deck, points, times)
            self.incident_peaks["snapshots"] = peak(exact.incident(deck, points, times))
        self.sample(decks.times(deck) if "steps" in deck["time"] else fine)

    def sample(self, times: Reals) -> None:
        deck, self.times = self.case.deck, times
        if "probes" in deck:
            self.fields["probes/scattered"] = self.scattered(deck, times=times)
            self.incident_peaks["probes"] = peak(exact.incident(deck, times=times))
        if "farfield" in deck:
            directions = deck["farfield"]["direction"]
            self.fields["farfield/pattern"] = self.far_field(deck, directions, times)

    @property
    def largest(self) -> float:
        return max([*map(peak, self.fields.values()), *self.incident_peaks.values()])

    @property
    def level(self) -> float:
        return min(self.wall_peak, self.largest)

    @property
    def accuracy(self) -> float:
        """A bound on the error of the fields, as found by solving again in other units."""
        problem = self.case.problem
        phase = problem.burst.omega * (problem.final + float(np.linalg.norm(problem.scene.center)))
        return ROUNDING * max(1, phase / PLAIN_PHASE) * self.largest

    def trusted_deck(self) -> Deck:
        """The case's deck, with a tolerance too fine to judge raised to a power of ten."""
        grounded = self.case.problem.kind.ground != "none" and not self.case.body
        deck = standing(self.case.deck) if grounded else self.case.deck
        least = MARGIN * self.accuracy / self.level
        if (self.case.problem.tolerance or math.inf) >= least:
            return deck
        return decks.changed(deck, {"time.tolerance": 10.0 ** math.ceil(np.log10(least))})

    def errors(self, result: Result) -> dict[str, float]:
        """The largest for each kind of receiver, at the result's own times."""
        times = result.time
        if len(times) != len(self.times) or peak(times - self.times) > 4 * np.spacing(times[-1]):
            self.sample(times)
        errors = {}
        for name, field in self.fields.items():
            if name == "snapshots":
                frames = (result[f"snapshots/scattered/{i}"].ravel() for i in range(len(field)))
                computed = np.array([frame[self.case.in_fluid] for frame in frames])
            else:
                computed = result[name]
            if computed.shape != field.shape:
                raise ValueError(f"/{name} has the shape {computed.shape}, not {field.shape}")
            errors[name.partition("/")[0]] = peak(computed - field)
        return errors
