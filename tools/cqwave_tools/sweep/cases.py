"""Case n: the problem drawn from the seed n, as a deck in random units."""
import math
from dataclasses import dataclass
from typing import Iterable

import numpy as np

from ..decks import Deck, Reals, Section
from . import problems
from .dice import Dice
from .problems import Problem

FIRST_GENERAL = 1_000_000  # the cases from here on have general walls


@dataclass(frozen=True)
class Case:
    number: int
    problem: Problem
    description: str
    deck: Deck  # as the exact fields take it; the reference gives the one that is run
    first_hit: Reals  # the point of the wall at which the incident wave is largest
    pixels: Reals | None
    in_fluid: list[bool]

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
    marks = {"onwall": kind.on_wall, "nearwall": gap is not None and 0 < gap < 0.1,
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


def draw(number: int) -> Case:
    dice = Dice(number)
    problem = problems.draw(dice, general=number >= FIRST_GENERAL)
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
    elif scene.gap is None:
        wave["direction"] = -scene.facing
        delay = problem.hit + float(scene.facing @ scene.center) + 1
    else:
        wave["center"] = placed((1 + kind.into_fluid * scene.gap) * scene.facing)
        delay = problem.hit - scene.gap
    wave |= {"omega": burst.omega / unit, "width": burst.width * unit, "delay": delay * unit}
    time, time_words = time_section(dice, problem, unit)
    shape = "circle" if kind.dimension == 2 else "sphere"
    deck: Deck = {
        "problem": fluid,
        "obstacle": {"shape": shape, "center": radius * scene.center, "radius": radius, **own},
        "incident": wave, "space": {"method": kind.method}, "time": time,
    }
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
        heights = np.linalg.norm(problems.pixels(scene.box), axis=1) - 1
        wet = (kind.into_fluid * heights > 0) | (kind.wall == "fluid")
        in_fluid = list(wet & ((pixels[:, -1] >= 0) | (kind.ground == "none")))
    return Case(number, problem, describe(problem, time_words), deck, placed(scene.facing),
                pixels, in_fluid)
