"""Case n: the problem drawn from the seed n, as a deck in random units."""
import math
from dataclasses import dataclass, replace
from typing import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from ..decks import Deck, Reals, Section
from ..ellipses import Ellipse
from ..wedges import Wedge
from . import corners, problems
from .dice import Dice
from .problems import Problem

FIRST_GENERAL = 1_000_000  # the cases from here on have general walls
FIRST_CORNER = 2_000_000  # and from here on they are sectors and screens


@dataclass(frozen=True)
class Case:
    number: int
    problem: Problem
    description: str
    deck: Deck  # as the exact fields take it; the reference gives the one that is run
    first_hit: Reals  # the point of the wall at which the incident wave is largest
    pixels: Reals | None
    in_fluid: list[bool]
    body: Wedge | Ellipse | None  # in the deck's units, unless it is round

    @property
    def promised(self) -> bool:
        return self.problem.tolerance is not None and self.problem.kind.scheme == "spectral"

    def matches(self, texts: Iterable[str]) -> bool:
        """Whether the description has every word, and none of those marked with !."""
        have = self.description.split()
        words = (word for text in texts for word in text.lower().split())
        return all((word.lstrip("!") in have) != word.startswith("!") for word in words)


def time_section(dice: Dice, problem: Problem, unit: float) -> tuple[Section, list[str]]:
    """With the words that describe it."""
    scheme, burst = problem.kind.scheme, problem.burst
    section: Section = {"final": problem.final * unit, "scheme": scheme}
    words = [scheme]
    if scheme != "spectral":
        periods = problem.final * burst.omega / (2 * math.pi)
        section["steps"] = math.ceil(periods * dice.log_uniform(6, 100))
        section["modified"] = dice.chance(0.5)
        words.append("modified" if section["modified"] else "standard")
    elif dice.chance(1 / 3):
        words.append("nosteps")
        if dice.chance(0.5):
            del section["scheme"]
    else:
        top = burst.top(problem.tolerance or problems.DEFAULT_TOLERANCE)
        coarse = dice.chance(0.06)
        margin = dice.uniform(0.6, 1) if coarse else dice.log_uniform(1.15, 5)
        section["steps"] = math.ceil(margin * top * problem.final / math.pi)
        words += ["coarse"] * coarse
    if problem.tolerance is None:
        words.append("notolerance")
    else:
        section["tolerance"] = problem.tolerance
    return section, words


def describe(problem: Problem, time_words: list[str]) -> str:
    kind, gap = problem.kind, problem.scene.gap
    marks = {kind.shape: bool(kind.shape), "mixed": kind.mixed,
             "onwall": kind.on_wall, "nearwall": gap is not None and 0 < gap < 0.1,
             "long": kind.long, "remote": kind.remote, "far": kind.far,
             "noprobes": not kind.probes, "snapshots": kind.snapshots,
             "ground": kind.ground != "none", kind.contrast: kind.wall == "fluid",
             "inside": kind.wall == "fluid" and any(p @ p < 0.999 for p in problem.scene.probes)}
    return " ".join([f"{kind.dimension}d", kind.side, kind.wall, kind.method, *time_words,
                     kind.wave, *(word for word in marks if marks[word])])


def wall_keys(dice: Dice, problem: Problem, unit: float, speed: float) -> tuple[Section, Section]:
    """Those for [problem], and those for the obstacle."""
    kind = problem.kind
    if kind.wall == "fluid":
        return {}, {"boundary": "fluid", "density": kind.density, "wave_speed": kind.speed * speed}
    if kind.wall in ("soft", "hard"):
        return {"boundary": kind.wall}, {}
    keys: Section = {"boundary": "impedance", "impedance": dice.log_uniform(0.1, 100)}
    if kind.wall == "lined":
        omega = problem.burst.omega / unit
        terms = {"mass": dice.log_uniform(0.1, 10) / omega,
                 "stiffness": dice.log_uniform(0.1, 10) * omega}
        keys["impedance"] = dice.log_uniform(0.02, 5)
        kept = dice.pick({("mass",): 1, ("stiffness",): 1, ("mass", "stiffness"): 2})
        keys |= {key: terms[key] for key in kept}
    return keys, {}


