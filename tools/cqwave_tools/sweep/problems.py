"""The ranges that problems are drawn from, and the rule that keeps them affordable.

Here the radius and the wave speed are 1, and places are measured from the obstacle's centre.
"""
import math
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..decks import Reals
from ..ellipses import Ellipse
from ..wedges import Wedge
from .dice import Dice

TOLERANCES = {(2, "mfs"): (1e-11, 1e-3), (3, "mfs"): (1e-7, 1e-2),
              (2, "galerkin"): (1e-6, 1e-2), (3, "galerkin"): (3e-3, 3e-2)}
DEFAULT_TOLERANCE = 1e-8
WAVELENGTHS = {2: (0.1, 60), 3: (1.5, 60)}
STAGES = {"radau2": 2, "radau3": 3}
QUIET_WIDTHS = 6.1  # this far from its middle a burst is under rounding
PROBE_CLEARANCE, PIXEL_CLEARANCE = 0.2, 0.05  # from a source; the series' length is inverse to it
PIXELS = 12
# Density and speed, as ranges: flesh in water, any liquid, air in water, and steel in air.
CONTRASTS = {"flesh": ((0.9, 1.3), (0.9, 1.2)), "liquid": ((0.1, 10), (0.4, 3)),
             "bubble": ((1.2e-3, 1.2e-3), (0.23, 0.23)), "steel": ((6500, 6500), (17, 17))}
BUBBLE_WAVELENGTH = 3000  # the longest; a bubble breathes at 460 in 3D and about 1400 in 2D
WALL_GALERKIN_TOLERANCES = {2: (1e-4, 1e-2), 3: (1e-2, 3e-2)}
CORNER_TOLERANCES, CORNER_WAVELENGTHS = (1e-10, 1e-3), (0.3, 20)
CHEAP_SECONDS, MOST_SECONDS = 1.0, 20.0


@dataclass(frozen=True)
class Kind:
    """The choices that are made once, so that the cost rule leaves their shares alone."""

    dimension: int
    side: str
    wall: str
    method: str
    scheme: str
    wave: str
    on_wall: bool
    long: bool
    remote: bool
    probes: bool
    far: bool
    snapshots: bool
    ground: str = "none"
    contrast: str = ""  # of a fluid body
    density: float = 1
    speed: float = 1
    shape: str = ""  # of a sector or a screen
    mixed: bool = False  # a sector's first wall is soft if the others are hard, or the reverse

    @property
    def high_order(self) -> bool:
        """Of a sector or a screen. Another scheme may be modified, and so of the lowest order."""
        return bool(self.shape) and self.scheme == "spectral"

    @property
    def tolerances(self) -> tuple[float, float]:
        if self.high_order:
            return CORNER_TOLERANCES
        plain = self.wall == "soft" and self.ground == "none"
        if self.method == "galerkin" and not plain:
            return WALL_GALERKIN_TOLERANCES[self.dimension]
        return TOLERANCES[self.dimension, self.method]

    @property
    def slowness(self) -> float:
        return max(1, 1 / self.speed)

    @property
    def into_fluid(self) -> int:
        return -1 if self.side == "interior" else 1


@dataclass(frozen=True)
class Burst:
    omega: float
    width: float

    def top(self, tolerance: float) -> float:
        """The angular frequency at which the spectrum has fallen to the tolerance."""
        return self.omega + 2 * math.sqrt(-math.log(tolerance)) / self.width


@dataclass(frozen=True)
class Scene:
    center: Reals  # from the origin
    facing: Reals  # the point of the wall that the wave reaches first
    gap: float | None  # of a point source from there
    probes: list[Reals]
    directions: list[Reals]
    box: Reals | None  # the low and the high corner of the snapshots, as rows
    source: Reals | None = None
    body: Wedge | Ellipse | None = None  # unless it is round


@dataclass(frozen=True)
class Problem:
    kind: Kind
    scene: Scene
    burst: Burst
    tolerance: float | None
    hit: float  # when the middle of the burst reaches the wall
    final: float


