"""tools/plot, judged by what its figures hold."""
import os
import shutil
import subprocess

import h5py
import numpy as np
import pytest
from PIL import Image

from cases import DATA, case, difference, table
from cqwave_tools import launch
from cqwave_tools.pictures import command, shapes, signals, style

SMALL = {"space.points": 60, "space.sources": 30, "space.source_radius": 0.6, "time.steps": 64,
         "time.tolerance": 1e-3, "incident.omega": 1}
GRID = {"snapshots.box": (-3, 3, -2, 2), "snapshots.resolution": (31, 21),
        "snapshots.times": (5, 3.75, 6.25)}


@pytest.fixture(scope="module")
def solver(new_cqwave):
    return new_cqwave()


@pytest.fixture(scope="module")
def disk(solver):
    return solver.run(case("disk", {**SMALL, **GRID, "farfield.count": 24}))


def draw(*words):
    return command.figure_of(command.parse([str(word) for word in words]))


def plots(figure):
    return [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]


def lines(axes):
    return {line.get_label(): line for line in axes.lines}


def is_solid(axes, point):
    axes.figure.canvas.draw()
    pixels = np.asarray(axes.figure.canvas.buffer_rgba())
    x, y = axes.transData.transform(point).round().astype(int)
    return "#" + bytes(pixels[-y, x, :3]).hex() == style.SOLID


def with_signals(result, path, values):
    """A copy of a result that holds other probe signals."""
    shutil.copy(result.path, path)
    steps, count = values.shape
    arrays = {"time": np.linspace(0, 1e-3, steps), "probes/points": np.ones((count, 2)),
              "probes/scattered": values}
    with h5py.File(path, "r+") as file:
        for name, array in arrays.items():
            del file[name]
            file[name] = array
    return path


def test_the_script_draws_an_overview_without_a_display(disk, tmp_path):
    (tmp_path / "matplotlibrc").write_text("backend: TkAgg\ntext.usetex: True\n")
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    done = subprocess.run([launch.ROOT / "tools/plot", disk.path], cwd=tmp_path, env=environment)
    assert done.returncode == 0
    picture = np.asarray(Image.open(tmp_path / f"{disk.path.stem}.png").convert("RGB"), int)
    redness = picture[..., 0] - picture[..., 2]
    assert (redness > 60).mean() > 0.005 and (redness < -30).any()


def test_the_overview_has_every_part_with_its_labels(disk):
    figure = draw(disk.path)
    labels = {axes.get_ylabel() for axes in figure.axes}
    assert {"y", "scattered field", "total field", "far field F", "direction"} <= labels
    assert {"x", "time"} <= {axes.get_xlabel() for axes in figure.axes}
    assert "M = 60, K = 30; modified BDF2, N = 64" in figure.texts[0].get_text()


def test_the_geometry_shows_sources_probes_and_the_wave(disk):
    (axes,) = draw("geometry", disk.path).axes
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_aspect()) == ("x", "y", 1)
    assert np.hypot(*lines(axes)["30 MFS sources"].get_data()) == pytest.approx(0.6)
    assert np.array_equal(lines(axes)["8 probes"].get_xydata(), disk["probes/points"])
    (arrow,) = (part for part in axes.collections if part.get_gid() == "plane wave")
    assert arrow.U == 0 and arrow.V < 0 and arrow.Y > 2
    assert is_solid(axes, (0, 0)) and not is_solid(axes, (1.3, 0))


@pytest.mark.parametrize("unit, origin", [(1e-9, 0), (1e6, 1e10)])
def test_walls_islands_screens_and_names_in_any_units(solver, unit, origin):
    place = {"scale": unit, "translate": (origin, origin)}
    square = [(-3, -3), (-3, 3), (3, 3), (3, -3)]
    deck = {
        "problem": {"side": "interior", "wave_speed": unit},
        "obstacle.room": {"shape": "polygon", "vertex": square, **place},
        "obstacle.$x^$ pillar": {"shape": "circle", "center": (-1.5, 0), "radius": 0.8, **place},
        "obstacle.screen": {"shape": "path", "arc": [(1.5, 0, 1, -120, 120)], **place},
        "incident": {"type": "gaussian", "center": (origin, origin + 2 * unit),
                     "sharpness": 8 / unit},
        "space": {"method": "galerkin", "panels": 48},
        "time": {"final": 1, "steps": 4, "frequencies": "all", "modified": False},
        "probes": {"point": [(origin, origin - 2 * unit)]},
    }
    (axes,) = draw("geometry", solver.run(deck, output=f"${unit}^$.h5").path).axes
    expected = {(3.2, 0): True, (-1.5, 0): True, (1.5, 0): False, (1, -2.4): False}
    assert {at: is_solid(axes, origin + unit * np.array(at)) for at in expected} == expected
    assert r"\$x^\$ pillar" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize("field", ["scattered", "incident", "total"])
