"""Fields at chosen times: snapshots on a grid and the field or the density on the panels."""
import io
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, Iterator, Sequence

import numpy as np
from matplotlib.collections import LineCollection
from PIL import Image

from . import geometry, shapes, style
from .sites import Sites
from .stored import BadInput, Stored


class Series(ABC):
    """A field at the times that a group of the result holds."""

    aspect: float
    projection: str | None = None

    def __init__(self, result: Stored, group: str, field: str, label: str) -> None:
        self.result, self.label, self.folder = result, label, f"{group}/{field}"
        self.times, self.sites = result[f"{group}/times"], Sites(result)
        self.titles = [f"t = {time}" for time in style.distinct(self.times)]

    def values(self, index: int) -> Any:
        return self.result[f"{self.folder}/{index}"]

    @abstractmethod
    def draw(self, axes: Any, index: int, scale: style.Scale) -> None:
        """Fills empty axes."""

    def name_patches(self, axes: Any) -> None:
        if self.sites.labels:
            below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4}
            axes.legend(handles=self.sites.handles(), ncol=2, handlelength=1, **below)

    def thin_out(self, indices: list[int], count: int) -> list[int]:
        return [indices[round(place)] for place in np.linspace(0, len(indices) - 1, count)]

    def choose(self, times: Sequence[float] = (), most: int | None = None) -> list[int]:
        """The indices of the stored times nearest to `times`, or else of `most` of them."""
        if not times:
            order: list[int] = np.unique(self.times, return_index=True)[1].tolist()
            return self.thin_out(order, most) if most and most < len(order) else order
        first, last = self.times.min(), self.times.max()
        for time in times:
            if not first * (1 - 1e-3) <= time <= last * (1 + 1e-3):
                raise BadInput(
                    f"{self.result.path} holds the {self.label.splitlines()[0]} "
                    f"from t = {first:g} to {last:g}, not at {time:g}"
                )
        return list(dict.fromkeys(int(np.abs(self.times - time).argmin()) for time in times))


class Snapshots(Series):
    def __init__(self, result: Stored, field: str) -> None:
        result.require("snapshots/times", "snapshots", "add a [snapshots] section to the deck")
        super().__init__(result, "snapshots", field, f"{field} field")
        self.solid = result["snapshots/in_fluid"] == 0
        points = result.file["snapshots/points"]
        corners = np.array([points[0, 0], points[-1, -1]])
        normal = int(np.abs(corners[1] - corners[0]).argmin())
        self.box = np.delete(corners, normal, axis=1)
        self.names = "xyz".replace("xyz"[normal], "")
        self.aspect = float(np.divide(*(self.box[1] - self.box[0])[::-1]))
        self.plane = normal, float(corners[0, normal])
        if result.dimension == 3:
            self.lines = list(shapes.section(self.sites.triangles(), *self.plane))
            self.label += f" on {'xyz'[normal]} = {corners[0, normal]:g}"

    def values(self, index: int) -> Any:
        return np.where(self.solid, np.nan, super().values(index))

    def draw(self, axes: Any, index: int, scale: style.Scale) -> None:
        values = grown(self.values(index))
        if self.result.dimension == 2:
            geometry.draw_curves(axes, self.sites, self.box)
        else:
            x, y = (np.linspace(a, b, n) for (a, b), n in zip(self.box.T, values.shape[::-1]))
            axes.contourf(x, y, self.solid, [0.5, 2], colors=style.SOLID)
            axes.add_collection(LineCollection(self.lines, colors=style.INK, linewidths=1))
            self.sites.draw_marked(axes, self.plane)
            if "z" in self.names:
                self.sites.draw_ground(axes, self.box)
        # The values belong to the pixels' centres.
        half = (self.box[1] - self.box[0]) / (np.array(values.shape[::-1]) - 1) / 2
        extent = (self.box + [-half, half]).T.ravel()
        smooth = {"interpolation": "bilinear", **scale.options}
        axes.imshow(values, extent=extent, origin="lower", **smooth)
        axes.set_facecolor(style.SOLID)
        geometry.frame_plane(axes, self.box, self.names)


def grown(values: Any) -> Any:
    """Extends the fluid by a pixel, so that the obstacle drawn on top hides its ragged edge."""
    rows, columns = values.shape
    filled, known = np.pad(np.nan_to_num(values), 1), np.pad(~np.isnan(values), 1)
    shifts = [np.s_[i:i + rows, j:j + columns] for i in range(3) for j in range(3)]
    total, count = sum(filled[s] for s in shifts), sum(known[s].astype(int) for s in shifts)
    return np.where(np.isnan(values), total / np.where(count, count, np.nan), values)


