"""Errors against a reference, on logarithmic axes."""
import os
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any, Mapping, Sequence

import numpy as np

from .. import launch
from . import style
from .stored import BadInput, opened, require_file

# The attributes of /run that an error can be drawn against.
MEASURES = {
    "steps": ("steps", "time steps N"),
    "unknowns": ("unknowns", "unknowns"),
    "seconds": ("seconds_total", "run time (s)"),
}
Curves = Mapping[str, Sequence[tuple[float, float]]]


def find_program() -> str:
    places = [launch.build_directory(), Path(sys.argv[0]).resolve().parent]
    search = os.pathsep.join([*map(str, places), os.environ.get("PATH", os.defpath)])
    program = shutil.which("cqwave", path=search)
    if not program:
        raise BadInput("cannot find the cqwave program; build it, or put it on the PATH")
    return program


def error_of(path: Path, reference: Path, field: str = "scattered") -> float:
    """From `cqwave compare`, so that tables are read and times are matched in one way."""
    words = [find_program(), "compare", "--field", field, "--", str(path), str(reference)]
    done = subprocess.run(words, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode != 0:
        raise BadInput(done.stderr.strip().removeprefix("error: "))
    return float(done.stdout)


def measure(
    paths: Sequence[Path], reference: Path, field: str, against: str | None
) -> tuple[Curves, str]:
    """A curve for each scheme, split by size where runs would coincide, and the abscissa."""
    require_file(reference)
    runs = []
    for path in paths:
        with opened(path) as result:
            if not path.samefile(reference):
                sizes = {key: result.attribute("run", MEASURES[key][0]) for key in MEASURES}
                runs.append((path, result.scheme, result.sizes, sizes))
    if against is None:
        counts = {key: len({sizes[key] for *_, sizes in runs}) for key in ("steps", "unknowns")}
        against = max(counts, key=counts.__getitem__)
    key = "unknowns" if against == "unknowns" else "steps"
    coincide = len({(scheme, sizes[key]) for _, scheme, _, sizes in runs}) < len(runs)

    curves = defaultdict(list)
    for path, scheme, space, sizes in runs:
        other = f"N = {sizes['steps']}" if against == "unknowns" else space
        error = error_of(path, reference, field)
        if error > 0:
            curves[f"{scheme}, {other}" if coincide else scheme].append((sizes[against], error))
    if not curves:
        raise BadInput(f"no result differs from {reference}, so there is no error to draw")
    return curves, against


def draw_slope(axes: Any, points: Any, order: float) -> None:
    """A guide through the last doublings of a curve, a little above it."""
    x, error = points[-1]
    span = np.array([max(points[0, 0], x / 4), x])
    guide = 2.5 * error * (span / x) ** -order
    axes.plot(span, guide, ":", color=style.INK, label=f"order {order:g}")


def draw(
    axes: Any, curves: Curves, against: str, order: float | None, looks: Mapping[str, str] = {}
) -> None:
    """`looks` holds Matplotlib's format strings, by the curves' names."""
    axes.set(xscale="log", yscale="log", xlabel=MEASURES[against][1], ylabel="largest error")
    lines = [np.array(sorted(points), float) for points in curves.values()]
    for i, (name, points) in enumerate(zip(curves, lines)):
        axes.plot(*points.T, looks.get(name, "os^vDPX"[i % 7] + "-"), ms=4, label=name)
    longest = max(lines, key=lambda points: (len(points), points[-1, 1]))
    if order and len(longest) > 1:
        draw_slope(axes, longest, order)
    ticks = np.unique(np.concatenate(lines)[:, 0])
    if against != "seconds" and len(ticks) <= 10:
        axes.set_xticks(ticks, [f"{tick:.0f}" for tick in ticks])
        axes.set_xticks([], minor=True)
    axes.grid(True)
    axes.legend()