def draw_problem(dice: Dice, number: int) -> Problem:
    if number >= FIRST_CORNER:
        return problems.draw(dice, corners.draw_kind(dice), corners.draw_scene)
    if number >= FIRST_GENERAL:
        return problems.draw(dice, problems.draw_general_kind(dice))
    return problems.draw(dice, problems.draw_kind(dice))


def place_body(problem: Problem, radius: float, placed: Callable[[Reals], Reals]
               ) -> tuple[Wedge | Ellipse | None, Deck]:
    """With its sections. A tip goes through `placed` as a probe does, so that the two agree."""
    def pair(point: Iterable[float]) -> tuple[float, float]:
        x, y = placed(np.array(point))
        return x, y

    body = problem.scene.body
    if isinstance(body, Wedge):
        sector = replace(body, apex=pair(body.apex), radius=radius)
        return sector, sector.sections()
    if isinstance(body, Ellipse):
        screen = replace(body, start=pair(body.start), end=pair(body.end))
        foot = screen.start if problem.kind.ground == "none" else pair((0, 0))
        return screen, {"obstacle": {"shape": "path", "line": (*foot, *screen.end)}}
    shape = "circle" if problem.kind.dimension == 2 else "sphere"
    center = radius * problem.scene.center
    return None, {"obstacle": {"shape": shape, "center": center, "radius": radius}}


def wet(problem: Problem, points: Reals) -> NDArray[np.bool_]:
    """Whether there is a field at each."""
    kind, body = problem.kind, problem.scene.body
    if isinstance(body, Wedge):
        return np.array([body.contains(point) for point in points])
    heights = np.linalg.norm(points, axis=1) - 1
    return np.array((kind.into_fluid * heights > 0) | (kind.wall == "fluid") | (body is not None))


def draw(number: int) -> Case:
    dice = Dice(number)
    problem = draw_problem(dice, number)
    kind, scene, burst = problem.kind, problem.scene, problem.burst
    radius, speed = dice.log_uniform(1e-3, 1e3), dice.log_uniform(0.1, 5000)
    unit = radius / speed

    def placed(points: Reals) -> Reals:
        return radius * (scene.center + points)

    common, own = wall_keys(dice, problem, unit, speed)
    fluid: Section = {"side": kind.side, "wave_speed": speed, **common}
    if kind.ground != "none":
        fluid["ground"] = kind.ground
    wave: Section = {"type": kind.wave, "amplitude": dice.log_uniform(1e-3, 1e3)}
    if kind.wave == "piston":
        wave["obstacle"], delay = "obstacle", problem.hit
    elif scene.source is None or scene.gap is None:
        wave["direction"] = -scene.facing
        delay = problem.hit + float(scene.facing @ scene.center) + 1
    else:
        wave["center"] = placed(scene.source)
        delay = problem.hit - scene.gap
    wave |= {"omega": burst.omega / unit, "width": burst.width * unit, "delay": delay * unit}
    time, time_words = time_section(dice, problem, unit)
    body, sections = place_body(problem, radius, placed)
    sections["obstacle"] |= own
    deck: Deck = {"problem": fluid, **sections, "incident": wave, "space": {"method": kind.method},
                  "time": time}
    if scene.probes:
        deck["probes"] = {"point": placed(np.array(scene.probes))}
    if scene.directions:
        deck["farfield"] = {"direction": np.array(scene.directions)}
    pixels, in_fluid = None, []
    if scene.box is not None:
        box = placed(scene.box)
        # The first picture has the wave on the wall, so that the fields are not all but zero.
        times = [problem.hit + dice.uniform(0, burst.width),
                 dice.uniform(problem.hit + burst.width, problem.final)]
        deck["snapshots"] = {"box": box[:, :2].T.ravel(), "resolution": problems.PIXELS,
                             "times": unit * np.array(times)}
        if kind.dimension == 3:
            deck["snapshots"]["plane"] = f"z {box[0, 2]}"
        pixels = problems.pixels(box)
        above = (pixels[:, -1] >= 0) | (kind.ground == "none")
        in_fluid = list(wet(problem, problems.pixels(scene.box)) & above)
    return Case(number, problem, describe(problem, time_words), deck, placed(scene.facing),
                pixels, in_fluid, body)
