"""The setting: obstacles, the method's points, incident waves and probes."""
from typing import Any, Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import PathPatch
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from .. import decks
from ..decks import Reals
from . import shapes, style
from .sites import FLUID_COLOUR, Sites
from .stored import Stored

MOST_NAMED = 12
MOST_MARKED = 400
BORDER_WIDTH = 1.2
DEFAULT_VIEW = (22.0, -58.0)
WAVE_COLOUR, SOURCE_COLOUR, PROBE_COLOUR = "#1b7837", "#d95f02", "#2166ac"


def bounds(points: Reals, margin: float) -> Reals:
    """The lowest and the highest corner of a box around the points that is never a sliver."""
    low, high = points.min(0), points.max(0)
    longest = (high - low).max()
    half = np.maximum(high - low, 0.3 * longest) / 2 + margin * longest
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])


def frame_plane(axes: Any, box: Reals, names: str = "xy") -> None:
    axes.set(xlim=box[:, 0], ylim=box[:, 1], xlabel=names[0], ylabel=names[1], aspect="equal")
    axes.locator_params(nbins=5)


def frame_space(axes: Any, box: Reals, view: tuple[float, float]) -> None:
    axes.set(xlim=box[:, 0], ylim=box[:, 1], zlim=box[:, 2], xlabel="x", ylabel="y", zlabel="z")
    sides = box[1] - box[0]
    axes.set_box_aspect(sides / sides.max(), zoom=0.8)
    axes.locator_params(nbins=4)
    axes.view_init(*view)
    axes.set_facecolor("none")
    axes.tick_params(pad=-1, labelsize=8)
    for axis in axes.xaxis, axes.yaxis, axes.zaxis:
        axis.labelpad = -2


def draw_curves(axes: Any, sites: Sites, box: Reals, tint_fluid: bool = False) -> None:
    """A fluid body is left clear unless it is tinted, so that a field shows through."""
    solid, fluid = sites.curves(fluid=False), sites.curves(fluid=True)
    interior = sites.result.attribute("geometry", "side") == "interior"
    surround = bounds(np.vstack([box, *solid]), 0.1) if interior else None
    region = shapes.solid_region(solid, surround)
    axes.add_artist(PathPatch(region, facecolor=style.SOLID, linewidth=0, gid="solid"))
    if fluid and tint_fluid:
        region = shapes.solid_region(fluid, None)
        axes.add_artist(PathPatch(region, facecolor=FLUID_COLOUR, linewidth=0, gid="fluid"))
    lines = solid + fluid
    axes.add_collection(LineCollection(lines, colors=style.INK, linewidths=1, gid="boundary"))
    sites.draw_ground(axes, box)
    sites.draw_marked(axes)


def surface_colours(sites: Sites, see_through: bool) -> Any:
    colours = sites.paint("cells", to_rgba("#d5dae0", 0.3 if see_through else 1),
                          0.75 if see_through else 1)
    if not sites.fluid:
        return colours
    in_fluid = np.isin(sites.of_cells, sites.fluid)[:, None]
    return np.where(in_fluid, to_rgba(FLUID_COLOUR, 0.4), colours)


def draw_triangles(
    axes: Any, surface: Reals, colours: Any, shading: float, edges: bool,
    borders: Sequence[tuple[Reals, str]] = (),
) -> Any:
    """`borders` are coloured lines. They join the triangles, so that nearer ones hide them."""
    sides = surface[:, 1:] - surface[:, :1]
    normals = np.cross(*np.moveaxis(sides / np.abs(sides).max(), 1, 0))
    lengths = np.maximum(np.linalg.norm(normals, axis=1), np.finfo(float).tiny)
    light = np.abs(normals @ [0.3, -0.6, 0.74]) / lengths
    faces = np.array(np.broadcast_to(colours, (len(surface), 4)))
    faces[:, :3] *= 1 - shading * (1 - light[:, None])
    lines: dict[str, Any] = {"edgecolors": (0, 0, 0, 0.3), "linewidths": 0.2 if edges else 0}
    if borders:
        shades = [(0, 0, 0, 0.06 if edges else 0)] * len(surface)
        shades += [to_rgba(colour) for _, colour in borders]
        lines = {"edgecolors": shades, "linewidths": BORDER_WIDTH}
        surface = np.concatenate([surface, [[a, (a + b) / 2, b] for (a, b), _ in borders]])
        axes.set_proj_type("ortho")  # in which moving towards the eye does not shift a border
        faces = np.vstack([faces, np.zeros((len(borders), 4))])
    drawn = Poly3DCollection(surface, facecolors=faces, antialiased=edges, gid="boundary", **lines)
    axes.add_collection3d(drawn)
    return drawn


