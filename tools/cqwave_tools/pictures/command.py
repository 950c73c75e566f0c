"""Draws a result of cqwave. PICTURE is one of:

  overview     whatever the result holds, on one page (the default)
  geometry     the obstacles, with sources and probes
  signals      the field at the probes
  snapshots    a sheet of the field on the snapshot grid
  animation    the snapshots as a GIF
  surface      the field on the panels of a Galerkin run, or on a soft wall the density
  farfield     the far-field pattern
  convergence  the errors of several results against --reference
"""
import argparse
import math
import re
import sys
import warnings
from pathlib import Path
from typing import Any, Callable, NoReturn, Sequence

from . import convergence, frames, geometry, overview, signals, style
from .stored import FIELDS, BadInput, Stored, opened

FORMATS = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps")
MOST_FRAMES = 12
# The options that each picture takes, besides --output, --title and --dpi.
PICTURES = {
    "overview": {"field", "probes", "times", "limit", "view"},
    "geometry": {"view"},
    "signals": {"field", "probes", "limit"},
    "snapshots": {"field", "times", "limit"},
    "animation": {"field", "times", "limit", "rate"},
    "surface": {"times", "limit", "view"},
    "farfield": {"limit"},
    "convergence": {"field", "reference", "against", "order"},
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message}; see {self.prog} --help")


