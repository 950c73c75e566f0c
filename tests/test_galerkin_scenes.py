"""Galerkin's method where no series exists: junctions, rooms and a ground, by their symmetries."""
import numpy as np
import pytest

from cases import difference, spectral
from cqwave_tools import decks

PULSE = {"type": "point", "omega": 2, "width": 0.7, "delay": 4}
HARD = {"problem.boundary": "hard"}
LINED = {"problem.boundary": "impedance", "problem.impedance": 2}
THINLY_LINED = {**LINED, "problem.impedance": 50}


def scene(shape, source, probes, panels, settings):
    deck = {"obstacle.body": shape, "incident": {**PULSE, "center": source},
            "probes": {"point": probes}, "time": {"final": 10}}
    return decks.changed(deck, {**spectral(1e-5, 64), "space.method": "galerkin",
                                "space.panels": panels, **settings})


def polygon(*vertices):
    return {"shape": "polygon", "vertex": list(vertices)}


def gmsh(path, elements):
    """Segments or triangles, each by its corners."""
    corners = len(elements[0])
    points = [(*point, 0)[:3] for element in elements for point in element]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(points))]
    lines += [f"{i + 1} {x} {y} {z}" for i, (x, y, z) in enumerate(points)]
    lines += ["$EndNodes", "$Elements", str(len(elements))]
    for i, nodes in enumerate(np.arange(1, len(points) + 1).reshape(-1, corners)):
        lines.append(f"{i + 1} {corners - 1} 0 {' '.join(map(str, nodes))}")
    path.write_text("\n".join([*lines, "$EndElements", ""]))
    return {"shape": "mesh", "file": str(path)}


def ring(*vertices):
    return list(zip(vertices, vertices[1:] + vertices[:1]))


def box(low, high):
    triangles = []
    for axis in range(3):
        for level in low[axis], high[axis]:
            u, v = (axis + 1) % 3, (axis + 2) % 3
            a, b, c, d = (
                tuple({axis: level, u: x, v: y}[i] for i in range(3))
                for x, y in zip((low[u], high[u], high[u], low[u]),
                                (low[v], low[v], high[v], high[v]))
            )
            triangles += [(a, b, c), (a, c, d)]
    return triangles


FINNED = ring((-1, -1), (1, -1), (1, 0), (1, 1), (-1, 1)) + [((1, 0), (2, 0.3))]


@pytest.mark.sanitize
def test_a_finned_body_with_patches_is_reciprocal(cqwave, tmp_path):
    """Burton and Miller's equation is not symmetric, so this holds only to the panels' error."""
    shape, places = gmsh(tmp_path / "fin.msh", FINNED), [(2.2, 1.6), (0.4, -2.3)]
    walls = {**LINED, "patch.top.box": (-0.5, 0.5, 0.9, 2), "patch.top.boundary": "soft",
             "patch.left.box": (-2, -0.9, -1, 1), "patch.left.boundary": "hard"}
    there, back = (cqwave.run(scene(shape, source, [probe], 80, walls))
                   for source, probe in (places, places[::-1]))
    assert difference(there.total, back.total) < there.report["error_estimate"]
    assert not there.warnings


@pytest.mark.parametrize("wall", [HARD, LINED], ids=["hard", "lined"])
def test_a_fin_acts_as_a_very_thin_body(cqwave, tmp_path, wall):
    thin = polygon((-1, -1), (1, -1), (1, -1e-4), (2, 0.3), (1, 1e-4), (1, 1), (-1, 1))
    fin, body = (cqwave.run(scene(shape, (1.6, 0.9), [(1.5, -0.4), (1.3, 0.4)], 150, wall))
                 for shape in (gmsh(tmp_path / "fin.msh", FINNED), thin))
    assert difference(fin.total, body.total) < 1e-3 * np.abs(body.total).max()


def test_a_partition_seals_one_room_from_the_other(cqwave, tmp_path):
    rooms = ring((0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1)) + [((1, 0), (1, 1))]
    inside = {**HARD, "problem.side": "interior"}
    both = cqwave.run(scene(gmsh(tmp_path / "rooms.msh", rooms), (0.4, 0.3),
                            [(0.7, 0.6), (1.5, 0.5)], 105, inside))
    one = cqwave.run(scene(polygon((0, 0), (1, 0), (1, 1), (0, 1)), (0.4, 0.3), [(0.7, 0.6)], 60,
                           inside))
    peak = np.abs(one.total).max()
    assert difference(both.total[:, :1], one.total) < 1e-3 * peak
    assert np.abs(both.total[:, 1]).max() < 1e-3 * peak


