"""The family of sectors and screens. A sector's radius and half a screen's length are 1, and
places are measured from the apex or the middle."""
import math
from dataclasses import replace

import numpy as np

from ..decks import Reals
from ..ellipses import Ellipse
from ..wedges import Wedge
from . import problems
from .dice import Dice
from .problems import Kind, Scene

# Of a probe off a wall. Much nearer it is taken to be on a screen, or feels the rounding of a tip.
LEAST_GAP = 1e-5
LEAST_CLEARANCE = 0.15  # of a source and a receiver together, which bounds the modes on a screen


def draw_kind(dice: Dice) -> Kind:
    shape = dice.pick({"sector": 5, "slit": 1, "screen": 3, "barrier": 1})
    room = shape in ("sector", "slit")
    wall = dice.pick({"soft": 2, "hard": 2})
    mixed = shape == "sector" and dice.chance(0.3)
    point = room or dice.chance(0.6)
    far = not room and dice.chance(0.2)
    return Kind(
        2, "interior" if room else "exterior", wall, "galerkin",
        dice.pick({"spectral": 20, "bdf2": 1, "trapezoidal": 1, "radau2": 1, "radau3": 1}),
        "point" if point else "plane",
        on_wall=shape == "sector" and wall == "hard" and dice.chance(0.25),
        long=dice.chance(0.08), remote=dice.chance(0.1),
        probes=not far or dice.chance(0.5), far=far, snapshots=dice.chance(0.07),
        ground=dice.pick({"hard": 2, "soft": 1}) if shape == "barrier" else "none",
        shape=shape, mixed=mixed)


def draw_sector(dice: Dice, kind: Kind) -> Wedge:
    """A first wall that differs lies along the x axis, where a patch's box can take it alone."""
    degrees = dice.pick({dice.uniform(10, 350): 6, dice.uniform(10, 30): 1,
                         dice.uniform(170, 190): 1, 90.0 * dice.integer(1, 3): 1})
    other = "hard" if kind.wall == "soft" else "soft"
    return Wedge(360 if kind.shape == "slit" else degrees, other if kind.mixed else kind.wall,
                 kind.wall, 1, kind.wall, start=0 if kind.mixed else dice.uniform(0, 360))


def in_sector(dice: Dice, sector: Wedge, gap: float | None, walls: list[str]) -> Reals:
    """At the gap from one of those walls or corners, or without one anywhere."""
    distance, turn = dice.uniform(0.1, 0.95), dice.uniform(0.05, 0.95) * sector.degrees
    if gap is None:
        return sector.point(distance, turn)
    beside = min(math.degrees(gap / distance), sector.degrees / 2)
    places = {"first": (distance, beside), "second": (distance, sector.degrees - beside),
              "arc": (1 - gap, turn), "apex": (gap, turn),
              "corner": (1 - gap, min(math.degrees(gap), sector.degrees / 2))}
    return sector.point(*places[dice.pick(dict.fromkeys(walls, 1))])


def sector_source(dice: Dice, kind: Kind, sector: Wedge) -> Reals:
    if kind.on_wall:
        return in_sector(dice, sector, 0, ["second", "arc"])
    gap = dice.log_uniform(1e-6, 0.1) if dice.chance(0.4) else None
    return in_sector(dice, sector, gap, ["first", "second", "arc", "apex", "corner"])


def sector_probe(dice: Dice, kind: Kind, sector: Wedge) -> Reals:
    gap = dice.pick({0.0: 0.35, dice.log_uniform(LEAST_GAP, 0.1): 0.3, None: 0.35})
    two_faced = gap == 0 and kind.shape == "slit" and kind.wall == "hard"
    walls = ["arc", "apex"] + ([] if two_faced else ["first", "second", "corner"])
    return in_sector(dice, sector, gap, walls)


def draw_screen(dice: Dice, kind: Kind) -> Ellipse:
    """A barrier is the upper half."""
    x, y = np.array([0.0, 1.0]) if kind.shape == "barrier" else dice.direction(2)
    return Ellipse((-x, -y), (x, y), kind.wall)


def by_screen(dice: Dice, screen: Ellipse, gap: float, on_faces: bool = True) -> Reals:
    """At the gap from a tip or a face."""
    end = np.array(screen.end)
    if dice.chance(0.5) or not on_faces:
        return dice.pick({-1: 1, 1: 1}) * end + gap * dice.direction(2)
    across = dice.pick({-gap: 1, gap: 1}) * np.array([-end[1], end[0]])
    return dice.uniform(-1, 1) * end + across


def screen_probe(dice: Dice, kind: Kind, screen: Ellipse) -> Reals:
    gap = dice.pick({0.0: 0.3, dice.log_uniform(LEAST_GAP, 0.1): 0.3,
                     dice.log_uniform(0.1, 10): 0.4})
    return by_screen(dice, screen, gap, on_faces=gap > 0 or kind.wall == "soft")


def draw_scene(dice: Dice, kind: Kind) -> Scene:
    def above_ground(point: Reals) -> Reals:
        return point if kind.ground == "none" else np.array([point[0], abs(point[1])])

    center = (dice.uniform(20, 50) if kind.remote else dice.uniform(0, 3)) * dice.direction(2)
    if kind.ground != "none":
        center[1] = 0
    body: Wedge | Ellipse = (draw_sector(dice, kind) if kind.side == "interior"
                             else draw_screen(dice, kind))
    scene = Scene(center, above_ground(dice.direction(2)), None, [], [], None, body=body)
    if kind.wave == "point":
        source = above_ground(sector_source(dice, kind, body) if isinstance(body, Wedge)
                              else by_screen(dice, body, dice.log_uniform(1e-4, 4)))
        facing = body.nearest(source)
        gap = 0.0 if kind.on_wall else float(np.linalg.norm(source - facing))
        scene = replace(scene, facing=facing, gap=gap, source=source)

    count = dice.integer(3, 6) if kind.probes else 0
    while len(scene.probes) < count:
        probe = above_ground(sector_probe(dice, kind, body) if isinstance(body, Wedge)
                             else screen_probe(dice, kind, body))
        if within_reach(scene, probe[None], problems.PROBE_CLEARANCE):
            scene.probes.append(probe)
    directions = [above_ground(dice.direction(2)) for _ in range(dice.integer(2, 5) * kind.far)]
    if not kind.snapshots:
        return replace(scene, directions=directions)
    box = problems.draw_box(dice, kind)
    if not within_reach(scene, problems.pixels(box), problems.PIXEL_CLEARANCE):
        return draw_scene(dice, kind)
    return replace(scene, directions=directions, box=box)


def within_reach(scene: Scene, points: Reals, distance: float) -> bool:
    """Whether the exact fields there are affordable."""
    if scene.source is None:
        return True
    if isinstance(scene.body, Ellipse):
        least = min(map(scene.body.clearance, points))
        if least + scene.body.clearance(scene.source) < LEAST_CLEARANCE:
            return False
    return bool(np.linalg.norm(points - scene.source, axis=1).min() > distance)
