"""High-order panels keep the tolerance with every wall, source and receiver."""
import numpy as np
import pytest
from scipy import special

from cases import DATA, difference, spectral
from cqwave_tools import decks, exact, launch
from cqwave_tools.ellipses import Ellipse

TOLERANCE = 1e-8
BURST = {"omega": 1.5, "width": 1, "delay": 6.5}
DISK = {
    "obstacle": {"shape": "circle", "radius": 1},
    "incident": {"type": "plane", "direction": (0.6, -0.8), **BURST},
    "space": {"method": "galerkin"},
    "time": {"final": 11, "steps": 48, "scheme": "spectral", "tolerance": TOLERANCE},
    "probes": {"point": [(0, 1), (-0.6, 0.8), (1 + 1e-7, 0), (1.01, 0.2), (-2, 1)]},
}
WALLS = {
    "soft": {},
    "hard": {"obstacle.boundary": "hard"},
    "spring": {"obstacle.boundary": "impedance", "obstacle.impedance": 0.5,
               "obstacle.stiffness": 1},
    "fluid": {"obstacle.boundary": "fluid", "obstacle.wave_speed": 0.8, "obstacle.density": 3},
}
TRIANGLE = {"shape": "polygon", "vertex": [(-0.7, 0), (0.8, 0), (0, 0.9)]}


def assert_meets(run, found, expected, tolerance=TOLERANCE):
    error, report = difference(found, expected), run.report
    assert report["order"] > 0 and not run.warnings
    assert error < tolerance * report["reference_level"] and error / 3 < report["error_estimate"]


@pytest.mark.parametrize("wall", WALLS)
def test_probes_at_any_distance_and_the_far_field(cqwave, wall):
    deck = decks.changed(DISK, {**WALLS[wall], "farfield.count": 3})
    run = cqwave.run(deck)
    assert_meets(run, run.scattered, exact.scattered(deck))
    assert_meets(run, run["farfield/pattern"], exact.far_field(deck, run["farfield/directions"]))


@pytest.mark.parametrize("wall, radius", [("soft", 1.0001), ("hard", 1)])
def test_a_source_on_or_beside_the_wall(cqwave, wall, radius):
    source = {"type": "point", "center": (0.6 * radius, -0.8 * radius), **BURST}
    deck = decks.changed(DISK | {"incident": source, "probes": {"point": [(2, 0), (0, 1.5)]}},
                         WALLS[wall])
    run = cqwave.run(deck)
    assert_meets(run, run.scattered, exact.scattered(deck))


def test_a_snapshot_through_a_screen_and_its_tips(cqwave):
    snapshots = {"box": (-2, 1, 0, 0.5), "resolution": (4, 2), "times": 6.875}
    deck = DISK | {"obstacle": {"shape": "path", "line": (-1, 0, 1, 0)}, "snapshots": snapshots}
    run = cqwave.run(deck)
    pixels = [(x, y) for y in (0, 0.5) for x in (-2, -1, 0, 1)]
    expected = Ellipse((-1, 0), (1, 0), "soft").scattered(deck, np.array(pixels))[30]
    assert_meets(run, run["snapshots/scattered/0"].ravel(), expected)


@pytest.mark.parametrize("wall", ["spring", "fluid"])
def test_corners_on_the_ground_are_those_of_the_body_with_its_image(cqwave, wall):
    probes = {"point": [(1.5, 0.2), (0.1, 1.2)]}
    settings = {**WALLS[wall], "time.tolerance": 1e-6}
    standing = cqwave.run(decks.changed(
        DISK | {"obstacle": TRIANGLE, "probes": probes}, {**settings, "problem.ground": "hard"}))
    kite = TRIANGLE | {"vertex": [(-0.7, 0), (0, -0.9), (0.8, 0), (0, 0.9)]}
    image = DISK["incident"] | {"direction": (0.6, 0.8)}
    whole = cqwave.run(decks.changed(
        DISK | {"obstacle": kite, "probes": probes, "incident.image": image}, settings))
    assert_meets(standing, standing.scattered, whole.scattered, 1e-6)


def test_a_faint_short_wave_beside_a_long_one_is_not_missed(cqwave):
    """A hard disk, against the sum of the two bursts' series."""
    short = DISK["incident"] | {"omega": 40, "amplitude": 1e-4}
    deck = decks.changed(DISK | {"incident.short": short, "probes": {"point": (-1.5, 1)}},
                         {**WALLS["hard"], **spectral(1e-5, steps=200)})
    run = cqwave.run(deck)
    assert_meets(run, run.scattered, exact.scattered(deck), 1e-5)