def draw_kind(dice: Dice) -> Kind:
    dimension = 2 if dice.chance(0.7) else 3
    interior = dice.chance(0.25)
    wall = dice.pick({"soft": 0.4, "hard": 0.35, "impedance": 0.25})
    galerkin = wall == "soft" and dice.chance(0.35 if dimension == 2 else 0.15)
    point = interior or dice.chance(0.5)
    far = not interior and dice.chance(0.15)
    return Kind(
        dimension, "interior" if interior else "exterior", wall, "galerkin" if galerkin else "mfs",
        dice.pick({"spectral": 6, "bdf2": 1, "trapezoidal": 1, "radau2": 1, "radau3": 1}),
        "point" if point else "plane",
        on_wall=point and wall != "soft" and dice.chance(0.15),
        long=dice.chance(0.15), remote=dice.chance(0.1),
        probes=not far or dice.chance(0.5), far=far, snapshots=dice.chance(0.07))


def draw_general_kind(dice: Dice) -> Kind:
    """Any wall by either method, pistons, and a half disk on a ground."""
    kind = draw_kind(dice)
    exterior = kind.side == "exterior"
    grounded = kind.dimension == 2 and exterior and dice.chance(0.2)
    wall = dice.pick({"soft": 2 * grounded, "fluid": 6 * exterior, "hard": 2, "impedance": 2,
                      "lined": 3})
    piston = wall not in ("soft", "fluid") and dice.chance(0.3)
    plain = wall in ("soft", "hard", "impedance") and not piston
    galerkin = grounded or plain or dice.chance(0.3 if kind.dimension == 2 else 0.15)
    wave = "piston" if piston else kind.wave
    kind = replace(kind, wall=wall, wave=wave, method="galerkin" if galerkin else "mfs",
                   on_wall=wave == "point" and wall not in ("soft", "fluid") and dice.chance(0.1),
                   ground=dice.pick({"hard": 2, "soft": 1}) if grounded else "none")
    if wall != "fluid":
        return kind
    contrast = dice.pick(dict.fromkeys(CONTRASTS, 1))
    density, speed = (dice.log_uniform(*span) for span in CONTRASTS[contrast])
    return replace(kind, contrast=contrast, density=density, speed=speed)


def pixels(box: Reals) -> Reals:
    """Row by row, with x running fastest."""
    x, y = np.meshgrid(*np.linspace(box[0, :2], box[1, :2], PIXELS).T)
    return np.column_stack([x.ravel(), y.ravel(), np.tile(box[0, 2:], (x.size, 1))])


def draw_box(dice: Dice, kind: Kind) -> Reals:
    middle = np.array([dice.uniform(-0.5, 0.5) for _ in range(kind.dimension)])
    half = dice.uniform(1, 1.3 if kind.side == "interior" else 2.5)
    diagonal = half * np.array([1, 1, 0][: kind.dimension])
    return np.array([middle - diagonal, middle + diagonal])


def draw_scene(dice: Dice, kind: Kind) -> Scene:
    dimension, interior = kind.dimension, kind.side == "interior"
    offset = dice.uniform(20, 50) if kind.remote else dice.uniform(0, 3)

    def direction() -> Reals:
        drawn = dice.direction(dimension)
        return drawn if kind.ground == "none" else np.append(drawn[:-1], abs(drawn[-1]))

    center, facing = offset * dice.direction(dimension), direction()
    if kind.ground != "none":
        center[-1] = 0
    gap = source = None
    if kind.wave == "point":
        gap = 0.0 if kind.on_wall else dice.log_uniform(1e-6, 1 if interior else 4)
        source = (1 + kind.into_fluid * gap) * facing

    def clear(points: Reals, distance: float) -> bool:
        if source is None:
            return True
        return bool(np.linalg.norm(points - source, axis=-1).min() > distance)

    count = dice.integer(3, 6) if kind.probes else 0
    reach = 1 if interior else dice.log_uniform(1, 60)
    probes: list[Reals] = []
    while len(probes) < count:
        near, away = dice.log_uniform(1e-4, 0.1), dice.log_uniform(0.1, reach)
        height = min(dice.pick({0.0: 0.15, near: 0.15, away: 0.7}), 30)
        probe = (1 + kind.into_fluid * height) * direction()
        if kind.wall == "fluid" and dice.chance(0.4):
            probe /= probe @ probe
        if clear(probe, PROBE_CLEARANCE):
            probes.append(probe)
    directions = [direction() for _ in range(dice.integer(2, 5) if kind.far else 0)]
    box = None
    while kind.snapshots and (box is None or not clear(pixels(box), PIXEL_CLEARANCE)):
        box = draw_box(dice, kind)
    return Scene(center, facing, gap, probes, directions, box, source)


