"""Which wall lies where: patches, vibrating and fluid bodies, and the ground."""
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from .. import decks
from ..decks import Reals
from . import shapes, style
from .stored import Stored

GROUP = "geometry/sites"
# None is like a field's red or blue, or a wave's green.
COLOURS = ("#f2a900", "#9b51c9", "#00b3ad", "#e667b0", "#8c5a2b", "#a3c400")
FLUID_COLOUR, GROUND_COLOUR = "#bfe0f2", "#d9cdb8"
LINE_WIDTH = 3.5
MOST_LISTED = 8


class Sites:
    """A site is a patch, or the rest of an obstacle. Patches and whatever vibrates are marked by a
    colour each. A result without the group has nothing to mark."""

    def __init__(self, result: Stored) -> None:
        self.result, self.known = result, GROUP in result.file
        self.ground = str(result.attribute(GROUP, "ground")) if self.known else "none"
        self.labels: dict[int, str] = {}
        self.fluid: list[int] = []
        if not self.known:
            return
        names, walls = (result.attribute(GROUP, key).split("\n") for key in ("names", "walls"))
        vibrates = result[f"{GROUP}/vibrates"]
        for site in np.flatnonzero(result[f"{GROUP}/is_patch"] | vibrates):
            wall = walls[site] + (", vibrating" if vibrates[site] else "")
            name = style.literal(style.shortened(names[site], 20))
            # A legend leaves out a label that starts with an underscore.
            self.labels[site] = f"{' ' if name.startswith('_') else ''}{name} ({wall})"
        self.fluid = [site for site, wall in enumerate(walls) if wall == "fluid"]
        self.cells: Reals = result[f"{GROUP}/cells"]
        self.of_cells = result[f"{GROUP}/of_cells"]

    @property
    def colours(self) -> dict[int, str]:
        return {site: COLOURS[i % len(COLOURS)] for i, site in enumerate(self.labels)}

    def paint(self, cells: str, plain: Any, alpha: float = 1) -> Any:
        """RGBA for each of the "cells" or "panels"; or for all at once, if none is marked."""
        if not self.labels:
            return to_rgba_array(plain)
        sites = self.result[f"{GROUP}/of_{cells}"]
        painted = np.repeat(to_rgba_array(plain), len(sites), axis=0)
        for site, colour in self.colours.items():
            painted[sites == site] = to_rgba_array(colour, alpha)
        return painted

    def panelled_walls(self) -> set[tuple[str, bool]]:
        """Each kind of wall that has panels, with whether its obstacle is closed."""
        if self.known:
            walls = self.result.attribute(GROUP, "walls").split("\n")
            owners = np.cumsum(self.result[f"{GROUP}/is_patch"] == 0) - 1
            closed = self.result["geometry/closed"][owners]
            used = np.unique(self.result[f"{GROUP}/of_panels"])
            return {(walls[site], bool(closed[site])) for site in used}
        deck = self.result.deck
        common = deck.get("problem", {}).get("boundary", "soft")
        if all(own.get("boundary", common) == "soft" for own in decks.sections(deck, "obstacle")):
            return {("soft", True)}
        names = self.result.attribute("geometry", "obstacles").split("\n")
        unquoted = {title.replace('"', ""): section for title, section in deck.items()}
        titles = (f"obstacle.{name}".replace('"', "") for name in names)
        sections = (unquoted.get(title, deck.get("obstacle", {})) for title in titles)
        return {(own.get("boundary", common), bool(closed))
                for own, closed in zip(sections, self.result["geometry/closed"])}

    def borders(self, panels: Reals, view: tuple[float, float]) -> list[tuple[Reals, str]]:
        """The segments around each marked site in 3D, with its colour."""
        if not self.labels:
            return []
        sites = self.result[f"{GROUP}/of_panels"]
        return [(ends, colour) for site, colour in self.colours.items()
                for ends in shapes.rim(panels, sites == site, view)]

    def curves(self, fluid: bool) -> list[Reals]:
        """The 2D boundary of the fluid bodies, or of all the others."""
        if not self.known:
            return [] if fluid else shapes.curves(self.result)
        return shapes.chains(self.cells[np.isin(self.of_cells, self.fluid) == fluid])

    def triangles(self) -> Reals:
        return self.cells if self.known else shapes.triangles(self.result)

    def draw_marked(self, axes: Any, plane: tuple[int, float] | None = None) -> None:
        """As thick lines: in 2D, or where the plane of an axis and a level cuts them."""
        for site, colour in self.colours.items():
            cells = self.cells[self.of_cells == site]
            segments = shapes.section(cells, *plane) if plane else cells
            look = {"colors": colour, "linewidths": LINE_WIDTH, "capstyle": "round", "zorder": 2.5}
            axes.add_collection(LineCollection(segments, gid="patch", **look))

    def with_ground(self, points: Reals) -> Reals:
        """The points, and the ground under the first."""
        foot = np.append(points[0, :-1], 0)
        return points if self.ground == "none" else np.vstack([points, foot])

    def draw_ground(self, axes: Any, box: Reals) -> None:
        """In a plane whose second axis is the height, or in space."""
        if self.ground == "none":
            return
        if box.shape[1] == 3:
            (left, near, _), (right, far, _) = box
            corners = [(left, near, 0), (right, near, 0), (right, far, 0), (left, far, 0)]
            look = {"facecolors": GROUND_COLOUR, "alpha": 0.7, "zorder": 0.5}
            axes.add_collection3d(Poly3DCollection([corners], gid="ground", **look))
            return
        left, width, depth = box[0, 0], box[1, 0] - box[0, 0], np.abs(box[:, 1]).sum()
        look = {"facecolor": GROUND_COLOUR, "edgecolor": style.INK, "zorder": 2.2}
        axes.add_artist(Rectangle((left - width, -depth), 3 * width, depth, gid="ground", **look))

    def handles(self) -> list[Any]:
        """For a legend."""
        found = [
            Line2D([], [], color=colour, linewidth=LINE_WIDTH, label=self.labels[site])
            for site, colour in self.colours.items()
        ]
        return found[:MOST_LISTED]

    def backdrop_handles(self) -> list[Any]:
        fluid = [Patch(color=FLUID_COLOUR, label="fluid body")] if self.fluid else []
        ground = Patch(color=GROUND_COLOUR, label=f"{self.ground} ground")
        return fluid if self.ground == "none" else [*fluid, ground]