@pytest.mark.sanitize
def test_a_probe_beside_the_edge_of_a_soft_piston(cqwave):
    """So near the edge the field is the data times the angle under which it sees the piston."""
    deck = DISK | {
        "obstacle": TRIANGLE, "patch.p": {"box": (-1, 0.25, -1, 0)},
        "incident": {"type": "piston", "patch": "p", "amplitude": -1, **BURST},
        "probes": {"point": [(0.25 + 1e-7, -1e-7), (0, 0)]}}
    run = cqwave.run(decks.changed(deck, {"time.tolerance": 1e-3}))
    assert difference(run.scattered[:, 0], run.scattered[:, 1] / 4) < 1e-3 * run.scattered.max()


def test_nearly_straight_vertices_are_not_graded(cqwave):
    """The polygon has the disk's area, and so its field but for the square of a side."""
    count = 200
    angles = 2 * np.pi * np.arange(count) / count
    radius = np.sqrt(2 * np.pi / (count * np.sin(2 * np.pi / count)))
    vertices = [(radius * np.cos(angle), radius * np.sin(angle)) for angle in angles]
    deck = decks.changed(DISK, {"time.tolerance": 1e-5, "probes.point": (-2, 1)})
    run = cqwave.run(deck | {"obstacle": {"shape": "polygon", "vertex": vertices}})
    assert run.report["rows"] == count and run.report["unknowns"] == 2 * count
    assert_meets(run, run.scattered, exact.scattered(deck), 1e-5)


def test_a_standard_scheme_gets_what_mfs_gives_it(cqwave):
    deck = decks.changed(DISK, {**WALLS["hard"], "time.scheme": "bdf2", "time.modified": "false",
                                "time.steps": 128})
    panels = cqwave.run(deck, {"space.order": 10, "space.panels": 16})
    sources = cqwave.run(deck, {"space.method": "mfs", "space.sources": 96})
    assert difference(panels.scattered, sources.scattered) < 1e-9


@pytest.mark.parametrize("settings, ranks", [({"parallel.group_size": 3}, 3),
                                             ({"space.solver": "compressed"}, 2)])
def test_groups_and_compression(cqwave, settings, ranks):
    deck = decks.changed(DISK, {**WALLS["hard"], **settings})
    run = cqwave.run(deck, ranks=ranks)
    assert_meets(run, run.scattered, exact.scattered(deck))


@pytest.mark.parametrize("wall", ["soft", "hard"])
def test_a_caller_s_data(cqwave, callback_client, wall):
    """The pulse times 1 + x on the unit circle radiates in two modes."""
    deck = decks.read(DATA / "format-1/callback.ini") | {"space": {"method": "galerkin"}}
    file = cqwave.deck_file(decks.changed(deck, {"obstacle.boundary": wall,
                                                 "time.tolerance": TOLERANCE}))
    cqwave.program = callback_client
    outcome = cqwave("resume", file, "out.h5", "tilted")
    result, s = launch.Result(cqwave.directory / "out.h5"), 1 + 0.05j * np.arange(-500, 501)
    on_wall = special.kv if wall == "soft" else lambda order, z: z * special.kvp(order, z)
    spectrum = np.sqrt(np.pi / 2) * np.exp(s**2 / 8 - 4 * s) * sum(
        special.kv(order, 2 * s) / on_wall(order, s) for order in (0, 1))
    field = np.exp(np.outer(result.time, s)) @ spectrum * 0.05 / (2 * np.pi)
    assert result.report["order"] > 0 and not outcome.warnings
    assert difference(result.scattered[:, 0], field.real) < TOLERANCE * np.abs(field.real).max()


def test_a_caller_s_densities_are_evaluated_without_the_callback(cqwave, callback_client):
    file = cqwave.deck_file(decks.changed(DISK, {"time.tolerance": 1e-4, "output.density": True}))
    cqwave.program = callback_client
    cqwave("resume", file, "out.h5", "tilted")
    cqwave("evaluate", file, "out.h5", "none")
    first, again = (launch.Result(cqwave.directory / name) for name in ("out.h5", "evaluated.h5"))
    assert again.report["order"] > 0 and difference(first.scattered, again.scattered) < 1e-12
