"""The Galerkin method and the 2D shapes, through the program."""
import numpy as np
import pytest

from cases import case, difference, orders, table

KITE = {"shape": "curve", "x": "cos(t) + 0.65*cos(2*t) - 0.65", "y": "1.5*sin(t)"}
SQUARE = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]


def deck(*obstacles, panels=64, probes=((2, 0), (0, 2), (-1.5, -1.5))):
    """A slow burst, which needs few frequencies, and no error in time."""
    return {
        **{f"obstacle.body{i}": obstacle for i, obstacle in enumerate(obstacles)},
        "incident": {"type": "plane", "direction": (2, 1), "omega": 2, "width": 1, "delay": 6},
        "space": {"method": "galerkin", "panels": panels},
        "time": {"final": 10, "steps": 64, "scheme": "spectral", "tolerance": 1e-8},
        "probes": {"point": list(probes)},
    }


def polygon(vertices, **placement):
    return {"shape": "polygon", "vertex": list(vertices), **placement}


def test_third_order_on_the_semicircles(cqwave):
    settings = {"time.scheme": "spectral", "time.steps": 128}
    runs = [cqwave.run(case("semicircles", {**settings, "space.panels": m})) for m in (64, 128)]
    errors = [difference(run.scattered, table("semicircles")) for run in runs]
    assert errors[1] < 1e-4
    assert orders(errors).min() > 2.8


def test_the_modified_scheme_gains_and_marching_agrees(cqwave):
    small = case("semicircles", {"space.panels": 64, "time.steps": 128})
    standard = cqwave.run(small, {"time.modified": False}).scattered
    modified = cqwave.run(small).scattered
    marched = cqwave.run(small, {"time.algorithm": "marching"}, ranks=2).scattered
    exact = table("semicircles")
    assert difference(modified, exact) < difference(standard, exact) / 10
    assert difference(marched, modified) < 1e-6


def test_the_trapezoidal_rule_stays_stable_on_long_panels(cqwave):
    """|s| h reaches 1400 here, ten times what unsettled the paper's quadrature."""
    settings = {"time.scheme": "trapezoidal", "time.frequencies": "all", "time.steps": 512}
    run = cqwave.run(case("semicircles", {**settings, "space.panels": 32, "incident.omega": 1}))
    fine = {"time.scheme": "spectral", "space.panels": 128, "incident.omega": 1}
    assert difference(run.scattered, cqwave.run(case("semicircles", fine)).scattered) < 2e-3


def test_galerkin_agrees_with_mfs_on_a_kite(cqwave):
    mfs = {"method": "mfs", "points": 200, "sources": 100, "source_radius": 0.9}
    reference = cqwave.run({**deck(KITE), "space": mfs}).scattered
    errors = [difference(cqwave.run(deck(KITE, panels=m)).scattered, reference) for m in (120, 240)]
    assert errors[1] < (9.3 / 240) ** 3  # the cube of a panel's length
    assert orders(errors).min() > 2.8


@pytest.mark.parametrize("shape", [polygon(SQUARE), {"shape": "path", "line": (0, -1, 0, 1)}])
def test_third_order_at_corners_and_tips(cqwave, shape):
    fields = [cqwave.run(deck(shape, panels=m)).scattered for m in (32, 64, 128)]
    changes = [difference(coarse, fine) for coarse, fine in zip(fields, fields[1:])]
    assert changes[1] < 1e-4
    assert orders(changes).min() > 2.7


def test_an_interior_problem_matches_its_series(cqwave):
    settings = {"space": None, "space.method": "galerkin", "space.panels": 128}
    run = cqwave.run(case("interior", {**settings, "time.scheme": "spectral", "time.steps": 256,
                                       "time.tolerance": 1e-5}))
    assert difference(run.scattered, table("interior")) < 1e-3


def test_probes_near_the_boundary_and_on_it(cqwave):
    length = 2 * np.pi / 128
    probes = [(1 + height * length) * np.array([-0.6, 0.8]) for height in (1, 0.1, 1e-3, 0)]
    disk = deck({"shape": "circle", "center": (0, 0), "radius": 1}, panels=128, probes=probes)
    mfs = {"method": "mfs", "points": 120, "sources": 60, "source_radius": 0.7}
    run = cqwave.run(disk)
    errors = np.abs(run.scattered - cqwave.run({**disk, "space": mfs}).scattered).max(axis=0)
    assert errors[0] < length**3
    assert errors.max() < length**2 / 4
    assert np.abs(run.total[:, -1]).max() < length**2 / 4


