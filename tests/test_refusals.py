"""Bad input ends with status 2 and its place, and a run that fails harms no file."""
import re

import pytest

from cases import case, point_source, small_ball, small_disk
from cqwave_tools import decks

TEXT = decks.text(small_disk())


def second_disk(center, radius):
    return {f"obstacle.other.{key}": value
            for key, value in {"shape": "circle", "center": center, "radius": radius}.items()}


@pytest.mark.parametrize("good, bad, words", [
    ("steps = 256", "stesp = 256", ["stesp", "steps"]),
    ("steps = 256", "steps = 256\nsteps = 128", ["steps"]),
    ("steps = 256", "steps = 256 or so", ["steps"]),
    ("steps = 256", "steps = 100000000000000", ["steps"]),
    ("omega = 5", "omega = nan", ["omega"]),
    ("scheme = bdf2", "scheme = bfd2", ["scheme", "bdf2"]),
    ("sources = 48", "sources = 97", ["sources", "points"]),
    ("source_radius = 0.6", "source_radius = 1.2", ["source_radius"]),
    ("point = 0.0, 2.0", "point = 0.0, 0.5", ["point", "inside"]),
])
def test_the_message_has_the_file_line_and_key(cqwave, good, bad, words):
    path = cqwave.deck_file(TEXT.replace(good, bad))
    line = (TEXT.partition(good)[0] + bad).count("\n") + 1
    message = cqwave.refuse(path)
    assert re.search(rf"{re.escape(path.name)}\D+{line}\b", message), message
    assert all(word in message for word in words), message


@pytest.mark.parametrize("deck, word", [
    (small_disk(second_disk((1.2, 0.5), 0.5)), "other"),
    (small_disk(second_disk((0.1, 0), 0.2)), "other"),
    (case("interior", {"space.source_radius": 0.9}), "source_radius"),
    (case("interior", {"probes.point": (1.5, 0)}), "point"),
    (case("ellipses", {"space.source_radius": 0.05}), "source_radius"),
    (small_ball({"space.source_radius": 1.5}), "source_radius"),
    (small_ball({"probes.point": (0.1, 0.2, 0.3)}), "point"),
    (small_disk({"space.points": 900000, "space.sources": 800000}), "memory"),
    (small_disk(point_source((0, 1))), "boundary"),
    (small_disk(point_source((2, 0))), "source"),
    (small_disk({"problem.boundary": "impedance", "problem.impedance": 0}), "impedance"),
    (small_disk({"problem.boundary": "impedance"}), "impedance"),
], ids=[
    "overlap", "nested", "sources in the room", "probe out of the room", "sources past the foci",
    "sources out of a ball", "probe in a ball", "memory", "source on the boundary",
    "probe on a source", "zero impedance", "no impedance",
])
def test_impossible_problems(cqwave, deck, word):
    assert word in cqwave.refuse(deck)


@pytest.mark.sanitize
def test_many_ranks_give_one_message(cqwave):
    assert "sources" in cqwave.refuse(small_disk({"space.sources": 500}), ranks=3)


def test_a_failure_on_one_rank_ends_all(cqwave):
    words = ["run", cqwave.deck_file(TEXT), "-o", "out.h5"]
    odd_one = [":", "-n", "1", "env", "CQWAVE_ISA=abacus", cqwave.program, *words]
    outcome = cqwave(*words, *odd_one, ranks=2)
    assert outcome.status == 2
    assert len(outcome.errors) == 1 and "abacus" in outcome.errors[0]
    assert not list(cqwave.directory.glob("out.*"))


@pytest.mark.parametrize("output", ["missing/out.h5", "file/out.h5", "folder"])
def test_an_unwritable_output_is_found_before_the_solve(cqwave, output):
    (cqwave.directory / "file").touch()
    (cqwave.directory / "folder").mkdir()
    hours = {"space.points": 6000, "space.sources": 3000, "time.frequencies": "all"}
    cqwave.timeout = 60
    assert output in cqwave.refuse(case("disk", hours), output=output, options=["--force"])


def test_only_force_replaces_a_result(cqwave):
    first = cqwave.run(TEXT)
    before = first.path.read_bytes()
    assert "--force" in cqwave.refuse(TEXT, {"time.steps": 100}, output=first.path)
    assert first.path.read_bytes() == before
    second = cqwave.run(TEXT, {"time.steps": 99}, output=first.path, options=["--force"])
    assert len(second.time) == 100


@pytest.mark.parametrize("settings, obstruction", [
    ({"space.sources": 500}, "unrelated"), ({}, "old.h5.checkpoint"), ({}, "old.h5.partial"),
], ids=["bad input", "cannot save", "cannot write"])
def test_a_failed_run_leaves_the_old_file(cqwave, settings, obstruction):
    (cqwave.directory / obstruction / "full").mkdir(parents=True)
    old = cqwave.directory / "old.h5"
    old.write_text("precious")
    run = cqwave.run(TEXT, settings, output=old, options=["--force"], ranks=2, check=False)
    assert run.status in (1, 2) and len(run.errors) == 1
    assert old.read_text() == "precious"
