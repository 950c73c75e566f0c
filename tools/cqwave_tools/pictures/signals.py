"""Signals in time, at the probes and in the far field."""
from dataclasses import dataclass
from typing import Any, Callable, Sequence

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..decks import Reals
from . import style
from .stored import BadInput, Stored

MOST_LINES = 10
MOST_LINE_BINS, MOST_IMAGE_BINS, MOST_IMAGE_ROWS = 2000, 600, 300
BLOCK_VALUES = 1 << 22


@dataclass
class Signals:
    """Columns of a dataset, as their extremes over runs of steps, so that no peak is lost."""

    times: Reals  # of each run's middle
    lows: Reals
    highs: Reals
    label: str
    time_label: str
    column_label: str
    name: Callable[[int], str]  # of a column, in a legend
    tick: Callable[[int], str]  # and on an axis

    @property
    def count(self) -> int:
        return self.lows.shape[1]

    @property
    def peaks(self) -> Any:
        return np.maximum(self.highs, -self.lows).max(0)


def extremes(result: Stored, name: str, columns: Any) -> tuple[Reals, Reals, Reals]:
    """Reads a block at a time, since the dataset may be larger than memory."""
    dataset, time = result.file[name], result["time"]
    bins = MOST_LINE_BINS if len(columns) <= MOST_LINES else MOST_IMAGE_BINS
    run = -(-len(time) // bins)
    starts = np.arange(0, len(time), run)
    first, last = columns.min(), columns.max()
    block_rows = max(1, BLOCK_VALUES // (last + 1 - first))
    lows = np.full((len(starts), len(columns)), np.inf)
    highs = -lows
    for row in range(0, len(time), block_rows):
        block = dataset[row:row + block_rows, first:last + 1][:, columns - first]
        runs, cuts = np.unique((row + np.arange(len(block))) // run, return_index=True)
        lows[runs] = np.minimum(lows[runs], np.minimum.reduceat(block, cuts))
        highs[runs] = np.maximum(highs[runs], np.maximum.reduceat(block, cuts))
    return (time[starts] + time[np.minimum(starts + run, len(time)) - 1]) / 2, lows, highs


def at_probes(result: Stored, field: str, chosen: Sequence[range] = ()) -> Signals:
    result.require("probes/points", "probes", "add a [probes] section to the deck")
    points = result["probes/points"]
    for numbers in chosen:
        if numbers[-1] >= len(points):
            raise BadInput(f"{result.path} has probes 0 to {len(points) - 1}, not {numbers[-1]}")
    columns = np.concatenate([np.array(numbers) for numbers in chosen or [range(len(points))]])
    # A ring's coordinates such as 1e-16 are rounding, and would only lengthen the names.
    points[np.abs(points) < 1e-14 * np.abs(points).max(1, keepdims=True)] = 0

    def name(i: int) -> str:
        return f"{columns[i]}: ({', '.join(f'{x:.6g}' for x in points[columns[i]])})"

    reduced = extremes(result, f"probes/{field}", columns)
    return Signals(*reduced, f"{field} field", "time", "probe", name, lambda i: str(columns[i]))


def azimuths(directions: Reals) -> Any:
    """In degrees, from 0 to 360."""
    return np.degrees(np.arctan2(directions[:, 1], directions[:, 0])).round(9) % 360


def far_field(result: Stored) -> tuple[Signals, Reals]:
    """The signals and their directions, which in 2D are sorted by angle."""
    result.require("farfield/pattern", "far field", "add a [farfield] section to the deck")
    directions = result["farfield/directions"]
    flat = result.dimension == 2
    angles = azimuths(directions)
    columns = np.argsort(angles, kind="stable") if flat else np.arange(len(directions))

    def tick(i: int) -> str:
        return f"{angles[columns[i]]:.4g}°" if flat else str(i)

    def name(i: int) -> str:
        return tick(i) if flat else f"({', '.join(f'{x:.2f}' for x in directions[i])})"

    reduced = extremes(result, "farfield/pattern", columns)
    labels = "far field F", "retarded time t − r/c", "direction"
    return Signals(*reduced, *labels, name, tick), directions[columns]


def draw_line(axes: Any, signals: Signals, column: int, dashed: bool = False) -> None:
    values = np.column_stack([signals.lows[:, column], signals.highs[:, column]]).ravel()
    look = f"C{column}{'--' if dashed else '-'}"
    axes.plot(np.repeat(signals.times, 2), values, look, label=signals.name(column))
    axes.margins(x=0)
    axes.grid(True)


def draw_legend(axes: Any, signals: Signals, title: bool) -> None:
    heading = signals.column_label if title else None
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), title=heading, handlelength=1.6)


def draw_image(canvas: Any, signals: Signals, limit: float | None) -> Any:
    """Time across and the columns upwards. A pixel shows the largest value that it covers."""
    run = -(-signals.count // MOST_IMAGE_ROWS)
    starts = np.arange(0, signals.count, run)
    lows = np.minimum.reduceat(signals.lows, starts, axis=1)
    highs = np.maximum.reduceat(signals.highs, starts, axis=1)
    values = np.where(highs >= -lows, highs, lows).T
    scale = style.Scale([values], limit)
    half = (signals.times[1] - signals.times[0]) / 2
    start = signals.times[0] - half
    extent = start, start + 2 * half * len(signals.times), -0.5, run * len(starts) - 0.5

    axes = canvas.add_subplot(xlabel=signals.time_label, ylabel=signals.column_label)
    axes.imshow(values, extent=extent, origin="lower", aspect="auto", **scale.options)
    axes.set_ylim(-0.5, signals.count - 0.5)
    axes.yaxis.set_major_locator(MaxNLocator(8, integer=True))
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda y, _: signals.tick(round(y)) if 0 <= y < signals.count else "")
    )
    scale.add_bar(canvas, axes, signals.label)
    return axes


