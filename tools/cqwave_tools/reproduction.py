"""Makes the figures of Aldahham and Banjai (arXiv:2203.00996) from runs of cqwave.

Each figure becomes FIGURE.png, and each convergence figure also a table, FIGURE.csv. After an
interruption the same command goes on where it stopped, even within a run.
"""
import argparse
import csv
import itertools
import signal
import sys
from pathlib import Path
from typing import Any, Callable, Sequence

from . import decks, experiments, launch
from .experiments import EXPERIMENTS, Experiment
from .pictures import convergence, frames, geometry, style
from .pictures.command import Parser
from .pictures.stored import BadInput, opened, scheme_name

STOPPED = 75
FORMS = ("standard", "modified")
COLUMNS = (
    "omega scheme form steps frequencies rows unknowns error error_estimate warned solves seconds"
).split()
Row = dict[str, Any]


class RunFailed(Exception):
    def __init__(self, name: str, outcome: launch.Outcome) -> None:
        cause = outcome.errors[0] if outcome.errors else f"status {outcome.status}"
        super().__init__(f"{name}: {cause}")
        self.status = outcome.status if outcome.status in (2, STOPPED) else 1


class Reproduction:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.size, self.folder = options, options.size, options.output
        self.launcher = launch.Launcher(self.folder.resolve() / "runs")
        self.launcher.program = Path(convergence.find_program())
        try:
            self.launcher.directory.mkdir(parents=True, exist_ok=True)
        except OSError as cause:
            raise BadInput(f"cannot make {self.launcher.directory}: {cause.strerror}") from cause
        self.done: set[str] = set()

    def run(self, words: Sequence[object], deck: decks.Deck) -> Path:
        """The result of a deck, which is solved only as far as it has not been."""
        name = "-".join(str(word) for word in words if word is not None)
        path = self.launcher.directory / f"{name}.h5"
        if name not in self.done:
            deck_path = self.launcher.directory / f"{name}.ini"
            style.write(deck_path, decks.text(deck).encode())
            flags = ["--quiet", "--force", *([] if self.options.force else ["--resume"])]
            ranks = self.options.ranks
            outcome = self.launcher.run(
                deck_path, ranks=ranks, output=path, options=flags, check=False
            )
            if outcome.status != 0:
                raise RunFailed(name, outcome)
            self.done.add(name)
        return path

    def reference(self, experiment: Experiment, omega: int | None) -> Path:
        space = experiment.reference_space[self.size]
        time = experiments.reference_settings(max(self.options.steps))
        words = experiment.deck_name, omega and f"omega{omega}", self.size, "reference"
        return self.run(words, experiment.deck(omega, space, time))

    def measure(self, name: str, omega: int | None, scheme: str, form: str, steps: int) -> Row:
        experiment, frequencies = EXPERIMENTS[name], self.options.frequencies
        reference = self.reference(experiment, omega)
        time = experiments.time_settings(scheme, form == "modified", steps, frequencies)
        words = name, omega and f"omega{omega}", self.size, form, scheme, frequencies, steps
        path = self.run(words, experiment.deck(omega, experiment.space[self.size], time))
        report, error = launch.Result(path).report, convergence.error_of(path, reference)
        with opened(path) as result:
            sizes = result.sizes
        print(f"{path.stem}: error {error:.2e}", flush=True)
        return {
            **report, "omega": omega, "scheme": scheme, "form": form, "frequencies": frequencies,
            "error": error, "warned": int(bool(report["warnings"])), "sizes": sizes,
            "error_estimate": f"{report['error_estimate']:.3e}",
            "seconds": f"{report['seconds_total']:.3f}",
        }

    def convergence_figure(self, name: str) -> Any:
        options = self.options
        omegas = [omega for omega in EXPERIMENTS[name].omegas if omega in (None, *options.omegas)]
        cases = itertools.product(omegas, options.schemes, options.forms, options.steps)
        rows = [self.measure(name, *case) for case in cases]
        with open(self.folder / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
            table = csv.DictWriter(file, COLUMNS, extrasaction="ignore", lineterminator="\n")
            table.writeheader()
            table.writerows(rows)
        title = f"{EXPERIMENTS[name].title}: {rows[0]['sizes']}; {options.frequencies} frequencies"
        return draw_errors(rows, options.schemes, title)

    def setting_figure(self, figure_name: str) -> Any:
        names = experiments.SETTINGS[figure_name]
        figure = style.new_figure(5 * len(names), 4.6)
        for name, part in zip(names, figure.subfigures(1, len(names), squeeze=False)[0]):
            experiment = EXPERIMENTS[name]
            time = experiments.time_settings("bdf2", False, 1, "all")
            deck = experiment.deck(None, experiment.space[self.size], time)
            with opened(self.run((name, self.size, "setting"), deck)) as result:
                geometry.draw(part, result)
        return figure

    def snapshot_figure(self, name: str) -> Any:
        experiment = EXPERIMENTS[experiments.SHEETS[name][0]]
        grid = experiments.snapshot_settings(name, self.size)
        deck = experiment.deck(5, experiment.space[self.size], grid)
        with opened(self.run((name, self.size), deck)) as result:
            series = frames.Snapshots(result, "total")
            return frames.sheet_figure(series, series.choose(), "", None)

    def make(self, name: str) -> None:
        if name in experiments.SETTINGS:
            figure = self.setting_figure(name)
        elif name in experiments.SHEETS:
            figure = self.snapshot_figure(name)
        else:
            figure = self.convergence_figure(name)
        style.save(figure, self.folder / f"{name}.png")
        print(f"wrote {self.folder / name}.png", flush=True)


def draw_errors(rows: list[Row], schemes: Sequence[str], title: str) -> Any:
    """A panel for each scheme, with a colour for each omega and dashes for the standard form."""
    figure = style.new_figure(max(5 * len(schemes), 6), 4.2, title)
    panels = figure.subplots(1, len(schemes), sharey=True, squeeze=False)[0]
    for axes, scheme in zip(panels, schemes):
        curves: dict[str, list[tuple[float, float]]] = {}
        looks = {}
        for row in (row for row in rows if row["scheme"] == scheme):
            modified = row["form"] == "modified"
            name = scheme_name(scheme, modified) + (f", ω = {row['omega']}" if row["omega"] else "")
            curves.setdefault(name, []).append((row["steps"], row["error"]))
            looks[name] = ("C3" if row["omega"] == 5 else "C0") + ("o-" if modified else "s--")
        convergence.draw(axes, curves, "steps", order=2, looks=looks)
        axes.label_outer()
    return figure


def some_of(values: Sequence[object], described: str) -> Callable[[str], list[object]]:
    """Reads a list with commas."""

    def read(text: str) -> list[object]:
        words = {word.strip() for word in text.split(",")}
        if not words <= set(map(str, values)):
            raise argparse.ArgumentTypeError(f"'{text}' is not a list of {described}")
        return [value for value in values if str(value) in words]

    return read


def parse(words: Sequence[str]) -> argparse.Namespace:
    parser = Parser(
        usage="%(prog)s [FIGURE...] [options]",
        description=__doc__,
        epilog=f"The figures are {', '.join(experiments.FIGURES)}. The default is all.",
    )
    add = parser.add_argument
    add("figures", nargs="*", help=argparse.SUPPRESS)
    add("--size", choices=("quick", "paper"), default="quick", help="minutes (default), or hours")
    add("-o", "--output", type=Path, metavar="DIR", help="the default is reproduced/SIZE")
    add("--ranks", type=int, default=1, metavar="P", help="for each run (1)")
    add("--frequencies", choices=("all", "needed"), default="all",
        help="of the convergence runs; all, the default, is the paper's algorithm")
    add("--steps", type=some_of([2**power for power in range(21)], "powers of two, up to 2^20"),
        default=experiments.STEPS, metavar="LIST", help="such as 64,256, in place of 8 to 1024")
    for name, values in ("omegas", (1, 5)), ("schemes", experiments.SCHEMES), ("forms", FORMS):
        either = " or ".join(map(str, values))
        add(f"--{name}", type=some_of(values, either), default=values, metavar="LIST",
            help=f"{either}; the default is both")
    add("--resume", dest="force", action="store_false", default=False,
        help="keep what was solved before (default)")
    add("--force", action="store_true", help="solve everything afresh")
    options = parser.parse_intermixed_args(words)
    for name in options.figures:
        if name not in experiments.FIGURES:
            raise BadInput(f"no figure '{name}'; choose from {', '.join(experiments.FIGURES)}")
    if options.ranks < 1:
        parser.error("--ranks must be at least 1")
    options.output = options.output or Path("reproduced", options.size)
    return options


def main(words: Sequence[str]) -> int:
    # So that a batch system's signal ends the current run too, and leaves no orphan.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        options = parse(words)
        reproduction = Reproduction(options)
        for name in options.figures or experiments.FIGURES:
            reproduction.make(name)
    except (BadInput, RunFailed, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return error.status if isinstance(error, RunFailed) else 1 + isinstance(error, BadInput)
    except KeyboardInterrupt:
        print("error: stopped; the same command, without --force, goes on", file=sys.stderr)
        return STOPPED
    return 0