def surface_quantity(result: Stored) -> str:
    """What /surface holds, which depends on the wall."""
    walls = Sites(result).panelled_walls()
    closed = {closed for wall, closed in walls if wall != "soft"}
    if not closed:
        return "density"
    field = "total field" if True in closed else "jump in the total field"
    exceptions = ["its jump on screens"] if len(closed) == 2 else []
    exceptions += ["density where soft"] if any(wall == "soft" for wall, _ in walls) else []
    return f"{field}\n({', '.join(exceptions)})" if exceptions else field


class Surface(Series):
    def __init__(self, result: Stored, view: tuple[float, float] = geometry.DEFAULT_VIEW) -> None:
        result.require("surface/times", "density on panels", "it needs method = galerkin")
        super().__init__(result, "surface", "density", surface_quantity(result))
        self.panels, self.view = shapes.panels(result), view
        corners = self.panels.reshape(-1, result.dimension)
        self.box = geometry.bounds(self.sites.with_ground(corners), 0.06)
        sides = self.box[1] - self.box[0]
        self.aspect = sides[1] / sides[0] if result.dimension == 2 else 0.9
        self.projection = "3d" if result.dimension == 3 else None
        self.borders = self.sites.borders(self.panels, view) if self.projection else []

    def thin_out(self, indices: list[int], count: int) -> list[int]:
        """Keeps the strongest, since a passing wave leaves the surface quiet at most times."""
        strongest = np.argsort([np.abs(self.values(index)).max() for index in indices])[-count:]
        return [indices[place] for place in sorted(strongest)]

    def draw(self, axes: Any, index: int, scale: style.Scale) -> None:
        colours = scale.colours.to_rgba(self.values(index))
        self.sites.draw_ground(axes, self.box)
        if self.projection:
            edges = len(self.panels) <= 1500
            geometry.draw_triangles(axes, self.panels, colours, 0.2, edges, self.borders)
            geometry.frame_space(axes, self.box, self.view)
            return
        # On a dark edge, since zero is white.
        halo = self.sites.paint("panels", (0, 0, 0, 0))
        layers = [(halo, 11.0)] if self.sites.labels else []
        for shade, width in [*layers, (style.INK, 6), (colours, 4.5)]:
            look = {"colors": shade, "linewidths": width, "capstyle": "round", "zorder": 2.5}
            axes.add_collection(LineCollection(self.panels, **look))
        geometry.frame_plane(axes, self.box)


def draw_sheet(
    canvas: Any, sheet: style.Sheet, series: Series, indices: list[int], limit: float | None
) -> None:
    scale = style.Scale(map(series.values, indices), limit)
    panels = sheet.panels(canvas, projection=series.projection)
    for axes, index in zip(panels, indices):
        series.draw(axes, index, scale)
        axes.set_title(series.titles[index])
    series.name_patches(panels[-1])
    if not series.projection:
        sheet.label_edges(panels)
    bar_height = min(sheet.height - 0.9, 4)
    shrink = bar_height / (sheet.height - 0.8)
    scale.add_bar(canvas, panels, series.label, shrink=shrink, aspect=7 * bar_height, pad=0.02)


def sheet_figure(series: Series, indices: list[int], title: str, limit: float | None) -> Any:
    sheet = style.Sheet(len(indices), series.aspect, max(7.0, 0.6 * len(indices)))
    figure = style.new_figure(sheet.width, sheet.height + (0.3 if title else 0), title)
    draw_sheet(figure, sheet, series, indices, limit)
    return figure


def animation_frames(
    series: Series, indices: list[int], title: str, limit: float | None, dpi: float
) -> Iterator[Any]:
    """Images with one layout and one colour scale."""
    if len(indices) < 2:
        raise BadInput(f"{series.result.path}: an animation needs at least two snapshot times")
    scale = style.Scale(map(series.values, indices), limit)
    sheet = style.Sheet(1, series.aspect, 5)
    figure = style.new_figure(sheet.width, sheet.height + 0.3, title)
    figure.set_dpi(dpi)
    (axes,) = sheet.panels(figure, projection=series.projection)
    scale.add_bar(figure, axes, series.label)
    for index in indices:
        axes.clear()
        series.draw(axes, index, scale)
        series.name_patches(axes)
        axes.set_title(series.titles[index])
        figure.canvas.draw()
        figure.set_layout_engine("none")
        yield Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")


def save_animation(images: Iterator[Any], path: Path, rate: float) -> None:
    reduced = (image.quantize(method=Image.MAXCOVERAGE) for image in images)
    content = io.BytesIO()
    options = {"save_all": True, "append_images": reduced, "duration": 1000 / rate, "loop": 0}
    next(reduced).save(content, "GIF", **options)
    style.write(path, content.getvalue())