@pytest.mark.sanitize
def test_a_file_s_winding_changes_nothing(cqwave, tmp_path):
    triangles = box((0, 0, 0), (1, 1, 1)) + [((1, 0, 0), (1, 1, 0), (2, 0.5, -0.3))]
    flips = np.random.default_rng(5).random(len(triangles)) < 0.5
    mixed = [corners[::-1] if flip else corners for corners, flip in zip(triangles, flips)]
    first, second = (
        cqwave.run(scene(gmsh(tmp_path / f"{name}.msh", mesh), (1.8, 0.4, 1), [(1.4, 0.5, -1)], 13,
                         LINED))
        for name, mesh in [("plain", triangles), ("mixed", mixed)]
    )
    assert difference(first.scattered, second.scattered) < 1e-3 * np.abs(first.scattered).max()


@pytest.mark.parametrize("wall, admittance", [(HARD, 0), (THINLY_LINED, 1 / 50)],
                         ids=["hard", "lined"])
def test_a_room_keeps_its_energy_unless_it_is_lined(cqwave, wall, admittance):
    """The pulse lifts one odd mode, cos(pi x / 1.5). Its energy falls at the admittance times the
    mode's square integrated over the walls, 2.7, over that in the room, 0.45."""
    room = polygon((0, 0), (1.5, 0), (1.5, 0.6), (0, 0.6))
    run = cqwave.run(scene(room, (0.2, 0.3), [(0, 0), (1.5, 0.6)], 40, {
        **wall, "problem.side": "interior", "time.final": 48, "time.steps": 320,
        "time.tolerance": 1e-3, "incident.width": 1.5, "incident.delay": 8,
    }))
    mode = run.total[:, 0] - run.total[:, 1]
    early, late = (np.mean(mode[start:start + 100]**2) for start in (120, 220))
    assert late / early == pytest.approx(np.exp(-admittance * 2.7 / 0.45 * 15), 0.02)


@pytest.mark.parametrize("ground, sign", [("hard", 1), ("soft", -1)])
@pytest.mark.parametrize("wall", [
    HARD, LINED, {}, {"obstacle.body.boundary": "fluid", "obstacle.body.wave_speed": 1.4,
                      "obstacle.body.density": 0.3},
], ids=["hard", "lined", "soft", "fluid"])
def test_half_a_body_on_the_ground_is_the_whole_with_a_mirrored_source(cqwave, wall, ground, sign):
    probes, far = [(2, 0.7), (-1.5, 0), (0, 2)], {"farfield.direction": [(0.6, 0.8)]}
    half = cqwave.run(scene(polygon((-1, 0), (1, 0), (0.3, 0.8)), (-1.2, 1), probes, 60,
                            {**wall, **far, "problem.ground": ground}))
    image = {f"incident.image.{key}": value
             for key, value in {**PULSE, "center": (-1.2, -1), "amplitude": sign}.items()}
    whole = cqwave.run(scene(polygon((-1, 0), (0.3, -0.8), (1, 0), (0.3, 0.8)), (-1.2, 1), probes,
                             120, {**wall, **far, **image}))
    bound = 1e-3 * np.abs(whole.total).max()
    assert difference(half.total, whole.total) < bound
    assert difference(half["farfield/pattern"], whole["farfield/pattern"]) < bound


def test_a_box_on_the_ground_is_a_taller_one_with_a_mirrored_source(cqwave, tmp_path):
    probes, source = [(1.8, 0.4, 0.5), (0.5, -1, 0)], (-1, 0.3, 0.6)
    half = cqwave.run(scene(gmsh(tmp_path / "half.msh", box((0, 0, 0), (1, 1, 0.5))), source,
                            probes, 150, {**HARD, "problem.ground": "hard"}))
    image = {f"incident.image.{key}": value
             for key, value in {**PULSE, "center": (-1, 0.3, -0.6)}.items()}
    whole = cqwave.run(scene(gmsh(tmp_path / "whole.msh", box((0, 0, -0.5), (1, 1, 0.5))), source,
                             probes, 200, {**HARD, **image}))
    assert difference(half.scattered, whole.scattered) < 0.03 * np.abs(whole.scattered).max()


@pytest.mark.parametrize("shape, places, settings", [
    (polygon((-1, 0), (1, 0), (0, 1)), [(1, 0), (2, 1)], {"problem.ground": "hard"}),
    (polygon((0, 0), (2, 0), (2, 0.05)), [(0, 0), (1.8, 0.02)], {"problem.side": "interior"}),
], ids=["the foot of a berm", "a sharp corner"])
def test_a_source_and_a_probe_may_stand_in_a_corner(cqwave, shape, places, settings):
    there, back = (cqwave.run(scene(shape, source, [probe], 120, {**HARD, **settings}))
                   for source, probe in (places, places[::-1]))
    peak = np.abs(there.total).max()
    assert peak > 0.1
    assert difference(there.total, back.total) < 1e-2 * peak
