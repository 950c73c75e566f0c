"""Files of every released format still open whole. Those in data/format-N are never made again."""
import shutil

import h5py
import numpy as np
import pytest

from cases import DATA, difference
from cqwave_tools import decks, exact, launch

FIRST, SECOND, THIRD, FOURTH = (DATA / f"format-{number}" for number in (1, 2, 3, 4))
# Each bound is what its few unknowns allow; a density read wrongly is off by the whole field.
STORED = {
    "mfs-2d": 1e-5, "radau-2d": 1e-4, "galerkin-2d": 1e-3, "mfs-3d": 1e-3, "galerkin-3d": 2e-2,
}


@pytest.mark.parametrize("name, bound", STORED.items())
def test_a_stored_result_exports_and_gives_new_probes(cqwave, tmp_path, name, bound):
    deck, stored = decks.read(FIRST / f"{name}.ini"), FIRST / f"{name}.h5"
    exported = np.loadtxt(cqwave("export", stored).stdout.splitlines()[1:], delimiter=",")
    assert difference(exported[:, 1:], exact.scattered(deck)) < bound

    point = (-1.5, 1, 0.5)[: 3 if name.endswith("3d") else 2]
    receivers = cqwave.deck_file({"probes": {"point": point}})
    outcome = cqwave("eval", stored, receivers, "-o", tmp_path / "new.h5")
    assert outcome.status == 0, outcome.stderr
    expected = exact.scattered(decks.changed(deck, {"probes.point": point}))
    assert np.abs(expected).max() > 0.1
    with h5py.File(tmp_path / "new.h5") as result:
        assert difference(result["probes/scattered"][()], expected) < bound


@pytest.mark.parametrize("name", STORED)
def test_evaluated_densities_stay_ungraded_and_evaluate_again(cqwave, tmp_path, name):
    deck, stored = FIRST / f"{name}.ini", FIRST / f"{name}.h5"
    for source, output in (stored, "first.h5"), ("first.h5", "second.h5"):
        outcome = cqwave("eval", source, deck, "-o", output, "--set", "output.density=true")
        assert outcome.status == 0, outcome.stderr
    again = launch.Result(tmp_path / "second.h5")
    assert again.attributes()["format_version"] == 4 and not again.attributes("geometry")["graded"]
    assert difference(again.scattered, exact.scattered(decks.read(deck))) < STORED[name]


def evaluated(cqwave, stored):
    """Its own probe from the densities, which any other placement would change or refuse."""
    outcome = cqwave("eval", stored, stored.with_suffix(".ini"), "-o", "again.h5")
    assert outcome.status == 0, outcome.stderr
    again = launch.Result(cqwave.directory / "again.h5").scattered
    assert difference(again, launch.Result(stored).scattered) < 1e-10 < 1e-3 < np.abs(again).max()
    return outcome


@pytest.mark.parametrize("name", ["near-mfs-3d", "near-galerkin-2d"])
def test_ungraded_densities_beside_a_source_open_with_a_warning(cqwave, name):
    assert any("afresh" in warning for warning in evaluated(cqwave, FIRST / f"{name}.h5").warnings)


@pytest.mark.parametrize("name", ["mfs-2d", "mfs-3d", "galerkin-2d", "galerkin-3d"])
def test_graded_densities_are_placed_again(cqwave, name):
    assert not any("afresh" in warning
                   for warning in evaluated(cqwave, SECOND / f"near-{name}.h5").warnings)


@pytest.mark.parametrize("name, bound", [
    ("cap-galerkin-2d", 1e-3), ("cap-galerkin-3d", 5e-2), ("fluid-galerkin-2d", 1e-2),
    ("fluid-mfs-2d", 1e-3),
])
def test_densities_on_general_walls_are_placed_again(cqwave, tmp_path, name, bound):
    point = (-1.5, 1, 0.5)[: 3 if name.endswith("3d") else 2]
    receivers = cqwave.deck_file({"probes": {"point": point}})
    outcome = cqwave("eval", SECOND / f"{name}.h5", receivers, "-o", tmp_path / "new.h5")
    assert outcome.status == 0, outcome.stderr
    deck = decks.changed(decks.read(SECOND / f"{name}.ini"), {"probes.point": point})
    expected = exact.scattered(deck)
    error = difference(launch.Result(tmp_path / "new.h5").scattered, expected)
    assert error < bound * np.abs(expected).max()


def test_a_graded_checkpoint_is_finished(cqwave, tmp_path):
    shutil.copy(SECOND / "unfinished.h5.checkpoint", tmp_path / "out.h5.checkpoint")
    deck = SECOND / "near-mfs-2d.ini"
    assert cqwave("run", deck, "-o", "out.h5", "--resume", ranks=2).status == 0
    result = launch.Result(tmp_path / "out.h5")
    assert 0 < result.report["solves_resumed"] < result.report["solves"]
    assert difference(result.scattered, exact.scattered(decks.read(deck))) < 1e-4


