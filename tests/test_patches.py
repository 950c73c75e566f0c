"""Patches from a deck to `check`, the result and its pictures."""
import json
import re
import xml.etree.ElementTree as xml

import numpy as np
import pytest

from cqwave_tools import decks
from cqwave_tools.pictures import command, shapes, sites, style

QUICK = {"final": 4, "steps": 4, "scheme": "bdf2", "modified": "false", "tolerance": 1e-2}
BURST = {"omega": 1, "width": 1, "delay": 3}
BARRIER = {
    "problem": {"ground": "hard", "boundary": "hard"},
    "obstacle.wall": {"shape": "polygon", "vertex": [(0, 0), (1, 0), (1, 2), (0, 2)]},
    "obstacle.bush": {"shape": "circle", "radius": 0.5, "center": (3, 1), "boundary": "fluid",
                      "wave_speed": 0.7, "density": 2},
    "patch.driver": {"obstacle": "wall", "box": (0.9, 1.1, 0.5, 1.25)},
    "incident": {"type": "piston", "patch": "driver", **BURST},
    "space": {"panels": 24},
    "time": QUICK,
    "snapshots": {"box": (-1, 4, -1, 3), "resolution": (11, 9), "times": 4},
    "output": {"density": "true"},
}
# Two faces of a tetrahedron, of the areas 1 and 2.
ROOF = "v 0 0 0\nv 2 0 0\nv 0 1 0\nv 0 0 2\no flat part\nf 1 2 3\no upright\nf 1 2 4\n"
ON_ROOF = {
    "problem": {"boundary": "hard"},
    "obstacle.roof": {"shape": "mesh", "file": "roof.obj"},
    "patch.felt": {"group": "flat part", "boundary": "soft"},
    "incident": {"type": "plane", "direction": (0, 0, 1), **BURST},
    "space": {"panels": 12},
    "time": QUICK,
    "probes": {"point": (3, 3, 3)},
}


@pytest.fixture(scope="module")
def solver(new_cqwave):
    program = new_cqwave()
    (program.directory / "roof.obj").write_text(ROOF)
    return program


@pytest.fixture(scope="module")
def barrier(solver):
    return solver.run(BARRIER, ranks=2)


def picture(name, result):
    figure = command.figure_of(command.parse([name, str(result.path)]))
    figure.canvas.draw()
    return figure.axes[0]


def boundary_in(axes):
    (surface,) = [part for part in axes.collections if part.get_gid() == "boundary"]
    return surface


def colour_at(axes, point):
    x, y = axes.transData.transform(point).round().astype(int)
    return "#" + bytes(np.asarray(axes.figure.canvas.buffer_rgba())[-y, x, :3]).hex()


def test_check_lists_groups_and_patches(solver):
    outcome = solver("check", solver.deck_file(ON_ROOF), "--json")
    assert [" ".join(line.split()) for line in json.loads(outcome.stdout)["notes"]] == [
        "group 'flat part' of 'roof': area 1",
        "group 'upright' of 'roof': area 2",
        "patch 'felt' on 'roof': area 1, soft",
    ]


def test_the_result_gives_each_panel_its_site(barrier):
    assert "'driver' on 'wall': length 0.75, hard" in barrier.stdout
    panels = barrier["geometry/vertices"][barrier["geometry/panels"]]
    (driver,) = np.flatnonzero(barrier["geometry/sites/vibrates"])
    own = panels[barrier["geometry/sites/of_panels"] == driver]
    assert np.allclose([own.min((0, 1)), own.max((0, 1))], [(1, 0.5, 0), (1, 1.25, 0)])
    assert np.linalg.norm(own[:, 1] - own[:, 0], axis=1).sum() == pytest.approx(0.75)
    (path,) = barrier.path.parent.glob(f"{barrier.path.stem}*surface*.x*mf")
    item = xml.parse(path).find(".//Attribute[@Name='site']/DataItem")
    assert item.text.endswith(":/geometry/sites/of_panels")


def test_a_plane_picture_shows_patches_the_ground_and_the_field_in_a_fluid_body(barrier):
    setting, field = picture("geometry", barrier), picture("snapshots", barrier)
    labels = {text.get_text() for text in setting.get_legend().get_texts()}
    assert {"driver (hard, vibrating)", "hard ground", "fluid body"} <= labels
    assert colour_at(field, (1, 0.9)) == sites.COLOURS[0]
    for axes in setting, field:
        assert colour_at(axes, (2, -0.1)) == sites.GROUND_COLOUR
        assert colour_at(axes, (0.5, 1)) == style.SOLID
    assert colour_at(setting, (3, 1)) == sites.FLUID_COLOUR
    assert colour_at(field, (3, 1)) not in (sites.FLUID_COLOUR, style.SOLID)


def test_a_picture_in_space_colours_the_triangles_of_a_patch(solver):
    result = solver.run(ON_ROOF)
    flat = (result["geometry/sites/cells"][..., 2] == 0).all(1).sum()
    red, _, blue, _ = np.transpose(boundary_in(picture("geometry", result)).get_facecolor())
    assert (red > blue + 0.3).sum() == flat > 0
    axes = picture("surface", result)
    rim = shapes.rim(result["geometry/sites/cells"], result["geometry/sites/of_cells"] == 1, (9, 9))
    assert np.linalg.norm(rim[:, 1] - rim[:, 0], axis=1).sum() == pytest.approx(3 + np.sqrt(5))
    red, _, blue, _ = np.transpose(boundary_in(axes).get_edgecolor())
    assert (red > blue + 0.3).sum() == len(rim)
    assert axes.figure.axes[-1].get_ylabel() == "jump in the total field\n(density where soft)"


def test_pictures_name_a_plain_hard_wall_s_field_and_any_patch(solver):
    plain = decks.changed(BARRIER, {
        "problem.ground": None, "obstacle.bush": None, "patch.driver": None, "incident.patch": None,
        "incident.type": "plane", "incident.direction": (1, 0)})
    assert picture("surface", solver.run(plain)).figure.axes[-1].get_ylabel() == "total field"
    post = {"shape": "circle", "radius": 0.5, "center": (3, 1), "boundary": "soft"}
    mixed = picture("surface", solver.run({**plain, "obstacle.soft post": post}))
    assert mixed.figure.axes[-1].get_ylabel() == "total field\n(density where soft)"
    patched = solver.run({**plain, "patch._top": {"box": (0, 1, 2, 2)}})
    legend = picture("geometry", patched).get_legend()
    assert "_top (hard)" in {text.get_text().strip() for text in legend.get_texts()}


def test_a_run_with_pistons_alone_speaks_of_no_incident_wave(barrier):
    assert "(peak on the wall about " in barrier.stdout and "incident" not in barrier.stdout


def test_refusals_of_a_wall_give_their_place(solver):
    (solver.directory / "band.obj").write_text(
        "v 1 0 0\nv 0 1 0\nv 0 0 1\nv 0 0 0\nv 1 1 1.5\n"
        "f 1 2 3\nf 2 3 4\nf 3 4 5\nf 4 5 1\nf 5 1 2\n")
    band = {"obstacle.roof": None, "patch.felt": None, "obstacle.shape": "mesh",
            "obstacle.file": "band.obj"}
    lined = {"problem.boundary": "impedance", "problem.absorption": "125 0.1 ; 250 0.3"}
    for changes, words in (band, "one-sided"), (lined, "delete the blank"):
        outcome = solver("check", solver.deck_file(decks.changed(ON_ROOF, changes)))
        assert outcome.status == 2
        assert re.search(rf"\.ini:\d+: .*{words}", outcome.stderr)