def mark(axes: Any, points: Reals, label: str, marker: str, size: float, colour: str) -> None:
    """Markers shrink as they grow in number."""
    size *= max(0.4, min(1, (40 / len(points)) ** 0.3))
    axes.plot(*points.T, marker, ms=size, color=colour, mew=0, label=label, zorder=3)


def wave_vectors(result: Stored, key: str) -> Reals:
    found = [wave[key] for wave in decks.sections(result.deck, "incident") if key in wave]
    return np.array([decks.numbers(value) for value in found]).reshape(-1, result.dimension)


def draw_plane_waves(axes: Any, directions: Reals, box: Reals) -> None:
    """An arrow for each, just inside the box where the wave enters."""
    half = (box[1] - box[0]) / 2
    for direction in directions:
        unit = direction / np.linalg.norm(direction)
        tail = box.mean(0) - 0.97 * unit / np.abs(unit / half).max()
        arrow = 0.17 * half.max() * unit
        flat = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.007}
        options = flat if len(unit) == 2 else {"arrow_length_ratio": 0.4, "linewidth": 2}
        axes.quiver(*tail, *arrow, color=WAVE_COLOUR, gid="plane wave", **options)
    if len(directions):
        nowhere: list[list[float]] = [[]] * directions.shape[1]
        axes.plot(*nowhere, ">", color=WAVE_COLOUR, ms=5, label="plane wave")


def draw_discretisation(axes: Any, result: Stored) -> None:
    if result.holds("geometry/sources"):
        points, sources = result["geometry/points"], result["geometry/sources"]
        if len(points) <= MOST_MARKED / 4:
            mark(axes, points, f"{len(points)} collocation points", "o", 3.5, style.INK)
        mark(axes, sources, f"{len(sources)} MFS sources", "o", 3, SOURCE_COLOUR)
    elif result.dimension == 2:
        ends = shapes.panel_starts(result)
        if len(ends) <= MOST_MARKED:
            mark(axes, ends, f"{len(ends)} panels", "o", 4, style.INK)


def draw_names(axes: Any, result: Stored, probes: Reals, box: Reals) -> None:
    beside = 0.012 * (box[1] - box[0]).max()
    if len(probes) <= MOST_NAMED:
        for i, point in enumerate(probes):
            axes.text(*(point + beside), str(i), color=PROBE_COLOUR, size=8, zorder=4)
    names = result.attribute("geometry", "obstacles").split("\n")
    if 1 < len(result.file["geometry/outlines"]) <= MOST_NAMED:
        for name, points in zip(names, result["geometry/outlines"]):
            below = [*points.mean(0)[:-1], points[:, -1].min() - beside]
            text = style.literal(style.shortened(name, 24))
            axes.text(*below, text, ha="center", va="top", size=8, zorder=4)


def draw(canvas: Any, result: Stored, view: tuple[float, float] = DEFAULT_VIEW) -> Any:
    """Adds the setting to a figure or a part of one, and returns its axes."""
    dimension = result.dimension
    probes = result["probes/points"] if result.holds("probes/points") else np.empty((0, dimension))
    centers, directions = wave_vectors(result, "center"), wave_vectors(result, "direction")
    has_sources = result.holds("geometry/sources")
    sites = Sites(result)
    flat = dimension == 2
    boundary = sites.curves(False) + sites.curves(True) if flat else list(sites.triangles())
    shown = [*boundary, probes, centers, *([result["geometry/sources"]] if has_sources else [])]
    box = bounds(sites.with_ground(np.vstack(shown)), 0.17 if len(directions) else 0.07)

    if flat:
        axes = canvas.add_subplot()
        draw_curves(axes, sites, box, tint_fluid=True)
    else:
        axes = canvas.add_subplot(projection="3d", computed_zorder=False)
        interior = result.attribute("geometry", "side") == "interior"
        colour = surface_colours(sites, has_sources or interior)
        sites.draw_ground(axes, box)
        edges = not has_sources and len(boundary) <= 6000
        draw_triangles(axes, np.array(boundary), colour, 0.5, edges)
    draw_discretisation(axes, result)
    draw_plane_waves(axes, directions, box)
    if len(centers):
        mark(axes, centers, "origin of a wave", "*", 12, WAVE_COLOUR)
    if len(probes):
        label = "1 probe" if len(probes) == 1 else f"{len(probes)} probes"
        mark(axes, probes, label, "D", 5, PROBE_COLOUR)
    draw_names(axes, result, probes, box)
    if flat:
        frame_plane(axes, box)
    else:
        frame_space(axes, box, view)
    place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0.2}
    keys = sites.handles() + sites.backdrop_handles()
    spacing = {"handletextpad": 0.5 if keys else 0.1, "columnspacing": 0.8}
    axes.legend(handles=axes.get_legend_handles_labels()[0] + keys, ncol=3, **spacing, **place)
    return axes