def test_snapshots_are_in_order_in_place_and_on_one_scale_about_zero(disk, field):
    panels = plots(draw("snapshots", disk.path, "--field", field))
    assert [axes.get_title() for axes in panels] == ["t = 3.75", "t = 5", "t = 6.25"]
    stored = [disk[f"snapshots/{field}/{index}"] for index in (1, 0, 2)]
    fluid, peak = disk["snapshots/in_fluid"] == 1, np.abs(stored).max()
    for axes, values in zip(panels, stored):
        (image,) = axes.images
        assert np.array_equal(image.get_array()[fluid], values[fluid])
        assert image.get_array().mask[10, 15]
        assert image.origin == "lower" and axes.get_aspect() == 1
        assert image.get_extent() == pytest.approx([-3.1, 3.1, -2.1, 2.1])
        assert image.get_clim() == (-peak, peak) and image.cmap.name == "RdBu_r"


def test_a_singularity_does_not_take_the_colour_scale():
    values = np.sin(np.arange(10000.0))
    values[77] = 1e9
    scale = style.Scale([values])
    assert scale.clips and scale.limit == pytest.approx(1, abs=0.01)
    assert style.Scale([np.zeros(4)]).colours.norm(0.0) == 0.5


def test_each_chosen_probe_gets_a_row(disk):
    rows = draw("signals", disk.path, "--probes", "6,0-1", "--field", "total").axes
    assert [[*lines(axes)] for axes in rows] == [["6: (0, -2)"], ["0: (2, 0)"], ["1: (1.5, 1.5)"]]
    expected = np.column_stack([disk.time, disk.total[:, 6]])
    assert np.array_equal(rows[0].lines[0].get_xydata()[::2], expected)


def test_a_million_steps_keep_their_peaks(disk, tmp_path, monkeypatch):
    monkeypatch.setattr(signals, "BLOCK_VALUES", 99991)
    values = np.zeros((1000001, 1))
    values[[299972, 299973], 0] = 3e-12, -2e-12
    (axes,) = draw("signals", with_signals(disk, tmp_path / "long.h5", values)).axes
    time, drawn = axes.lines[0].get_data()
    assert len(drawn) <= 4000 and (drawn.min(), drawn.max()) == (-2e-12, 3e-12)
    assert time[drawn.argmax()] == pytest.approx(0.3e-3, rel=2e-3)


def test_ten_thousand_probes_become_an_image(disk, tmp_path):
    values = np.zeros((33, 10000))
    values[8, 7777] = -5
    (axes,) = plots(draw("signals", with_signals(disk, tmp_path / "wide.h5", values)))
    (image,) = axes.images
    (row,), (column,) = np.nonzero(image.get_array())
    bottom, top = image.get_extent()[2:]
    assert column == 8 and image.get_clim() == (-5, 5)
    assert row == (7777 - bottom) // ((top - bottom) / len(image.get_array()))


def test_the_far_field_is_drawn_by_angle(disk):
    polar = next(axes for axes in draw("farfield", disk.path).axes if axes.name == "polar")
    angles, peaks = polar.lines[0].get_data()
    assert np.array_equal(peaks[:-1], np.abs(disk["farfield/pattern"]).max(0))
    assert np.degrees(angles[peaks.argmax()]) == pytest.approx(270)  # the shadow


def test_the_animation_has_a_frame_for_each_time(disk, tmp_path):
    assert command.main([str(disk.path), "-o", str(tmp_path / "a.gif"), "--rate", "4"]) == 0
    with Image.open(tmp_path / "a.gif") as film:
        assert (film.n_frames, film.info["duration"]) == (3, 250)


def test_a_plane_in_3d_is_named_and_cuts_the_obstacle(solver):
    settings = {**SMALL, **GRID, "snapshots.plane": "y 0.6", "obstacle.ball.scale": (2, 1, 0.5),
                "probes": None}
    figure = draw("snapshots", solver.run(case("ball", settings)).path, "--times", 5.1)
    axes, bar = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_title()) == ("x", "z", "t = 5")
    assert bar.get_ylabel() == "total field on y = 0.6"
    x, z = np.concatenate(axes.collections[-1].get_segments()).T
    assert np.hypot(x / 2, z / 0.5) == pytest.approx(0.8, abs=0.01)
    assert is_solid(axes, (1.2, 0)) and not is_solid(axes, (0, 1))


