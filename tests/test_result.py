"""The result file, its XDMF, and what happens when it cannot be written."""
import fcntl
import os
import shutil
import subprocess

import h5py
import meshio
import numpy as np
import pytest

from cases import case
from cqwave_tools import decks, exact, launch

DISK = case("disk", {"incident.omega": 1, "space.points": 64, "space.sources": 32,
                     "space.source_radius": 0.5, "time.steps": 64, "time.scheme": "spectral"})
EVERYTHING = decks.changed(DISK, {
    "snapshots.box": (-2, 2, -1.5, 1.7), "snapshots.resolution": (12, 7),
    "snapshots.times": (3.75, 5), "farfield.count": 2, "output.density": True,
})
BALL = case("ball", {
    "space": None, "space.method": "galerkin", "space.panels": 80, "incident.omega": 1,
    "time.steps": 32, "time.tolerance": 1e-3, "snapshots.box": (-2, 2, -2, 2),
    "snapshots.resolution": 9, "snapshots.times": 5, "snapshots.plane": "y 0.25",
})


@pytest.fixture(scope="module")
def run(new_cqwave):
    return new_cqwave().run(EVERYTHING, ranks=3, output="Zoë's <disk> & \"co\".h5")


def read_xdmf(path):
    """Points, cells, and for each time a dictionary of fields."""
    with meshio.xdmf.TimeSeriesReader(path) as reader:
        points, (cells,) = reader.read_points_cells()
        steps = [reader.read_data(step) for step in range(reader.num_steps)]
    return points.reshape(-1, 3), cells, {time: {**a, **b} for time, a, b in steps}


def arrays(path):
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        return {name: file[name][()] for name in names if isinstance(file[name], h5py.Dataset)}


def names_in(folder):
    return {path.name for path in folder.iterdir() if path.suffix != ".ini"}


@pytest.mark.sanitize
def test_layout(run):
    with h5py.File(run.path) as file:
        assert isinstance(file.attrs["format_version"], np.integer)
        assert file.attrs["format_version"] == 4
        assert isinstance(file.attrs["deck"], str) and file["run"].attrs["warnings"] == ""
        assert file["geometry"].attrs["obstacles"] == "disk"
    assert np.array_equal(run.time, np.linspace(0, 10, 65))
    assert np.array_equal(run["probes/points"], decks.points(DISK["probes"]["point"]))
    assert np.abs(run.scattered - exact.scattered(DISK)).max() < 1e-5
    assert np.array_equal(run.total, run.scattered + run.incident)
    assert run["farfield/pattern"].shape == (65, 2) and run["farfield/directions"].shape == (2, 2)
    assert run["density/values"].shape == (run.report["solves"], 32)
    assert run["density/values"].dtype == complex
    assert (run.report["ranks"], run.report["solves_resumed"]) == (3, 0)
    assert np.allclose(np.linalg.norm(run["geometry/outlines"], axis=-1), 1)
    assert np.allclose(np.linalg.norm(run["geometry/points"], axis=-1), np.ones(64))
    assert np.allclose(np.linalg.norm(run["geometry/sources"], axis=-1), np.full(32, 0.5))
    assert names_in(run.path.parent) == {run.path.name, run.path.with_suffix(".xdmf").name}


def test_xdmf_shows_the_snapshots_with_the_obstacle_cut_out(run):
    points, cells, fields = read_xdmf(run.path.with_suffix(".xdmf"))
    x, y = np.meshgrid(np.linspace(-2, 2, 12), np.linspace(-1.5, 1.7, 7))
    assert np.allclose(points, np.column_stack([x.flat, y.flat, 0 * x.ravel()]))
    fluid = np.hypot(x, y) > 1
    assert np.array_equal(run["snapshots/in_fluid"], fluid)
    whole = fluid[1:, 1:] & fluid[1:, :-1] & fluid[:-1, 1:] & fluid[:-1, :-1]
    first = np.arange(84).reshape(7, 12)[:-1, :-1][whole]
    assert cells.type == "quad" and np.array_equal(cells.data, first[:, None] + [0, 1, 13, 12])

    assert list(fields) == [3.75, 5]
    expected = exact.scattered(DISK, points[fluid.ravel(), :2], list(fields))
    for frame, values in zip(fields.values(), expected):
        assert np.abs(frame["scattered"][fluid] - values).max() < 1e-4
        assert np.array_equal(frame["total"], frame["scattered"] + frame["incident"])
        assert not frame["total"][~fluid].any()


def test_xdmf_shows_a_surface_with_its_density_and_a_plane(cqwave, tmp_path):
    run = cqwave.run(BALL, ranks=2, output="ball.h5")
    points, cells, fields = read_xdmf(tmp_path / "ball.surface.xdmf")
    assert cells.type == "triangle" and len(cells.data) == run.report["unknowns"]
    assert np.allclose(np.linalg.norm(points[cells.data], axis=-1), 1, atol=0.1)
    assert list(fields) == list(run["surface/times"])
    assert max(np.abs(frame["density"]).max() for frame in fields.values()) > 0.1
    points, cells, _ = read_xdmf(tmp_path / "ball.xdmf")
    assert set(points[:, 1]) == {0.25} and np.linalg.norm(points[cells.data], axis=-1).min() > 0.9

    (tmp_path / "ball.xdmf").write_text("a user's own file")
    cqwave.run(DISK, output="ball.h5", options=["--force"])
    assert names_in(tmp_path) == {"ball.h5", "ball.xdmf"}


