"""One page with whatever a result holds."""
import textwrap
from functools import partial
from typing import Any, Callable, Sequence

from . import frames, geometry, signals, style
from .stored import Stored

MOST_FRAMES = 4


def caption(result: Stored) -> str:
    steps, estimate = (result.attribute("run", name) for name in ("steps", "error_estimate"))
    lines = [
        style.shortened(result.path.name, 80),
        f"{result.sizes}; {result.scheme}, N = {steps}; estimated error {estimate:.1e}",
    ]
    for warning in result.attribute("run", "warnings").splitlines():
        lines.append(textwrap.shorten(f"warning: {warning}", 120, placeholder=" …"))
    return "\n".join(lines)


def figure_of(
    result: Stored,
    field: str | None = None,
    probes: Sequence[range] = (),
    times: Sequence[float] = (),
    limit: float | None = None,
    view: tuple[float, float] = geometry.DEFAULT_VIEW,
    title: str | None = None,
) -> Any:
    def draw_setting(canvas: Any) -> None:
        if probes or result.holds("probes/points"):
            canvas, right = canvas.subfigures(1, 2, width_ratios=(4, 6))
            signals.draw(right, signals.at_probes(result, field or "scattered", probes), limit)
        geometry.draw(canvas, result, view)

    rows: list[tuple[float, Callable[[Any], None]]] = [(4, draw_setting)]

    def add_sheet(series: frames.Series, limit: float | None) -> None:
        indices = series.choose(times, MOST_FRAMES)
        sheet = style.Sheet(len(indices), series.aspect, max(4.0, 0.6 * len(indices)))
        draw = partial(frames.draw_sheet, sheet=sheet, series=series, indices=indices, limit=limit)
        rows.append((sheet.height, draw))

    if result.holds("snapshots/times"):
        add_sheet(frames.Snapshots(result, field or "total"), limit)
    if result.holds("surface/times"):
        add_sheet(frames.Surface(result, view), None)
    if result.holds("farfield/pattern"):
        rows.append((3.4, partial(signals.draw_far_field, result=result)))

    title = caption(result) if title is None else title
    heights = [height for height, _ in rows]
    title_height = 0.2 * len(title.splitlines())
    figure = style.new_figure(style.Sheet.WIDTH, sum(heights) + title_height, title)
    parts = figure.subfigures(len(rows), height_ratios=heights, squeeze=False)[:, 0]
    for part, (_, draw_row) in zip(parts, rows):
        draw_row(part)
    return figure