def draw_once(dice: Dice, kind: Kind, scene: Scene) -> Problem:
    shortest, longest = CORNER_WAVELENGTHS if kind.shape else WAVELENGTHS[kind.dimension]
    period = dice.log_uniform(shortest * kind.slowness,
                              BUBBLE_WAVELENGTH if kind.contrast == "bubble" else longest)
    cycles = dice.log_uniform(1, 4)  # within two widths of the middle
    burst = Burst(2 * math.pi / period, cycles * period / 4)
    tolerance = float(f"{dice.log_uniform(*kind.tolerances):.1e}")

    # A far-field pattern is timed from the origin, so it may run ahead of the wall.
    ahead = max([0.0, *(float(d @ scene.center) + 1 for d in scene.directions)])
    # Up to a period more puts the carrier at any phase.
    hit = QUIET_WIDTHS * burst.width + (scene.gap or 0) + ahead + dice.uniform(0, period)
    points = scene.probes + ([] if scene.box is None else list(scene.box))
    echo = max([0.0, *(float(np.linalg.norm(point - scene.facing)) for point in points),
                *(-float(d @ (scene.center + scene.facing)) for d in scene.directions)])
    widths = dice.log_uniform(20, 300) if kind.long else dice.log_uniform(1, 10)
    final = hit + echo + 2 * (kind.slowness - 1) + widths * burst.width
    return Problem(kind, scene, burst, None if dice.chance(0.12) else tolerance, hit, final)


def cost(problem: Problem) -> float:
    """Seconds on one core for a dense solver that needs no more than the band asks for."""
    kind = problem.kind
    tolerance = problem.tolerance or DEFAULT_TOLERANCE
    top = problem.burst.top(tolerance)
    # Space need be no better than the method can be, or than a stepping scheme is.
    target = max(tolerance, kind.tolerances[0], 0 if kind.scheme == "spectral" else 1e-5)
    digits = -math.log10(target)
    k, sides = top * kind.slowness, 2 if kind.wall == "fluid" else 1
    if kind.method == "mfs":
        unknowns = 2 * k + 8 * digits if kind.dimension == 2 else 2 * (k + 1.5 * digits) ** 2
        unknowns *= sides
        solve = 3.5e-10 * unknowns**3 + 5e-8 * unknowns**2
    elif kind.high_order:
        unknowns = 4 * k + 6 * digits**2
        solve = 6e-11 * unknowns**3 + 2e-7 * unknowns**2 + 2e-4 * k  # the last for the exact fields
    elif kind.dimension == 2:
        unknowns = sides * 2 * (k + 2) / target ** (1 / 3)
        solve = 6e-11 * unknowns**3 + 5e-8 * unknowns**2
    else:
        unknowns = sides * (k + 3) ** 2 / (2 * target)
        solve = 6e-11 * unknowns**3 + 1e-7 * unknowns**2
    # The transform's period is twice the final time.
    return solve * STAGES.get(kind.scheme, 1) * (top * problem.final / math.pi + 10)


def draw(dice: Dice, kind: Kind, scenes: Callable[[Dice, Kind], Scene] = draw_scene) -> Problem:
    """Draws until one is kept: a cheap one always, a dearer one at times, the dearest never."""
    while True:
        problem = draw_once(dice, kind, scenes(dice, kind))
        seconds = cost(problem)
        if seconds < MOST_SECONDS and dice.chance(math.sqrt(CHEAP_SECONDS / seconds)):
            return problem
