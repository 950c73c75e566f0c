"""`cqwave check` against real runs, and at sizes that no test could run."""
import json
import shlex

import pytest

from cases import case

COMPLEX_BYTES = 16
FEW_SOLVES = {"time.steps": 4, "time.frequencies": "all"}  # k = 0, 1, 2


def check(cqwave, deck, *options):
    outcome = cqwave("check", cqwave.deck_file(deck), "--json", *options)
    assert outcome.status == 0, outcome.stderr
    return json.loads(outcome.stdout)


def assert_same_plan(plan, run):
    for key in ("method", "rows", "unknowns", "steps", "solves", "ranks", "groups", "group_size"):
        assert plan[key] == run.report[key], key


@pytest.mark.parametrize("deck, ranks", [
    pytest.param(case("disk", {"output.density": True}), 2, marks=pytest.mark.sanitize),
    (case("disk", {"space": None, "time.scheme": "spectral", "time.steps": 4096}), 1),
    (case("disk", {"time.scheme": "radau2", "time.steps": 8, "parallel.group_size": 2,
                   "snapshots.box": (-3, 3, -3, 3), "snapshots.times": (4, 5)}), 3),
], ids=["given", "chosen", "grouped"])
def test_plan_and_output_size_are_the_runs(cqwave, deck, ranks):
    plan = check(cqwave, deck, "--ranks", ranks)
    assert [path.suffix for path in cqwave.directory.iterdir()] == [".ini"]
    run = cqwave.run(deck, ranks=ranks)
    assert_same_plan(plan, run)
    assert plan["output_bytes"] == pytest.approx(run.path.stat().st_size, rel=0.2)
    assert plan["predicted_seconds"] == pytest.approx(sum(plan["seconds"].values()))


@pytest.mark.parametrize("settings, ranks", [
    ({}, 1),
    ({"space.points": 12000, "space.sources": 400, **FEW_SOLVES}, 1),
    ({"space.points": 12000, "space.sources": 400, "parallel.group_size": 2, **FEW_SOLVES}, 2),
    ({"time.steps": 200_000, "probes.ring": (0, 0, 3, 24)}, 1),
], ids=["small", "matrix", "shared matrix", "signals"])
def test_memory_is_within_a_fifth_of_the_peak(cqwave, settings, ranks):
    deck = case("disk", settings)
    predicted = check(cqwave, deck, "--ranks", ranks)["memory_per_rank_bytes"]
    program, peaks = cqwave.program, cqwave.directory / "peaks"
    cqwave.program = "time"  # GNU time, which asks the kernel
    outcome = cqwave("-a", "-o", peaks, "-f", "%M", program, "run", cqwave.deck_file(deck),
                     ranks=ranks)
    assert outcome.status == 0, outcome.stderr
    assert predicted == pytest.approx(1024 * max(map(int, peaks.read_text().split())), rel=0.2)


def test_ranks_that_outnumber_the_solves_form_groups(cqwave):
    deck = case("disk", {"time.steps": 2, "time.frequencies": "all"})
    plan = check(cqwave, deck, "--ranks", 4)
    assert (plan["solves"], plan["groups"], plan["group_size"]) == (2, 2, 2)
    assert_same_plan(plan, cqwave.run(deck, ranks=4))


def test_groups_grow_until_the_matrix_fits(cqwave):
    deck = case("disk", {"space.points": 20000, "space.sources": 400, **FEW_SOLVES})
    assert check(cqwave, deck, "--ranks", 2, "--mem-per-rank", "1G")["group_size"] == 1
    # The matrix alone takes 122 MiB.
    plan = check(cqwave, deck, "--ranks", 2, "--mem-per-rank", "150M")
    assert plan["group_size"] == 2 and plan["memory_per_rank_bytes"] < 150 * 2**20
    assert_same_plan(plan, cqwave.run(deck, ranks=2, env={"SLURM_MEM_PER_NODE": "300"}))
    tight = check(cqwave, deck, "--ranks", 2, "--mem-per-rank", "50M")
    assert any("memory" in warning for warning in tight["warnings"])


def test_products_pass_32_bits(cqwave):
    rows, unknowns, steps, probes, ranks = 120_000, 60_000, 100_000, 50_000, 4096
    deck = case("disk", {"space.points": rows, "space.sources": unknowns, "time.steps": steps,
                         "time.frequencies": "all", "probes": None,
                         "probes.ring": (0, 0, 3, probes)})
    plan = check(cqwave, deck, "--ranks", ranks, "--mem-per-rank", "4G")
    assert plan["solves"] == steps // 2 + 1
    share = COMPLEX_BYTES * rows * unknowns / (ranks // plan["groups"])
    assert share < plan["memory_per_rank_bytes"] < 4 * 2**30
    assert plan["output_bytes"] == pytest.approx(3 * 8 * steps * probes, rel=0.01)
    assert plan["checkpoint_bytes"] == pytest.approx(COMPLEX_BYTES * unknowns * plan["solves"],
                                                     rel=0.01)


def test_sbatch_lines_cover_the_forecast(cqwave):
    deck = cqwave.directory / "it's $(a deck).ini"
    cqwave.deck_file(case("disk")).rename(deck)
    plan = check(cqwave, deck, "--ranks", 7)
    options = dict(shlex.split(line[1:])[1].split("=", 1) for line in plan["sbatch"])
    assert (options["--job-name"], options["--ntasks"]) == (deck.stem, "7")
    assert int(options["--mem-per-cpu"].rstrip("M")) * 2**20 > plan["memory_per_rank_bytes"]
    hours, minutes, _ = map(int, options["--time"].split(":"))
    notice = int(options["--signal"].partition("@")[2])
    assert 3600 * hours + 60 * minutes - notice > plan["predicted_seconds"]
