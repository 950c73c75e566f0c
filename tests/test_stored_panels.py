"""Results and checkpoints hold their panels, whether high-order ones or those of earlier rules."""
import json
import shutil

import h5py
import numpy as np
import pytest

from cases import DATA, exact_error
from cqwave_tools import decks
from cqwave_tools.pictures import command
from unfinished import leave_checkpoint

THIRD = DATA / "format-3"
DISK = decks.changed(decks.read(THIRD / "chosen.ini"),
                     {"time.steps": 32, "time.scheme": "spectral", "output.density": True})
ASKED = {"space.order": 5, "space.panels": 7}
RESUME = {"output": "out.h5", "options": ["--resume"]}


@pytest.fixture(scope="module")
def chosen(new_cqwave):
    return new_cqwave().run(DISK)


def test_the_report_counts_whole_panels(cqwave, chosen):
    degrees, report = chosen["geometry/high_order/degrees"], chosen.report
    assert (report["rows"], report["order"]) == (len(degrees), degrees.max())
    assert np.diff(chosen["geometry/high_order/spans"]).sum() == pytest.approx(2 * np.pi)
    assert report["unknowns"] == (degrees + 1).sum()
    assert f"{degrees.max()}, on {len(degrees)} panels with {report['unknowns']}" in chosen.stdout
    plan = json.loads(cqwave("check", cqwave.deck_file(DISK), "--json").stdout)
    assert (plan["lowest_order"], plan["order"]) == (degrees.min(), degrees.max())
    assert (plan["rows"], plan["unknowns"]) == (report["rows"], report["unknowns"])


@pytest.mark.parametrize("settings", [{}, ASKED, {"space.order": 0}], ids=str)
def test_the_resolved_deck_repeats_the_run(cqwave, settings):
    first = cqwave.run(DISK, settings)
    again = cqwave.run(first.resolved_deck)
    assert (first.report["order"] == 0) == (settings.get("space.order") == 0)
    assert np.array_equal(first.scattered, again.scattered)
    assert first.resolved_deck == again.resolved_deck


@pytest.mark.sanitize
def test_a_checkpoint_resumes_for_the_same_request_alone(cqwave):
    leave_checkpoint(cqwave, DISK, "out.h5", ASKED)
    for other in {"space.order": 4}, {**ASKED, "space.panels": 9}, {"space.panels": 7}:
        assert "another problem" in cqwave.refuse(DISK, other, **RESUME)
    run = cqwave.run(DISK, ranks=2, **RESUME)
    assert 0 < run.report["solves_resumed"] < run.report["solves"] and run.report["order"] == 5
    assert exact_error(run, DISK) < 1e-3
    space = decks.parse(run.resolved_deck)["space"]
    assert (int(space["order"]), int(space["panels"])) == (5, 7)
    assert "already finished" in cqwave.run(DISK, ASKED, **RESUME).stdout
    assert "not the result" in cqwave.refuse(DISK, {"space.order": 0}, **RESUME)


@pytest.mark.sanitize
@pytest.mark.parametrize("name, row, value", [
    ("degrees", 0, 21), ("spans", 1, (np.nan, 1)), ("sides", 0, 3),
])
def test_damaged_panels_are_bad_input(cqwave, chosen, tmp_path, name, row, value):
    with h5py.File(shutil.copy(chosen.path, tmp_path / "a.h5"), "r+") as file:
        file["geometry/high_order"][name][row] = value
    outcome = cqwave("eval", "a.h5", cqwave.deck_file(DISK), "-o", "new.h5")
    assert outcome.status == 2 and len(outcome.errors) == 1 and "a.h5" in outcome.errors[0]


def test_the_plots_show_whole_panels(chosen):
    count = len(chosen["geometry/high_order/degrees"])
    overview = command.figure_of(command.parse([str(chosen.path)]))
    assert f"Galerkin, {count} panels of degree" in overview.texts[0].get_text()
    (axes,) = command.figure_of(command.parse(["geometry", str(chosen.path)])).axes
    (ends,) = (line.get_xydata() for line in axes.lines if "panels" in line.get_label())
    angles = np.unwrap(np.arctan2(ends[:, 1], ends[:, 0]))
    assert np.allclose(np.abs(angles - angles[0]), chosen["geometry/high_order/spans"][:, 0])


def test_an_earlier_checkpoint_goes_on_at_the_lowest_order(cqwave, tmp_path):
    shutil.copy(THIRD / "chosen.h5.checkpoint", tmp_path / "out.h5.checkpoint")
    deck = decks.read(THIRD / "chosen.ini")
    run = cqwave.run(deck, **RESUME)
    assert (run.report["solves_resumed"], run.report["order"], run.report["rows"]) == (3, 0, 49)
    assert "geometry/high_order" not in run
    assert int(decks.parse(run.resolved_deck)["space"]["panels"]) == 49
    assert exact_error(run, deck) < 1e-3
