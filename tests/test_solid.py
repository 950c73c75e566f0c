"""Three dimensions from deck to result, by the Galerkin method."""
import shutil
import subprocess

import numpy as np
import pytest

from cases import orders
from cqwave_tools import decks, exact

BURST = {"omega": 1.5, "width": 0.7, "delay": 3.7}
PROBES = [(0, 0, 2), (2, 0, 0), (-1, 1, -1.5)]
CORNERS = "".join(f"v {x - 0.5} {y - 0.5} {z - 0.5}\n" for z, y, x in np.ndindex(2, 2, 2))
CUBE = CORNERS + "f 1 2 4 3\nf 5 6 8 7\nf 1 2 6 5\nf 3 4 8 7\nf 1 3 7 5\nf 2 4 8 6\n"
PLATE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n"


def deck(settings):
    """The unit ball in a plane wave, with `settings` applied."""
    ball = {
        "obstacle.body": {"shape": "sphere", "center": (0, 0, 0), "radius": 1},
        "incident": {"type": "plane", "direction": (0, 0, -1), **BURST},
        "space": {"method": "galerkin", "panels": 80},
        "time": {"final": 8, "steps": 64, "scheme": "spectral", "tolerance": 1e-4},
        "probes": {"point": PROBES},
    }
    return decks.changed(ball, settings)


def meshed(path, settings):
    body = {"shape": "mesh", "file": str(path)}
    return decks.changed({**deck({}), "obstacle.body": body}, settings)


def saved(path, text):
    path.write_text(text)
    return path


def torus(parts):
    """About the z axis, with radii 1 and 0.5."""
    rings = 2 * parts
    lines = []
    for i, j in np.ndindex(rings, parts):
        around, tube = 2 * np.pi * i / rings, 2 * np.pi * j / parts
        radius = 1 + 0.5 * np.cos(tube)
        lines.append(f"v {radius * np.cos(around)} {radius * np.sin(around)} {np.sin(tube) / 2}")
        quad = (i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)
        lines.append("f " + " ".join(str(a % rings * parts + b % parts + 1) for a, b in quad))
    return "\n".join(lines)


def error(cqwave, problem):
    return np.abs(cqwave.run(problem).scattered - exact.scattered(problem)).max()


def test_the_ball_converges_to_its_series(cqwave):
    errors = [error(cqwave, deck({"space.panels": panels})) for panels in (80, 320)]
    assert errors[-1] < 2e-3
    assert orders(errors)[0] > 2.5


def test_the_modified_scheme_gains(cqwave):
    coarse = {"time.scheme": "bdf2", "space.panels": 180}
    standard, modified = (
        error(cqwave, deck({**coarse, "time.modified": flag})) for flag in ("false", "true")
    )
    assert modified < standard / 3


@pytest.mark.parametrize(
    "text, probe, panels",
    [(CUBE, (0.1, 0.2, -0.1), 192), (torus(8), (1, 0, 0), 256)],
    ids=["cube", "torus"],
)
def test_a_closed_wall_keeps_a_plane_wave_out(cqwave, tmp_path, text, probe, panels):
    """Inside, minus the incident wave meets the boundary condition, so the total field is zero."""
    settings = {"problem.side": "interior", "space.panels": panels, "probes.point": [probe]}
    run = cqwave.run(meshed(saved(tmp_path / "body.obj", text), settings))
    assert np.abs(run.total).max() < 2e-2 * np.abs(run.incident).max()


def test_a_plate_on_whole_steps_is_the_same_in_any_units_and_groups(cqwave, tmp_path):
    """Many distances between its triangles are exact multiples of c dt = 1/8."""
    plate = saved(tmp_path / "plate.obj", PLATE)
    settings = {"time.scheme": "bdf2", "space.panels": 128, "time.tolerance": 1e-6}
    run = cqwave.run(meshed(plate, settings))
    other_units = {
        "obstacle.body.scale": 0.3,
        "problem.wave_speed": 0.3,
        "probes.point": 0.3 * np.array(PROBES),
        "parallel.group_size": 2,
    }
    scaled = cqwave.run(meshed(plate, {**settings, **other_units}), ranks=2)
    spectral = cqwave.run(meshed(plate, {**settings, "time.scheme": "spectral"}))
    assert np.abs(run.scattered - scaled.scattered).max() < 1e-8
    assert np.abs(run.scattered - spectral.scattered).max() < 3e-2 * np.abs(run.scattered).max()


def test_all_trapezoidal_frequencies_are_stable_on_a_coarse_mesh(cqwave):
    """|s| h passes 1000, and the inverse transform magnifies the last steps by 1e8."""
    settings = {"time.scheme": "trapezoidal", "time.frequencies": "all", "time.steps": 128}
    assert error(cqwave, deck({**settings, "incident.delay": 4.5})) < 2e-2


def test_a_mesh_in_the_wrong_units_is_warned_of(cqwave, tmp_path):
    settings = {"obstacle.body.scale": 1000, "space.panels": 12, "probes.point": [(0, 0, 501)]}
    settings["incident.delay"] = 3.7 - 500
    run = cqwave.run(meshed(saved(tmp_path / "cube.obj", CUBE), settings))
    assert np.isfinite(run.scattered).all()
    assert any("millimetres" in warning for warning in run.warnings)


@pytest.mark.skipif(not shutil.which("gmsh"), reason="needs gmsh")
def test_every_form_that_gmsh_writes_gives_one_answer(cqwave, tmp_path):
    names = ["22.msh", "22b.msh", "41.msh", "41b.msh", "text.stl", "binary.stl"]
    script = """
        SetFactory("OpenCASCADE");
        Cone(1) = {0, 0, -0.5, 0, 0, 1, 0.8, 0.4};
        MeshSize{:} = 0.7;
        Mesh 3;
        Save "text.stl"; Mesh.Binary = 1; Save "binary.stl";
        Mesh.SaveParametric = 1;
        Mesh.MshFileVersion = 2.2; Save "22b.msh"; Mesh.Binary = 0; Save "22.msh";
        SetOrder 2;
        Mesh.MshFileVersion = 4.1; Save "41.msh"; Mesh.Binary = 1; Save "41b.msh";
    """
    command = ["gmsh", "-parse_and_exit", saved(tmp_path / "cone.geo", script)]
    subprocess.run(command, check=True, capture_output=True, cwd=tmp_path)
    fields = [cqwave.run(meshed(tmp_path / name, {"space.panels": 1})).scattered for name in names]
    assert np.abs(fields[0]).max() > 0.1
    for name, field in zip(names, fields):
        assert np.abs(field - fields[0]).max() < (1e-5 if name.endswith("stl") else 1e-9), name
