"""A deck that names no method gets the one that is done sooner, and keeps it when it resumes."""
import json
import shutil

import pytest

from cases import DATA, case, difference
from cqwave_tools import decks, launch
from unfinished import leave_checkpoint

THIRD = DATA / "format-3"
SLENDER = THIRD / "slender.ini"  # its stored result is that of MFS, on 932 sources
RESUME = {"output": "out.h5", "options": ["--resume"]}


def planned(cqwave, deck):
    outcome = cqwave("check", cqwave.deck_file(deck), "--json")
    assert outcome.status == 0, outcome.stderr
    return json.loads(outcome.stdout)


@pytest.mark.parametrize("semi_axes", [(1, 1), (1, 0.2)])
def test_mild_shapes_stay_with_mfs(cqwave, semi_axes):
    settings = {"obstacle.blade.semi_axes": semi_axes, "time.tolerance": 1e-10}
    assert planned(cqwave, decks.changed(decks.read(SLENDER), settings))["method"] == "mfs"


def test_a_close_gap_goes_to_panels_with_a_modified_scheme(cqwave):
    deck = case("disk-auto", {
        "problem.boundary": "hard", "obstacle.disk.center": (0, 1.0005), "problem.ground": "hard",
        "probes.point": (0, 3), "incident.delay": 6})
    plan = planned(cqwave, deck)
    assert (plan["method"], plan["order"]) == ("galerkin", 0) and plan["unknowns"] < 400


@pytest.mark.sanitize
def test_a_slender_shape_goes_to_panels_and_stays_there(cqwave):
    dense = {"output.density": True}
    leave_checkpoint(cqwave, SLENDER, "out.h5", dense)
    run = cqwave.run(SLENDER, dense, **RESUME)
    assert run.report["method"] == "galerkin" and run.report["order"] > 0 and not run.warnings
    assert 0 < run.report["solves_resumed"] < run.report["solves"]
    assert decks.parse(run.resolved_deck)["space"]["method"] == "galerkin"
    by_sources = launch.Result(THIRD / "slender.h5").scattered
    assert difference(run.scattered, by_sources) < 1e-6 * run.report["reference_level"]

    assert "already finished" in cqwave.run(SLENDER, dense, **RESUME).stdout
    assert cqwave("eval", run.path, SLENDER, "-o", "new.h5", "--set", "space.method=").status == 0
    assert difference(launch.Result(cqwave.directory / "new.h5").scattered, run.scattered) < 1e-12


def test_what_mfs_finished_counts_as_finished(cqwave, tmp_path):
    shutil.copy(THIRD / "slender.h5", tmp_path / "out.h5")
    assert "already finished" in cqwave.run(SLENDER, **RESUME).stdout


def test_what_mfs_began_it_finishes(cqwave, tmp_path):
    shutil.copy(THIRD / "slender.h5.checkpoint", tmp_path / "out.h5.checkpoint")
    run = cqwave.run(SLENDER, **RESUME)
    assert run.report["method"] == "mfs" and run.report["solves_resumed"] == 3
    afresh = cqwave.run(SLENDER, {"space.sources": 100, "space.source_radius": 0.985})
    assert difference(run.scattered, afresh.scattered) < 1e-9
