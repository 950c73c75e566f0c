"""How the work is shared out never changes the answer."""
import pytest

from cases import case, difference, sizes, small_ball, spectral

PLANE = case("ellipses", {**sizes(141, 67, 0.8), "time.steps": 128, "farfield.count": 3})


@pytest.fixture(scope="module")
def alone(new_cqwave):
    return new_cqwave().run(PLANE)


@pytest.mark.parametrize("ranks, group_size, transform_ranks", [
    (2, 1, 1), pytest.param(2, 2, 2, marks=pytest.mark.sanitize), (3, 1, 2), (3, 3, 1),
    (4, 1, 4), (4, 2, 3), (4, 4, 1),
])
def test_ranks_and_groups(cqwave, alone, ranks, group_size, transform_ranks):
    settings = {"parallel.group_size": group_size, "parallel.transform_ranks": transform_ranks}
    run = cqwave.run(PLANE, settings, ranks=ranks)
    report = run.report
    assert (report["ranks"], report["group_size"]) == (ranks, group_size)
    assert report["solves"] == alone.report["solves"]
    assert report["error_estimate"] == pytest.approx(alone.report["error_estimate"], rel=1e-4)
    assert difference(run.scattered, alone.scattered) < 1e-10
    assert difference(run.incident, alone.incident) < 1e-14
    assert run.warnings == alone.warnings


@pytest.mark.parametrize("steps, ranks", [(1, 4), (2, 3), (3, 4), (31, 2), (32, 3)])
def test_more_ranks_than_frequencies_or_probes(cqwave, steps, ranks):
    deck = case("disk", {
        **sizes(40, 20, 0.7), "probes.point": (0, 1.2), "time.frequencies": "all",
        "time.modified": False, "time.steps": steps, "time.final": 5,
    })
    run = cqwave.run(deck, {"parallel.group_size": 1}, ranks=ranks)
    assert run.scattered.shape == (steps + 1, 1)
    assert difference(run.scattered, cqwave.run(deck).scattered) < 1e-6


def test_a_group_with_more_ranks_than_matrix_blocks(cqwave):
    deck = case("disk", {**sizes(12, 6, 0.5), "time.steps": 64, "time.modified": False})
    run = cqwave.run(deck, {"parallel.group_size": 4}, ranks=4)
    assert difference(run.scattered, cqwave.run(deck).scattered) < 1e-9


@pytest.mark.parametrize("deck", [
    pytest.param(small_ball({"time.tolerance": 1e-5, "time.steps": 64}), id="ball"),
    pytest.param(case("disk-auto", spectral(1e-6)), id="chosen sizes"),
    pytest.param(case("disk", {**sizes(96, 48, 0.8), "time.scheme": "radau3"}), id="radau3"),
    pytest.param(case("semicircles", {"space.panels": 70, "time.steps": 128}), id="galerkin"),
])
def test_other_problems_in_a_group(cqwave, deck):
    run = cqwave.run(deck, {"parallel.group_size": 2}, ranks=2)
    assert difference(run.scattered, cqwave.run(deck).scattered) < 1e-9


def test_instruction_sets_agree(cqwave, alone):
    run = cqwave.run(PLANE, env={"CQWAVE_ISA": "portable"})
    assert difference(run.scattered, alone.scattered) < 1e-10


@pytest.mark.parametrize("ranks, group_size", [(5, 1), (6, 2)])
def test_groups_that_merge_for_a_short_last_round(cqwave, ranks, group_size):
    """Seven solves, each large enough to be worth sharing."""
    deck = case("disk", {
        **sizes(1600, 800, 0.98), "time.frequencies": "all", "time.modified": False,
        "time.steps": 12, "time.final": 6,
    })
    run = cqwave.run(deck, {"parallel.group_size": group_size}, ranks=ranks)
    assert run.report["solves"] == 7
    assert difference(run.scattered, cqwave.run(deck).scattered) < 1e-6
