"""What Galerkin's method costs on walls that are not soft, beside the same panels of a soft one."""
from dataclasses import dataclass

from ..decks import Deck, Settings
from .figures import Figure, Figures, paired_ratio
from .rounds import ALL, DENSE, NEEDED, Bench, Measurement

SOFT: Settings = {"problem.boundary": "soft"}
HARD: Settings = {"problem.boundary": "hard"}
LINED: Settings = {"problem.boundary": "impedance", "problem.impedance": 2}


@dataclass
class Cost:
    """In seconds."""

    set_up: float  # the plan, and what the first matrix costs more than a later one
    matrix: float  # a later one
    solve: float  # all phases but the set-up, for each solve


def cost_of(short: Measurement, long: Measurement) -> Cost:
    """From two runs that differ in their number of solves."""
    matrix = (long.phase("assemble") - short.phase("assemble")) / (long.solves - short.solves)
    set_up = long.phase("plan") + long.phase("assemble") - long.solves * matrix
    return Cost(set_up, matrix, (long.phase("total") - set_up) / long.solves)


def ball(bench: Bench, triangles: int, wall: Settings, steps: int) -> Deck:
    """The step is the same for any number of them, and with it the shifts."""
    settings = {**wall, **ALL, "time.steps": steps, "time.final": steps / 4}
    space = {"method": "galerkin", "solver": "dense", "panels": 80 if bench.quick else triangles}
    return bench.deck("tests/data/ball", settings) | {"space": space}


def ball_cost(bench: Bench, triangles: int, wall: Settings, steps: int, isa: str = "") -> Cost:
    short, long = (bench.once(ball(bench, triangles, wall, count), env={"CQWAVE_ISA": isa})
                   for count in (2, steps))
    return cost_of(short, long)


def walls(bench: Bench) -> Figures:
    """Galerkin's walls on a ball of 5120 triangles, and on the semicircles with 1000 panels."""
    def semicircles(wall: Settings) -> float:
        settings = {**wall, **DENSE, **NEEDED, "space.panels": bench.size(1000), "time.steps": 256}
        return bench.once(bench.deck("tests/data/semicircles", settings)).phase("total")

    hard, soft, lined = (ball_cost(bench, 5120, wall, 6) for wall in (HARD, SOFT, LINED))
    yield Figure("3D, soft: a solve, s", soft.solve)
    yield Figure("3D, hard over soft: a solve", hard.solve / soft.solve, most=1)
    yield Figure("3D, impedance over soft: a solve", lined.solve / soft.solve, most=3)
    for name, cost in ("soft", soft), ("hard", hard), ("impedance", lined):
        yield Figure(f"3D, {name}: the set-up, s", cost.set_up)

    ratio = paired_ratio(lambda: semicircles(HARD), lambda: semicircles(SOFT))
    yield Figure("2D, hard over soft: the run", ratio, most=2)

    vector, portable = (ball_cost(bench, 1280, HARD, 40, isa).matrix for isa in ("", "portable"))
    yield Figure("1280 hard triangles: portable over vector kernel", portable / vector, least=1.5)
