"""Mesh files as other programs write them, and what a user is told of their flaws."""
import re
import shutil
import subprocess

import h5py
import numpy as np
import pytest

from cases import DATA
from cqwave_tools import decks
from test_solid import CORNERS, CUBE, meshed, saved

needs_gmsh = pytest.mark.skipif(not shutil.which("gmsh"), reason="needs gmsh")
QUICK = {"space.panels": 1, "time.steps": 16, "output.density": True}
FEW_SOLVES = {"incident.width": 1.5, "incident.delay": 6.5, "time.tolerance": 1e-2}
FLAT = {"incident.direction": (0, -1), "probes.point": [(0, 2)]}
ROOM = {"problem.side": "interior", "probes.point": [(0, 0, 0)]}

BOX = "Box(1) = {0, 0, 0, 1, 1, 1};"
ROOMS = BOX + "Box(2) = {1, 0, 0, 0.5, 1, 1}; Coherence;"
SHEET = "Rectangle(1) = {0, 0, 0, 1, 1};"
MODELS = {
    "no groups": BOX,
    "volume": BOX + "Physical Volume(1) = {1};",
    "some faces": BOX + "Physical Volume(1) = {1}; Physical Surface(2) = {1, 3};",
    "inner wall": ROOMS + "Physical Volume(1) = {1, 2}; Physical Surface(2) = Surface{:};",
    "sheet": SHEET,
    "outline": SHEET + "Physical Curve(1) = {1:4};",
}


def gmsh(folder, model, name, *options, settings=""):
    script = f'SetFactory("OpenCASCADE"); {model} MeshSize{{:}} = 0.7; {settings}\n'
    command = ["gmsh", "-3", saved(folder / "model.geo", script), "-o", name, *options]
    subprocess.run(command, check=True, capture_output=True, cwd=folder)
    return folder / name


def warnings_of(cqwave, deck):
    outcome = cqwave("check", cqwave.deck_file(deck))
    assert outcome.status == 0, outcome.stderr
    return outcome.warnings


@pytest.mark.parametrize("order, name", [("<", "little"), (">", "big")])
def test_a_binary_ply_gives_the_field_of_its_obj(cqwave, tmp_path, order, name):
    header = (
        f"ply\nformat binary_{name}_endian 1.0\nelement vertex 8\nproperty float x\n"
        "property float y\nproperty float z\nelement face 6\n"
        "property list int int vertex_indices\nend_header\n"
    )
    points = np.array(re.findall(r"v (\S+) (\S+) (\S+)", CUBE), float).astype(order + "f4")
    quads = np.array(re.findall(r"f (.) (.) (.) (.)", CUBE), int) - 1
    faces = np.insert(quads, 0, 4, axis=1).astype(order + "i4")
    (tmp_path / "cube.ply").write_bytes(header.encode() + points.tobytes() + faces.tobytes())
    expected = cqwave.run(meshed(saved(tmp_path / "cube.obj", CUBE), QUICK)).scattered
    assert np.abs(expected).max() > 0.1
    assert np.array_equal(cqwave.run(meshed(tmp_path / "cube.ply", QUICK)).scattered, expected)


@needs_gmsh
@pytest.mark.parametrize("suffix, name", [
    ("vtk", "VTK"), ("bdf", "Nastran"), ("inp", "Abaqus"), ("unv", "UNV"), ("mesh", "Medit"),
    ("step", "STEP"), ("brep", "BREP"), ("wrl", "VRML"), ("su2", "SU2"), ("key", "LS-DYNA"),
])
def test_gmsh_s_other_exports_are_named(cqwave, tmp_path, suffix, name):
    path = gmsh(tmp_path, BOX, f"box.{suffix}").rename(tmp_path / "box.stl")
    assert re.search(f"this is .*{name}.*, which is not read; ", cqwave.refuse(meshed(path, {})))


@needs_gmsh
@pytest.mark.parametrize("model", MODELS)
def test_partitions_change_no_boundary(cqwave, tmp_path, model):
    def field(path):
        settings = {**QUICK, **FEW_SOLVES, **(FLAT if model == "outline" else {})}
        return cqwave.run(meshed(path, settings)).scattered

    expected = field(gmsh(tmp_path, MODELS[model], "whole.msh"))
    assert np.abs(expected).max() > 0.01
    as_groups = "Mesh.PartitionOldStyleMsh2 = 0;"
    for version, settings in ("msh41", ""), ("msh22", ""), ("msh22", as_groups):
        for more in [], ["-bin", "-part_ghosts"]:
            options = "-part", "3", "-format", version, *more
            path = gmsh(tmp_path, MODELS[model], "parts.msh", *options, settings=settings)
            assert np.abs(field(path) - expected).max() < 1e-9, (options, settings)