def test_a_stored_result_counts_as_finished(cqwave, tmp_path):
    result = shutil.copy(FIRST / "mfs-2d.h5", tmp_path)
    outcome = cqwave("run", FIRST / "mfs-2d.ini", "-o", result, "--resume")
    assert outcome.status == 0 and "already finished" in outcome.stdout


def test_a_stored_checkpoint_is_finished(cqwave, tmp_path):
    shutil.copy(FIRST / "unfinished.h5.checkpoint", tmp_path / "out.h5.checkpoint")
    outcome = cqwave("run", FIRST / "mfs-2d.ini", "-o", tmp_path / "out.h5", "--resume", ranks=2)
    assert outcome.status == 0, outcome.stderr
    with h5py.File(tmp_path / "out.h5") as result:
        assert 0 < result["run"].attrs["solves_resumed"] < result["run"].attrs["solves"]
        assert not result["geometry"].attrs["graded"]
        expected = exact.scattered(decks.read(FIRST / "mfs-2d.ini"))
        assert difference(result["probes/scattered"][()], expected) < STORED["mfs-2d"]


def test_densities_on_false_walls_are_given_those_walls_again(cqwave, tmp_path):
    """The same two screens, from a file without partitions, give the field to expect."""
    deck = FIRST / "seam.ini"
    (tmp_path / "both.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 4\nf 1 2 3\n")
    expected = cqwave.run(deck, {"obstacle.file": tmp_path / "both.obj"}).scattered
    assert difference(cqwave.run(deck).scattered, expected) > 0.01

    shutil.copy(FIRST / "seam.h5.checkpoint", tmp_path / "resumed.h5.checkpoint")
    for name, words in [("resumed", ("run", deck, "--resume")),
                        ("evaluated", ("eval", FIRST / "seam.h5", deck))]:
        outcome = cqwave(*words, "-o", tmp_path / f"{name}.h5", ranks=2)
        assert outcome.status == 0 and "false walls" in outcome.stderr
        with h5py.File(tmp_path / f"{name}.h5") as result:
            assert result["run"].attrs["solves_resumed"] == (2 if name == "resumed" else 0)
            assert difference(result["probes/scattered"][()], expected) < 1e-6

    finished = shutil.copy(FIRST / "seam.h5", tmp_path)
    assert cqwave("run", deck, "-o", finished, "--resume").status == 2


@pytest.mark.parametrize("folder, even_edges", [(THIRD, 1), (FOURTH, 0)], ids=["3", "4"])
def test_triangles_are_placed_as_they_were_along_a_rim(cqwave, folder, even_edges):
    stored, deck = folder / "plate.h5", folder / "plate.ini"
    found = launch.set_options({"obstacle.plate.file": folder / "plate.obj"})
    for source, output in (stored, "first.h5"), ("first.h5", "second.h5"):
        outcome = cqwave("eval", source, deck, "-o", output, *found)
        assert outcome.status == 0, outcome.stderr
    again = launch.Result(cqwave.directory / "second.h5")
    assert again.attributes("geometry")["even_edges"] == even_edges
    assert difference(again.scattered, launch.Result(stored).scattered) < 1e-10


@pytest.mark.parametrize("stored, even_edges, bound", [
    (THIRD / "plate.h5", 1, 1e-8), (FOURTH / "wedge.h5", 0, 1e-4)], ids=["triangles", "high order"])
def test_a_checkpoint_is_finished_on_its_own_panels(cqwave, tmp_path, stored, even_edges, bound):
    """High-order entries are only as accurate as the tolerance needs."""
    shutil.copy(f"{stored}.checkpoint", tmp_path / "out.h5.checkpoint")
    run = cqwave.run(stored.with_suffix(".ini"), output="out.h5", options=["--resume"])
    whole = launch.Result(stored)
    assert 0 < run.report["solves_resumed"] < run.report["solves"]
    assert run.attributes("geometry")["even_edges"] == even_edges
    assert run.report["unknowns"] == whole.report["unknowns"]
    assert difference(run.scattered, whole.scattered) < bound


def test_high_order_densities_give_new_probes(cqwave, tmp_path):
    """Constant panels give the field to expect, to about 1e-4."""
    deck, moved = FOURTH / "wedge.ini", {"probes.point": (-1.5, -1)}
    outcome = cqwave("eval", FOURTH / "wedge.h5", deck, "-o", "new.h5", *launch.set_options(moved),
                     ranks=2)
    assert outcome.status == 0, outcome.stderr
    expected = cqwave.run(deck, {**moved, "space.panels": 60}).scattered
    assert np.abs(expected).max() > 0.05
    assert difference(launch.Result(tmp_path / "new.h5").scattered, expected) < 1e-3
