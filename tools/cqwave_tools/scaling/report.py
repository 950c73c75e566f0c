"""A series as a Markdown table, and several as one picture."""
from typing import Any, Callable, Mapping, Sequence

import numpy as np

from ..pictures import style
from .series import PHASES, Scaling, Timing, scalings

Curves = Mapping[str, Sequence[Timing]]


def seconds(value: float) -> str:
    return f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2 if value >= 1 else 3}f}"


def cells(row: Scaling) -> list[str]:
    timing, serial = row.timing, row.serial_fraction
    return [str(timing.ranks), str(timing.group_size), seconds(timing.seconds),
            f"{row.speed_up:.2f}", f"{row.efficiency:.1%}",
            "-" if serial is None else f"{serial:.2g}",
            *(seconds(timing.phases[phase]) for phase in PHASES)]


def table(timings: Sequence[Timing]) -> str:
    header = ["ranks", "group", "seconds", "speed-up", "efficiency", "serial fraction", *PHASES]
    rows = [header, *map(cells, scalings(timings))]
    widths = [max(map(len, column)) for column in zip(*rows)]
    rows.insert(1, [":".rjust(width, "-") for width in widths])
    return "\n".join(f"| {' | '.join(map(str.rjust, row, widths))} |" for row in rows)


def draw_curves(axes: Any, curves: Curves, label: str, dashed: bool,
                value: Callable[[Scaling], float | None]) -> None:
    for name, timings in curves.items():
        values = np.array([value(row) for row in scalings(timings)], dtype=float)
        axes.plot([timing.ranks for timing in timings], values, "o--" if dashed else "o-",
                  label=name, markersize=4)
    ranks = [timing.ranks for timing in timings]
    axes.set_xscale("log", base=2)
    axes.set_xticks(ranks, map(str, ranks))
    axes.set(xlabel="ranks", ylabel=label, xlim=(ranks[0] / 1.25, ranks[-1] * 1.25))
    axes.grid(True)


def draw_phases(axes: Any, name: str, timings: Sequence[Timing]) -> None:
    """Times the ranks, so that a phase that scales keeps its height."""
    labels, below = [str(timing.ranks) for timing in timings], np.zeros(len(timings))
    for phase in PHASES:
        heights = np.array([timing.phases[phase] * timing.ranks for timing in timings])
        axes.bar(labels, heights, bottom=below, label=phase)
        below += heights
    axes.set(xlabel="ranks", ylabel="seconds per phase × ranks", title=name)
    axes.use_sticky_edges = False
    axes.legend(*(items[::-1] for items in axes.get_legend_handles_labels()),
                loc="center left", bbox_to_anchor=(1, 0.5))


def figure_of(curves: Curves, title: str, predicted: bool) -> Any:
    """The curves share their rank counts."""
    figure = style.new_figure(11, 7, title)
    above, below = figure.subfigures(2, 1)
    speed_up, efficiency, serial = above.subplots(1, 3)
    draw_curves(speed_up, curves, "speed-up", predicted, lambda row: row.speed_up)
    draw_curves(efficiency, curves, "efficiency (%)", predicted, lambda row: 100 * row.efficiency)
    draw_curves(serial, curves, "serial fraction", predicted, lambda row: row.serial_fraction)

    ranks = np.array([timing.ranks for timing in next(iter(curves.values()))])
    speed_up.plot(ranks, ranks / ranks[0], ":", color=style.INK, label="ideal")
    speed_up.set_yscale("log", base=2)
    speed_up.yaxis.set_major_formatter("{x:g}")
    speed_up.legend()
    efficiency.axhline(100, linestyle=":", color=style.INK)
    efficiency.set_ylim(0, 1.05 * efficiency.get_ylim()[1])
    serial.axhline(0, linestyle=":", color=style.INK)
    panels = below.subplots(1, len(curves), sharey=True, squeeze=False)[0]
    for axes, (name, timings) in zip(panels, curves.items()):
        draw_phases(axes, name, timings)
    panels[0].set_ylim(bottom=0)
    for axes in speed_up, efficiency, serial, *panels:
        axes.tick_params("x", labelrotation=90 if len(ranks) > 7 else 0)
    return figure