@needs_gmsh
@pytest.mark.parametrize("cells", [2, 4, 8])
def test_a_grid_of_hexahedra_gives_its_skin_alone(cqwave, tmp_path, cells):
    grid = f"""Transfinite Curve{{:}} = {cells + 1}; Transfinite Surface{{:}};
        Recombine Surface{{:}}; Transfinite Volume{{1}};"""
    path = gmsh(tmp_path, MODELS["volume"] + grid, "grid.msh")
    outcome = cqwave("check", cqwave.deck_file(meshed(path, QUICK)))
    assert f"panels = {12 * cells**2}\n" in outcome.stdout


def test_a_seam_on_a_real_wall_leaves_the_fingerprint_alone(cqwave, tmp_path):
    """It is the one that version 1.0.0 stored, which took every seam for a wall."""
    text = (DATA / "format-1/seam.msh").read_text().replace("1 1 1 2 4", "1 1 1 2 3")
    with h5py.File(cqwave.run(meshed(saved(tmp_path / "parts.msh", text), QUICK)).path) as result:
        assert result.attrs["physics_fingerprint"] == 0x289EC4D91A4C069C


def test_a_room_s_holes_are_placed_in_the_deck_s_coordinates(cqwave, tmp_path):
    """The top lacks half, and the bottom is missing. A loose plate in the room is not to blame."""
    walls = CUBE.replace("f 1 2 4 3\n", "").replace("f 5 6 8 7\n", "")
    plate = CORNERS + "f 1 2 3\n"
    settings = {
        **ROOM, "obstacle.body.scale": (3, 4, 2), "obstacle.body.translate": (1, 0, 0),
        "obstacle.plate.shape": "mesh", "obstacle.plate.translate": (0.1, -1.4, -0.4),
        "obstacle.plate.scale": 0.1,
        "obstacle.plate.file": str(saved(tmp_path / "plate.obj", plate)),
    }
    message = cqwave.refuse(meshed(saved(tmp_path / "tube.obj", walls), settings))
    assert '"body" is not closed' in message
    assert message.endswith("it has 2 holes: 5 across at (1, 0, -1), 5 across at (1, 0, 1)")


def test_of_many_holes_the_largest_are_given(cqwave, tmp_path):
    squares = "".join(
        f"v {-x} 0 {z}\nv 0 {-x} {z}\nv {x} 0 {z}\nv 0 {x} {z}\nf -4 -3 -2 -1\n"
        for z, x in enumerate([2, 6, 1, 4, 5, 3])
    )
    assert cqwave.refuse(meshed(saved(tmp_path / "stack.obj", squares), ROOM)).endswith(
        "it has 6 holes, among them 12 across at (0, 0, 1), 10 across at (0, 0, 4), "
        "8 across at (0, 0, 3), 6 across at (0, 0, 5)"
    )


def test_a_fin_is_not_called_a_hole(cqwave, tmp_path):
    fin = "v -0.5 -0.5 -1.5\nf 1 2 9\n"
    message = cqwave.refuse(meshed(saved(tmp_path / "cube.obj", CUBE + fin), ROOM))
    assert "all else; it has 1 fin or partition: " in message and "hole" not in message


def test_a_flat_room_gets_its_free_ends(cqwave, tmp_path):
    path = saved(tmp_path / "room.obj", CORNERS + "l 1 2 4 3\n")
    settings = {**ROOM, **FLAT, "obstacle.body.scale": 2, "obstacle.body.translate": (5, 0)}
    message = cqwave.refuse(meshed(path, settings))
    assert message.endswith("it has 2 free ends: at (4, -1), at (4, 1)")


def test_a_crossing_is_warned_of_with_its_place(cqwave, tmp_path):
    """A needle passes through the top of the cube."""
    needle = "v 0.2 0.1 0\nv 0.2 0.099 0.9\nv 0.2 0.101 0.9\nf 9 10 11\n"
    deck = meshed(saved(tmp_path / "cube.obj", CUBE + needle), {"obstacle.body.scale": 0.5})
    [place] = re.findall(r"crosses itself at \((.*?)\)", "\n".join(warnings_of(cqwave, deck)))
    assert np.allclose(np.array(place.split(","), float), (0.1, 0.05, 0.25), atol=5e-4)
    sound = decks.changed(deck, {"obstacle.body.file": str(saved(tmp_path / "sound.obj", CUBE))})
    assert not any("crosses" in warning for warning in warnings_of(cqwave, sound))