@pytest.mark.parametrize("settings", [
    {"probes.point": [(2, 0)], "snapshots.resolution": (12, 2)},
    {"time.steps": 4100, "snapshots": None},
    {"probes": None},
], ids=["empty ranks", "long signals", "no probes"])
def test_every_rank_count_writes_the_same(cqwave, settings):
    deck = decks.changed(EVERYTHING, settings)
    one, five = (arrays(cqwave.run(deck, ranks=ranks).path) for ranks in (1, 5))
    assert one.keys() == five.keys()
    for name in one:
        np.testing.assert_allclose(five[name], one[name], atol=1e-6, err_msg=name)


def test_a_long_deck_is_stored_whole(cqwave):
    probes = np.random.default_rng(1).uniform(2, 3, (2000, 2))
    run = cqwave.run(decks.changed(DISK, {"probes.point": probes}), ranks=2)
    assert len(run.resolved_deck) > 65536
    assert np.array_equal(decks.points(decks.parse(run.resolved_deck)["probes"]["point"]), probes)


@pytest.mark.parametrize("io", ["ompio", "romio321"])
def test_awkward_paths(cqwave, tmp_path, io):
    folder = tmp_path / ("12:30 " + "long " * 45) / ("longer " * 20)
    folder.mkdir(parents=True)
    run = cqwave.run(DISK, ranks=2, output=folder / "nfs: 100%s.h5", env={"OMPI_MCA_io": io})
    assert run.scattered.shape == (65, 8) and names_in(folder) == {"nfs: 100%s.h5"}


def test_a_link_is_followed_and_permissions_are_kept(cqwave, tmp_path):
    (tmp_path / "store").mkdir()
    (tmp_path / "link.h5").symlink_to("store/real.h5")
    cqwave.run(DISK, output="link.h5")
    (tmp_path / "link.h5").chmod(0o640)
    run = cqwave.run(DISK, {"time.steps": 80}, output="link.h5", options=["--force"])
    assert run.path.is_symlink() and len(run.time) == 81
    assert run.path.stat().st_mode & 0o777 == 0o640
    assert names_in(tmp_path / "store") == {"real.h5"}


@pytest.mark.sanitize
@pytest.mark.parametrize("output, cause", [
    ("folder", "is a directory"),
    ("pipe", "name a regular file"),
    ("missing/a.h5", "does not exist"),
    ("pipe/a.h5", "Not a directory"),
    ("x" * 250, "bytes at most"),
], ids=lambda text: text[:20])
def test_impossible_outputs_are_refused(cqwave, tmp_path, output, cause):
    (tmp_path / "folder").mkdir()
    os.mkfifo(tmp_path / "pipe")
    assert cause in cqwave.refuse(DISK, output=output, options=["--force"])


def test_a_lock_counts_only_while_it_is_held(cqwave, tmp_path):
    (tmp_path / "a.h5.partial").write_text("left by a killed run")
    with open(tmp_path / "a.h5.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "another run" in cqwave.refuse(DISK, output="a.h5")
    cqwave.run(DISK, output="a.h5")
    assert names_in(tmp_path) == {"a.h5"}


def run_in_shell(cqwave, script, launcher):
    """Runs `script` with a command in "$@" whose result is far larger than its checkpoint."""
    deck = cqwave.deck_file(decks.changed(DISK, {"time.steps": 100000}))
    words = [cqwave.program, "run", deck, "-o", "disk/a.h5", "--force", "--quiet"]
    (cqwave.directory / "disk").mkdir()
    done = subprocess.run(
        [*launcher, "bash", "-c", script, "bash", *words], cwd=cqwave.directory, text=True,
        env={**os.environ, **cqwave.environment}, capture_output=True, timeout=60,
    )
    return launch.Outcome(done.returncode, done.stdout, done.stderr, 0)


def test_a_limit_on_one_rank_is_one_error_and_harms_nothing(cqwave, tmp_path):
    script = 'echo old > disk/a.h5; ((OMPI_COMM_WORLD_RANK == 0)) || ulimit -f 9000; exec "$@"'
    outcome = run_in_shell(cqwave, script, ["mpirun", "--quiet", "--oversubscribe", "-n", "2"])
    assert outcome.status == 1 and len(outcome.stderr.splitlines()) == 1
    assert "File too large" in outcome.errors[0]
    assert names_in(tmp_path / "disk") == {"a.h5", "a.h5.checkpoint"}
    assert (tmp_path / "disk/a.h5").read_text() == "old\n"


def test_a_full_disk_is_one_error_and_harms_nothing(cqwave, tmp_path):
    private = ["unshare", "--mount", "--map-root-user"]
    trial = [*private, "mount", "-t", "tmpfs", "none", tmp_path]
    if subprocess.run(trial, capture_output=True).returncode:
        pytest.skip("a small disk cannot be mounted here")
    script = """mount -t tmpfs -o size=10m none disk && echo old > disk/a.h5
                mpirun --quiet --oversubscribe -n 2 "$@"; echo $? $(ls disk) $(cat disk/a.h5)"""
    outcome = run_in_shell(cqwave, script, private)
    assert outcome.stdout == "1 a.h5 a.h5.checkpoint old\n"
    assert len(outcome.stderr.splitlines()) == 1 and "No space left" in outcome.errors[0]


@pytest.mark.sanitize
@pytest.mark.parametrize("damage, cause", [
    (lambda file: file.attrs.modify("format_version", 5), "has format 5"),
    (lambda file: file.attrs.clear(), "not a cqwave result"),
    (lambda file: file.pop("time"), "cannot read /time"),
    (lambda file: file.flush() or os.truncate(file.filename, 3000), "damaged"),
], ids=["later", "foreign", "incomplete", "cut"])
def test_a_damaged_result_is_bad_input(cqwave, run, tmp_path, damage, cause):
    shutil.copy(run.path, tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        damage(file)
    outcome = cqwave("export", "a.h5")
    assert outcome.status == 2 and len(outcome.stderr.splitlines()) == 1
    assert cause in outcome.errors[0]