def draw(canvas: Any, signals: Signals, limit: float | None = None) -> None:
    """All in one pair of axes."""
    if signals.count > MOST_LINES:
        draw_image(canvas, signals, limit)
        return
    axes = canvas.add_subplot(xlabel=signals.time_label, ylabel=signals.label)
    for column in range(signals.count):
        # Mirror-image probes would hide each other.
        gaps = np.abs(signals.highs[:, :column] - signals.highs[:, [column]]).max(0)
        draw_line(axes, signals, column, dashed=bool((gaps < 0.01 * signals.peaks[column]).any()))
    draw_legend(axes, signals, title=True)


def draw_stacked(canvas: Any, signals: Signals) -> None:
    """A row for each, on one scale."""
    rows = canvas.subplots(signals.count, sharex=True, sharey=True, squeeze=False)[:, 0]
    for column, axes in enumerate(rows):
        draw_line(axes, signals, column)
        draw_legend(axes, signals, title=column == 0)
    rows[-1].set_xlabel(signals.time_label)
    canvas.supylabel(signals.label, size="medium")


def draw_directivity(canvas: Any, signals: Signals, directions: Reals) -> None:
    """The largest |F| over time, by direction."""
    angles, peaks, label = azimuths(directions), signals.peaks, "peak of |F|"
    if directions.shape[1] == 2:
        axes = canvas.add_subplot(projection="polar")
        axes.set_title(f"{label} by direction")
        # A line would invent values across a wide gap.
        dense = np.diff(angles, append=angles[0] + 360).max() <= 30
        around = np.arange(len(angles) + dense) % len(angles)
        axes.plot(np.radians(angles[around]), peaks[around], "-" if dense else "o")
        axes.set_ylim(0, 1.1 * peaks.max() or 1)
        axes.yaxis.set_major_locator(MaxNLocator(4))
        axes.yaxis.set_major_formatter("{x:.3g}")
        return
    axes = canvas.add_subplot(xlabel="azimuth from +x (degrees)", ylabel="elevation (degrees)")
    elevations = np.degrees(np.arcsin(directions[:, 2].clip(-1, 1)))
    size = np.clip(20000 / len(peaks), 2, 80)
    dots = axes.scatter(angles, elevations, size, peaks, vmin=0, linewidths=0, clip_on=False)
    axes.set(xlim=(0, 360), ylim=(-90, 90), xticks=range(0, 361, 90), yticks=range(-90, 91, 45))
    canvas.colorbar(dots, ax=axes, label=label)


def draw_far_field(canvas: Any, result: Stored, limit: float | None = None) -> None:
    signals, directions = far_field(result)
    left, right = canvas.subfigures(1, 2, width_ratios=(4, 5))
    draw_directivity(left, signals, directions)
    draw(right, signals, limit)
