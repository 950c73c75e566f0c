"""space.solver through the flow: how it is chosen, what it does to a scheme, and how it is kept."""
import json
import shutil

import h5py
import numpy as np
import pytest

from cases import DATA, case, difference, galerkin, table
from cqwave_tools import decks, exact, launch

COMPRESSED, DENSE = {"space.solver": "compressed"}, {"space.solver": "dense"}
DISK = case("disk", {**galerkin(48), "time.steps": 64, "time.tolerance": 1e-4})
THIRD = DATA / "format-3"


@pytest.mark.parametrize("settings, words", [
    ({"space.method": "mfs"}, "MFS cannot be compressed"),
    ({"time.algorithm": "marching"}, "marching"),
    ({"space.solver": "sparse"}, "dense"),
])
def test_what_cannot_be_compressed_is_refused(cqwave, settings, words):
    message = cqwave.refuse(DISK, {**COMPRESSED, **settings})
    assert "space.solver" in message and words in message


def planned(cqwave, settings, *options):
    deck = cqwave.deck_file(decks.changed(DISK, settings))
    outcome = cqwave("check", deck, "--json", *options)
    assert outcome.status == 0, outcome.stderr
    return json.loads(outcome.stdout)


def test_an_open_solver_is_the_faster_one(cqwave):
    assert planned(cqwave, {})["solver"] == "dense"
    assert planned(cqwave, {"space.panels": 2000})["solver"] == "dense"  # the paper's largest
    plan = planned(cqwave, {"space.panels": 3500}, "--ranks", 64)
    assert plan["solver"] == "compressed" and plan["exact_delays"]


def test_the_papers_window_is_compressed_only_for_lack_of_memory(cqwave):
    """Its dense matrix takes 144 MB."""
    settings = {"space.panels": 3000, "time.frequencies": "all", "time.steps": 16}
    assert planned(cqwave, settings, "--mem-per-rank", "1G")["solver"] == "dense"
    assert planned(cqwave, settings, "--mem-per-rank", "150M")["solver"] == "compressed"


@pytest.mark.parametrize("scheme, steps, exact_delays", [("bdf2", 64, True), ("radau2", 32, False)])
def test_a_modified_scheme_errs_no_more_than_twice_the_dense_one(cqwave, scheme, steps,
                                                                 exact_delays):
    deck = decks.changed(DISK, {"time.scheme": scheme, "time.steps": steps})
    dense, compressed = cqwave.run(deck, DENSE), cqwave.run(deck, COMPRESSED)
    errors = [difference(run.scattered, table("disk")) for run in (dense, compressed)]
    assert compressed.report["exact_delays"] == exact_delays
    assert errors[1] < (0.1 if exact_delays else 2) * errors[0]
    assert errors[1] < compressed.report["error_estimate"] < 20 * errors[1]


def test_a_result_keeps_its_solver(cqwave):
    deck = decks.changed(DISK, {"space.method": None, "output.density": True})
    run = cqwave.run(deck, COMPRESSED, ranks=2)
    assert run.report["method"] == "galerkin" and run.report["solver"] == "compressed"
    assert "solver           compressed, with exact delays" in run.stdout
    assert difference(cqwave.run(run.resolved_deck).scattered, run.scattered) < 1e-3

    receivers = cqwave.deck_file({"probes": {"point": (0, 30)}, "output": {"density": True}})
    assert cqwave("eval", run.path, receivers, "-o", "far.h5").status == 0
    far = launch.Result(cqwave.directory / "far.h5")
    assert far.report["solver"] == "compressed" and far.report["exact_delays"]
    assert np.array_equal(far["density/accuracies"], run["density/accuracies"])

    refused = cqwave("eval", run.path, receivers, "-o", "no.h5", *launch.set_options(DENSE))
    assert refused.status == 2 and "solver = compressed" in refused.errors[0]
    assert cqwave.run(DISK, {"output.density": True, **DENSE}, output=run.path,
                      options=["--resume"], check=False).status == 2


def test_a_compressed_checkpoint_is_finished_as_it_began(cqwave, tmp_path):
    """So few panels would otherwise be dense."""
    unfinished = THIRD / "unfinished.h5.checkpoint"
    shutil.copy(unfinished, tmp_path / "out.h5.checkpoint")
    deck, resume = THIRD / "disk.ini", {"output": "out.h5", "options": ["--resume"]}
    assert "solver = compressed" in cqwave.refuse(deck, DENSE, **resume)
    moved = {"probes.point": (0, 4)}  # which would get other accuracies
    run = cqwave.run(deck, moved, ranks=2, **resume)
    count = run.report["solves"]
    assert 0 < run.report["solves_resumed"] < count
    assert run.report["solver"] == "compressed" and run.report["exact_delays"]
    assert difference(run.scattered, exact.scattered(decks.changed(decks.read(deck), moved))) < 1e-3
    # They follow 18 words of the header, its indices and its stages.
    stored = np.fromfile(unfinished, count=count, offset=8 * (18 + 2 * count))
    assert np.array_equal(run["density/accuracies"], stored)


def test_stored_compressed_densities_give_new_probes(cqwave):
    """A piston sends the integral of its signal down a duct, whose far end absorbs it."""
    outcome = cqwave("eval", THIRD / "duct.h5", THIRD / "duct.ini", "-o", "new.h5",
                     "--set", "probes.point=0.2, 0.1, -0.2")
    assert outcome.status == 0, outcome.stderr
    new = launch.Result(cqwave.directory / "new.h5")
    assert np.abs(new.scattered[:, 0] - np.exp(-(new.time - 6.7) ** 2 / 2)).max() < 5e-3


def test_an_unknown_stored_solver_is_damage(cqwave, tmp_path):
    stored = shutil.copy(THIRD / "duct.h5", tmp_path)
    with h5py.File(stored, "r+") as file:
        file["run"].attrs["solver"] = "sparse"
    outcome = cqwave("eval", stored, THIRD / "duct.ini", "-o", "new.h5")
    assert outcome.status == 2 and "cannot read solver" in outcome.errors[0]