def test_an_ellipsoid_is_recovered_from_points_on_it():
    random = np.random.default_rng(1)
    ball, stretch = random.normal(size=(50, 3)), random.normal(size=(3, 3)) * [1, 1e-2, 10]
    points = 1e3 + ball / np.linalg.norm(ball, axis=1, keepdims=True) @ stretch
    corners = (shapes.ellipsoid_through(points, 8) - 1e3) @ np.linalg.inv(stretch)
    assert np.linalg.norm(corners, axis=2) == pytest.approx(1)


def test_the_surface_is_coloured_by_its_density(solver):
    settings = {**SMALL, "space.method": "galerkin", "space.panels": 20, "time.steps": 16}
    run = solver.run(case("ball", settings))
    axes, bar = draw("surface", run.path, "--times", run["surface/times"][2]).axes
    density = run["surface/density/2"]
    assert (axes.get_zlabel(), bar.get_ylabel()) == ("z", "density")
    assert bar.get_ylim() == (-np.abs(density).max(), np.abs(density).max())
    axes.figure.canvas.draw()
    red, _, blue, _ = np.transpose(axes.collections[0].get_facecolor())
    assert len(red) == len(density) and (red > blue).sum() == (density > 0).sum()
    spans = np.ptp([axes.get_xlim(), axes.get_ylim(), axes.get_zlim()], axis=1)
    assert np.ptp(axes.get_box_aspect() / spans) < 1e-12
    assert {"3d", "rectilinear"} == {part.name for part in draw(run.path).axes}


def test_convergence_has_a_curve_for_each_scheme(solver, disk):
    standard = [solver.run(case("disk", {**SMALL, "time.modified": False, "time.steps": steps}))
                for steps in (128, 32)]
    paths = [run.path for run in (*standard, disk)]
    (axes,) = draw(*paths, "--reference", DATA / "disk-omega1.csv").axes
    errors = [difference(run.scattered, table("disk-omega1")) for run in (*standard, disk)]
    curves = {name: line.get_xydata() for name, line in lines(axes).items()}
    assert curves["BDF2"] == pytest.approx(np.array([(32, errors[1]), (128, errors[0])]))
    assert curves["modified BDF2"] == pytest.approx(np.array([(64, errors[2])]))
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")

    (axes,) = draw("convergence", *paths, "--reference", disk.path).axes
    assert [*lines(axes)] == ["BDF2"]


@pytest.mark.parametrize("words, cause", [
    ("missing.h5", "missing.h5: no such file"),
    ("deck.ini", "is not a result"),
    ("other.h5", "not a result of cqwave"),
    ("cut.h5", "damaged"),
    ("snapshots bare.h5", "no snapshots; add a [snapshots] section"),
    ("farfield bare.h5", "no far field"),
    ("signals bare.h5", "no probes"),
    ("surface disk.h5", "method = galerkin"),
    ("signals disk.h5 --probes 5-8", "probes 0 to 7, not 8"),
    ("signals disk.h5 --probes 3-1", "not a list of probes"),
    ("snapshots disk.h5 --times 9", "from t = 3.75 to 6.25"),
    ("animation disk.h5 --times 5", "at least two"),
    ("snapshot disk.h5", "none of overview"),
    ("geometry disk.h5 --limit 2", "does not apply"),
    ("disk.h5 --limit nan", "--limit"),
    ("disk.h5 -o disk.h5", "must end in .png"),
    ("disk.h5 -o nowhere/a.png", "no directory"),
    ("convergence disk.h5", "needs --reference"),
    ("disk.h5 --reference disk.h5", "no result differs"),
    ("disk.h5 --reference data.csv", "8 probes and the second 1"),
])
def test_bad_input_gets_one_line_and_no_picture(disk, tmp_path, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(tmp_path)
    for name in "disk.h5", "bare.h5":
        shutil.copy(disk.path, name)
    with h5py.File("bare.h5", "r+") as bare, h5py.File("other.h5", "w"):
        del bare["snapshots"], bare["farfield"], bare["probes"]
    (tmp_path / "cut.h5").write_bytes(disk.path.read_bytes()[:5000])
    (tmp_path / "deck.ini").write_text(disk.resolved_deck)
    (tmp_path / "data.csv").write_text("0, 0\n10, 0\n")
    before = set(tmp_path.iterdir())
    assert command.main(words.split()) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert message.startswith("error: ") and cause in message
    assert set(tmp_path.iterdir()) == before