def numbers(text: str) -> list[float]:
    try:
        values = [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        values = []
    if not values or not all(map(math.isfinite, values)):
        raise argparse.ArgumentTypeError(f"'{text}' is not a list of numbers, such as 2.5,5")
    return values


def between(low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= float(text) <= high:
            raise argparse.ArgumentTypeError(f"{text} is not from {low:g} to {high:g}")
        return float(text)

    return number


def two_angles(text: str) -> tuple[float, float]:
    angles = numbers(text)
    if len(angles) != 2:
        raise argparse.ArgumentTypeError("give an elevation and an azimuth, such as 20,-60")
    return angles[0], angles[1]


def ranges(text: str) -> list[range]:
    found = [re.fullmatch(r"(\d+)(?:-(\d+))?", word) for word in text.replace(",", " ").split()]
    spans = [range(int(m[1]), int(m[2] or m[1]) + 1) if m else range(0) for m in found]
    if not spans or not all(spans):
        raise argparse.ArgumentTypeError(f"'{text}' is not a list of probes, such as 0,3,10-19")
    return spans


def new_parser() -> Parser:
    parser = Parser(
        usage="%(prog)s [PICTURE] RESULT.h5... [-o FILE] [options]",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("words", nargs="*", help=argparse.SUPPRESS)
    add("-o", "--output", type=Path, metavar="FILE", help="PNG, PDF, SVG, JPEG, EPS or GIF")
    add("--field", choices=FIELDS, help="scattered for probes, total for snapshots by default")
    add("--probes", type=ranges, metavar="LIST", help="these alone, from 0: 0,3,10-19")
    add("--times", type=numbers, metavar="LIST", help="the stored times nearest to these")
    add("--limit", type=between(1e-200, 1e200), help="the colours span -LIMIT to LIMIT")
    add("--view", type=two_angles, metavar="E,A", help="elevation and azimuth in 3D, in degrees")
    add("--rate", type=between(0.1, 50), help="frames a second (10)")
    add("--reference", type=Path, metavar="FILE", help="a result, or a table of the signals")
    add("--against", choices=convergence.MEASURES, help="the abscissa; by default what varies")
    add("--order", type=between(0.1, 20), help="draw a guide of this slope")
    add("--title", help="in place of the result's name")
    add("--dpi", type=between(20, 1200), default=100, help="pixels an inch (100)")
    return parser


def parse(words: Sequence[str]) -> argparse.Namespace:
    parser = new_parser()
    options = parser.parse_intermixed_args(words)
    operands = options.words
    gif = options.output is not None and options.output.suffix.lower() == ".gif"
    implied = "animation" if gif else "convergence" if options.reference else "overview"
    options.picture = operands.pop(0) if operands and operands[0] in PICTURES else implied
    options.results = [Path(word) for word in operands]
    if not operands:
        parser.error("name a result")
    if len(operands) > 1 and not options.results[0].suffix and not options.results[0].exists():
        parser.error(f"'{operands[0]}' is no file, and none of {', '.join(PICTURES)}")
    if len(operands) > 1 and options.picture != "convergence":
        parser.error(f"{options.picture} takes one result; only convergence takes several")
    if options.picture == "convergence" and not options.reference:
        parser.error("convergence needs --reference, a result or a table")
    for name in sorted(set().union(*PICTURES.values()) - PICTURES[options.picture]):
        if getattr(options, name) is not None:
            parser.error(f"--{name} does not apply to {options.picture}")

    formats = (".gif",) if options.picture == "animation" else FORMATS
    if options.output is None:
        ending = "" if options.picture == "overview" else f"-{options.picture}"
        options.output = Path(options.results[0].stem + ending + formats[0])
    if options.output.suffix.lower() not in formats:
        raise BadInput(f"{options.output}: the name must end in {' or '.join(formats)}")
    if not options.output.parent.is_dir():
        raise BadInput(f"cannot write {options.output}: no directory {options.output.parent}")
    return options


def title_of(options: argparse.Namespace, path: Path, prefix: str = "") -> str:
    default = prefix + style.shortened(path.name, 50)
    return default if options.title is None else str(options.title)


def result_figure(result: Stored, options: argparse.Namespace) -> Any:
    title, limit = title_of(options, result.path), options.limit
    view = options.view or geometry.DEFAULT_VIEW
    probes, times = options.probes or (), options.times or ()
    if options.picture == "overview":
        return overview.figure_of(result, options.field, probes, times, limit, view, options.title)
    if options.picture in ("snapshots", "surface"):
        series: frames.Series = (
            frames.Surface(result, view)
            if options.picture == "surface"
            else frames.Snapshots(result, options.field or "total")
        )
        return frames.sheet_figure(series, series.choose(times, MOST_FRAMES), title, limit)
    if options.picture == "geometry":
        figure = style.new_figure(6.5, 6, title)
        geometry.draw(figure, result, view)
    elif options.picture == "farfield":
        figure = style.new_figure(style.Sheet.WIDTH, 4.2, title)
        signals.draw_far_field(figure, result, limit)
    else:
        recorded = signals.at_probes(result, options.field or "scattered", probes)
        if recorded.count <= signals.MOST_LINES:
            figure = style.new_figure(9, 2.6 + 0.7 * recorded.count, title)
            signals.draw_stacked(figure, recorded)
        else:
            figure = style.new_figure(9, 5.5, title)
            signals.draw(figure, recorded, limit)
    return figure


def figure_of(options: argparse.Namespace) -> Any:
    """Any picture but the animation."""
    if options.picture != "convergence":
        with opened(options.results[0]) as result:
            return result_figure(result, options)
    curves, against = convergence.measure(
        options.results, options.reference, options.field or "scattered", options.against
    )
    figure = style.new_figure(6.5, 4.8, title_of(options, options.reference, "Against "))
    convergence.draw(figure.add_subplot(), curves, against, options.order)
    return figure


def animate(options: argparse.Namespace) -> None:
    with opened(options.results[0]) as result:
        series = frames.Snapshots(result, options.field or "total")
        indices, title = series.choose(options.times or ()), title_of(options, result.path)
        images = frames.animation_frames(series, indices, title, options.limit, options.dpi)
        frames.save_animation(images, options.output, options.rate or 10)


def main(words: Sequence[str]) -> int:
    # A letter that the font lacks is drawn as a box.
    warnings.filterwarnings("ignore", "Glyph .* missing")
    try:
        options = parse(words)
        if options.picture == "animation":
            animate(options)
        else:
            style.save(figure_of(options), options.output, options.dpi)
    except BadInput as error:
        print("error:", *str(error).splitlines(), file=sys.stderr)
        return 2
    return 0
