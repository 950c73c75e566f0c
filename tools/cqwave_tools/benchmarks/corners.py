"""High-order panels: corners, tips, a close gap and a slender body. Runs are on two ranks."""
import itertools
from functools import cache
from pathlib import Path
from typing import Iterator, Mapping

import numpy as np
from matplotlib import ticker

from .. import decks, launch
from ..decks import Deck, Reals, Settings
from ..disk_pairs import DiskPair
from ..ellipses import Ellipse
from ..pictures import convergence, style
from ..wedges import Wedge
from .figures import Figure, Figures
from .rounds import Bench, Measurement

SHAPES, WALLS = ("corner", "sector", "screen"), ("soft", "hard")
RANKS = 2
FEW_SECONDS = 5
LOWEST_TOLERANCE = 1e-7  # under the error of the panels, so that it costs few solves more
LOOKS = {"high order, soft": "C0o-", "high order, hard": "C3o-",
         "lowest order, soft": "C0s--", "lowest order, hard": "C3s--"}
Curves = dict[str, list[tuple[float, float]]]


def scene(shape: str, wall: str) -> Deck:
    return decks.changed(decks.read(launch.ROOT / f"tests/data/{shape}.ini"),
                         {"problem.boundary": wall})


@cache
def expected(shape: str, wall: str) -> Reals:
    bodies: dict[str, Wedge | Ellipse] = {
        "corner": Wedge(270, wall, wall), "sector": Wedge(270, wall, wall, 1.6, wall),
        "screen": Ellipse((-1, 0), (1, 0), wall)}
    return bodies[shape].scattered(scene(shape, wall))


def relative_error(measured: Measurement, field: Reals) -> float:
    run = measured.run
    return float(np.abs(run.scattered - field).max() / run.report["reference_level"])


def solved(bench: Bench, shape: str, wall: str, settings: Settings) -> tuple[float, float]:
    """The seconds, and the error over the level."""
    measured = bench.once(decks.changed(scene(shape, wall), settings), RANKS)
    return measured.seconds, relative_error(measured, expected(shape, wall))


def corners(bench: Bench) -> Figures:
    """A square's corner, a sector and a screen to 1e-10, beside 1000 constant panels."""
    fine, coarse = (1e-4, 1e-2) if bench.quick else (1e-10, 1e-5)
    for shape in SHAPES:
        constant, error = solved(bench, shape, "soft", {"space.panels": bench.size(1000)})
        yield Figure(f"{shape}, soft, constant panels: s", constant)
        yield Figure(f"{shape}, soft, constant panels: error over the level", error)
        for wall in WALLS:
            name, seconds = f"{shape}, {wall}", {}
            for aim in (fine, coarse):
                seconds[aim], error = solved(bench, shape, wall, {"time.tolerance": aim})
                yield Figure(f"{name}, {aim:.0e}: s", seconds[aim])
                yield Figure(f"{name}, {aim:.0e}: error over the level", error, most=aim)
            label = f"{name}: {fine:.0e} over"
            yield Figure(f"{label} constant panels", seconds[fine] / constant, most=2)
            yield Figure(f"{label} {coarse:.0e}", seconds[fine] / seconds[coarse], most=10)


def narrow_scenes(quick: bool) -> Iterator[tuple[str, DiskPair | Ellipse, Deck]]:
    pair, thickness = DiskPair(0.1 if quick else 1e-3), 0.1 if quick else 0.01
    yield "two hard disks", pair, pair.sections()
    for wall in WALLS:
        obstacle = {"shape": "ellipse", "semi_axes": (1, thickness), "boundary": wall}
        yield f"{wall} ellipse", Ellipse((-1, 0), (1, 0), wall, thickness), {"obstacle": obstacle}


def narrow(bench: Bench) -> Figures:
    """Two disks 0.001 radii apart, and a 100:1 ellipse, to 1e-8 with no method named."""
    tolerance = 1e-4 if bench.quick else 1e-8
    for name, body, obstacles in narrow_scenes(bench.quick):
        deck: Deck = obstacles | {
            "incident": {"type": "plane", "direction": (1, -2), "omega": 5, "width": 0.7,
                         "delay": 5.5},
            "time": {"final": 10, "steps": 256, "scheme": "spectral", "tolerance": tolerance},
            "probes": {"point": [(0, 0.6), (0, -2), (2.5, 0), (-2, 1.5)]},
        }
        measured = bench.once(deck, RANKS)
        yield Figure(f"{name}: s", measured.seconds, most=FEW_SECONDS)
        if bench.first:
            yield Figure(f"{name}: unknowns", int(measured.run.report["unknowns"]))
            yield Figure(f"{name}: error over the level",
                         relative_error(measured, body.scattered(deck)), most=tolerance)


def ladders(quick: bool) -> dict[str, dict[str, Settings]]:
    """For each kind of panel, its runs by name."""
    digits, panels = ((2, 4), (32, 64)) if quick else (range(2, 11, 2), (62, 125, 250, 500, 1000))
    return {
        "high order": {f"{10.0**-n:.0e}": {"time.tolerance": 10.0**-n} for n in digits},
        "lowest order": {f"{n} panels": {"space.panels": n, "time.tolerance": LOWEST_TOLERANCE}
                         for n in panels},
    }


def draw(curves: Mapping[str, Curves], path: Path) -> None:
    figure = style.new_figure(3.4 * len(curves), 3.6)
    for axes, shape in zip(figure.subplots(1, len(curves), sharex=True, sharey=True), curves):
        convergence.draw(axes, curves[shape], "seconds", None, LOOKS)
        axes.set(title=shape, ylabel="largest error over the level")
        axes.xaxis.set(major_locator=ticker.LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}",
                       minor_formatter=ticker.NullFormatter())
        axes.label_outer()
        axes.get_legend().set_visible(shape == SHAPES[0])
    style.save(figure, path)


def orders(bench: Bench) -> Figures:
    """Error against time on those three shapes, for both kinds of panel; --picture draws it."""
    if not bench.first:
        return
    curves: dict[str, Curves] = {shape: {} for shape in SHAPES}
    for shape, wall in itertools.product(SHAPES, WALLS):
        for kind, ladder in ladders(bench.quick).items():
            points = [solved(bench, shape, wall, settings) for settings in ladder.values()]
            curves[shape][f"{kind}, {wall}"] = points
            for name, (seconds, error) in zip(ladder, points):
                yield Figure(f"{shape}, {wall}, {name}: s", seconds)
                yield Figure(f"{shape}, {wall}, {name}: error over the level", error)
    if bench.given.picture:
        draw(curves, bench.given.picture)