def test_direction_order_placement_and_ranks_change_nothing(cqwave):
    forth = {"shape": "path", "arc": [(0, 0, 1.2, 100, 170)]}
    back = {"shape": "path", "arc": [(0, 0, 1.2, 170, 100)]}
    moved = polygon([(0, 0), (0, 2), (2, 2), (2, 0)], scale=0.5, rotate=90, translate=(0.5, -0.5))
    modified = {"time.scheme": "bdf2"}
    first = cqwave.run(deck(polygon(SQUARE), forth, panels=71), modified)
    second = cqwave.run(
        deck(back, moved, panels=71), {**modified, "parallel.group_size": 2}, ranks=2
    )
    assert difference(first.scattered, second.scattered) < 1e-9


def test_headings_pick_the_columns_of_a_polygon(cqwave, tmp_path):
    vertices = [(0, 0), (1, 0), (0.2, 0.5)]
    rows = [f"{y},{number},{x}" for number, (x, y) in enumerate(vertices)]
    (tmp_path / "shape.csv").write_text("\n".join(["Y (m),id,X (m)", *rows]))
    from_file = cqwave.run(deck({"shape": "polygon", "file": "shape.csv"}, panels=24))
    written = cqwave.run(deck(polygon(vertices), panels=24))
    assert difference(from_file.scattered, written.scattered) < 1e-12


def test_airfoil_layouts_and_a_line_mesh_are_the_same_polygon(cqwave, tmp_path):
    x = np.linspace(0, 1, 9) ** 2
    upper = np.c_[x, 0.2 * np.sqrt(x) * (1 - x)]
    lower = upper * (1, -0.5)
    selig = np.r_[upper[::-1], lower[1:]]

    def rows(points):
        return "".join(f"{x:.17g} {y:.17g}\n" for x, y in points)

    count = len(selig) - 1
    nodes = "".join(f"{i + 1} {x:.17g} {y:.17g} 0\n" for i, (x, y) in enumerate(selig[:-1]))
    ends = [(i + 1, (i + 1) % count + 1)[:: 1 if i % 3 else -1] for i in range(count)]
    shuffled = np.random.default_rng(1).permutation(ends)
    segments = "".join(f"{i + 1} 1 2 1 1 {a} {b}\n" for i, (a, b) in enumerate(shuffled))
    files = {
        "selig.dat": "FOIL 12\n" + rows(selig),
        "lednicer.dat": f"FOIL 12\n 9. 9.\n\n{rows(upper)}\n{rows(lower)}",
        "foil.msh": f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{count}\n{nodes}$EndNodes\n"
        f"$Elements\n{count}\n{segments}$EndElements\n",
    }
    expected = cqwave.run(deck(polygon(selig))).scattered
    for name, text in files.items():
        (tmp_path / name).write_text(text)
        shape = {"shape": "mesh" if name.endswith("msh") else "polygon", "file": name}
        assert difference(cqwave.run(deck(shape)).scattered, expected) < 1e-10


@pytest.mark.parametrize(
    "obstacles, words",
    [
        ([{**KITE, "x": "sin(t)", "y": "sin(2*t)"}], "itself at (0, 0)"),
        ([{**KITE, "x": "cos(t) + t/10"}], "not periodic"),
        ([{**KITE, "x": "cos(t"}], "cos(t"),
        ([{"shape": "path", "line": [(0, 0, 1, 0), (1, 0.01, 1, 1)]}], "gap of 0.01"),
        ([{"shape": "path", "line": [(0, 0, 1, 0), (1, 0, 1, 0)]}], "(1, 0) has zero length"),
        ([polygon([(0, 0), (1, 1), (1, 0), (0, 1)])], "itself at (0.5, 0.5)"),
        ([polygon(SQUARE), polygon(SQUARE, translate=(1, 1))], "touch at (0.5, 0.5)"),
    ],
)
def test_bad_geometry_is_refused_with_the_place(cqwave, obstacles, words):
    assert words in cqwave.refuse(deck(*obstacles))


def test_mfs_refuses_corners_and_points_to_galerkin(cqwave):
    diamond = {"shape": "curve", "x": "cos(t)*abs(cos(t))", "y": "sin(t)*abs(sin(t))"}
    assert "galerkin" in cqwave.refuse({**deck(diamond), "space": {"method": "mfs"}}).lower()


def test_marching_agrees_where_the_modified_trapezoidal_rule_slowly_grows(cqwave):
    coarse = case("semicircles", {
        "space.panels": 64, "time.steps": 48, "time.scheme": "trapezoidal",
    })
    marched = cqwave.run(coarse, {"time.algorithm": "marching"})
    assert difference(marched.scattered, cqwave.run(coarse).scattered) < 1e-6
