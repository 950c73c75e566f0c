"""The obstacles of a result as lines and triangles."""
from typing import Any

import numpy as np
from matplotlib.path import Path as Outline

from ..decks import Reals
from .stored import Stored


def panels(result: Stored) -> Reals:
    """Panels by corners by coordinates."""
    corners: Reals = result["geometry/vertices"][result["geometry/panels"]]
    return corners[..., : result.dimension]


def panel_starts(result: Stored) -> Reals:
    """In 2D. A high-order panel is stored as one straight piece more than its degree."""
    starts: Reals = panels(result)[:, 0]
    if not result.holds("geometry/high_order/degrees"):
        return starts
    pieces = result["geometry/high_order/degrees"].astype(int) + 1
    firsts: Reals = starts[np.cumsum(pieces) - pieces]
    return firsts


def meet(first: Reals, second: Reals, segments: Reals) -> Any:
    """Whether points agree, to within a small part of the segments' lengths."""
    lengths = np.linalg.norm(segments[..., 1, :] - segments[..., 0, :], axis=-1)
    return np.linalg.norm(first - second, axis=-1) <= 0.01 * lengths


def curves(result: Stored) -> list[Reals]:
    """The boundary in 2D. A closed curve ends with its first point."""
    if not result.holds("geometry/panels"):
        return [np.vstack([points, points[:1]]) for points in result["geometry/outlines"]]
    return chains(panels(result))


def chains(segments: Reals) -> list[Reals]:
    """Joins segments that follow each other."""
    if not len(segments):
        return []
    breaks = np.flatnonzero(~meet(segments[:-1, 1], segments[1:, 0], segments[1:])) + 1
    lines = []
    for run in np.split(segments, breaks):
        closed = meet(run[-1, 1], run[0, 0], run[0])
        lines.append(np.vstack([run[:, 0], run[0, 0] if closed else run[-1, 1]]))
    return lines


def solid_region(lines: list[Reals], surround: Reals | None) -> Any:
    """The path that fills what is not fluid. That includes `surround`, the corners of a box, in
    an interior problem."""
    loops = [line for line in lines if (line[0] == line[-1]).all()]
    if surround is not None:
        loops.append(surround[0] + (surround[1] - surround[0]) * Outline.unit_rectangle().vertices)
    starts = np.array([loop[0] for loop in loops]).reshape(-1, 2)
    depths = np.zeros(len(loops), int)
    for i, loop in enumerate(loops):
        near = np.flatnonzero(((loop.min(0) < starts) & (starts < loop.max(0))).all(1))
        near = near[near != i]
        depths[near] += Outline(loop).contains_points(starts[near])
    # A hole runs against the curve around it.
    parts = []
    for loop, depth in zip(loops, depths):
        x, y = (loop - loop[0]).T
        anticlockwise = x[:-1] @ y[1:] > x[1:] @ y[:-1]
        parts.append(Outline(loop[:: 1 if anticlockwise == (depth % 2 == 0) else -1], closed=True))
    return Outline.make_compound_path(*parts)


def ellipsoid_through(points: Reals, rings: int) -> Reals:
    """Triangles on the ellipsoid that the points lie on."""
    mean = points.mean(0)
    round_points, sizes, axes = np.linalg.svd(points - mean, full_matrices=False)
    products = (round_points[:, :, None] * round_points[:, None, :]).reshape(-1, 9)
    terms = np.hstack([products, round_points])
    quadric = np.linalg.lstsq(terms, np.ones(len(points)), rcond=1e-10)[0]
    form = quadric[:9].reshape(3, 3)
    center = -np.linalg.solve(form, quadric[9:]) / 2
    values, vectors = np.linalg.eigh(form / (1 + center @ form @ center))

    theta, phi = np.meshgrid(np.linspace(0, np.pi, rings), np.linspace(0, 2 * np.pi, 2 * rings))
    ball = np.dstack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    grid = mean + (center + ball / np.sqrt(values) @ vectors.T) * sizes @ axes
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    halves: Reals = np.stack([np.stack([a, b, c], 2), np.stack([a, c, d], 2)])
    return halves.reshape(-1, 3, 3)


def triangles(result: Stored) -> Reals:
    """The boundary in 3D. Without panels every obstacle is an ellipsoid."""
    if result.holds("geometry/panels"):
        return panels(result)
    outlines = result["geometry/outlines"]
    rings = 28 if len(outlines) <= 8 else 10
    return np.concatenate([ellipsoid_through(points, rings) for points in outlines])


def section(surface: Reals, axis: int, level: float) -> Reals:
    """The segments in which a coordinate plane cuts triangles, in the plane's own coordinates."""
    heights = surface[..., axis] - level
    following = np.roll(heights, -1, axis=1)
    crossed = (heights > 0) != (following > 0)
    starts, ends = surface[crossed], np.roll(surface, -1, axis=1)[crossed]
    fractions = heights[crossed] / (heights - following)[crossed]
    points = starts + fractions[:, None] * (ends - starts)
    segments: Reals = np.delete(points, axis, axis=1).reshape(-1, 2, 2)
    return segments


def rim(surface: Reals, chosen: Any, view: tuple[float, float]) -> Reals:
    """The edges that belong to just one of the chosen triangles. Triangles are painted in the order
    of their centres' depths, so each edge is moved towards the eye until it is before its own."""
    edges = np.stack([surface, np.roll(surface, -1, axis=1)], 2).reshape(-1, 2, 3)
    middles, first, which = np.unique(edges.mean(1), return_index=True, return_inverse=True, axis=0)
    which = which.ravel()
    elevation, azimuth = np.radians(view)
    level = np.cos(elevation)
    eye = np.array([level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)])
    depths = middles @ eye
    nearest = depths.copy()
    np.maximum.at(nearest, which, np.repeat(surface.mean(1) @ eye, 3))
    lift = nearest - depths + 0.1 * np.linalg.norm(edges[first, 1] - edges[first, 0], axis=1)
    lone = np.bincount(which, np.repeat(chosen, 3)) == 1
    lifted: Reals = (edges[first] + lift[:, None, None] * eye)[lone]
    return lifted
