"""tools/sweep itself: its cases, its exact fields and its rules."""
import json
from dataclasses import replace

import numpy as np
import pytest

from cases import in_units
from cqwave_tools import decks, exact, launch
from cqwave_tools.sweep import cases, command, problems, reference, runs, verdicts

GOOD = verdicts.Verdict(0, "", tolerance=1e-6, promised=True, level=10, accuracy=1e-12, seconds=1,
                        error=1e-6, estimate=2e-6)
WARNED = {"warnings": ["the result may be wrong"]}


@pytest.fixture(scope="module")
def drawn():
    return [cases.draw(number) for number in range(1000)]


@pytest.fixture(scope="module")
def general():
    return [cases.draw(cases.FIRST_GENERAL + number) for number in range(300)]


@pytest.fixture(scope="module")
def cornered():
    return [cases.draw(cases.FIRST_CORNER + number) for number in range(200)]


def cheapest(drawn, words):
    kept = (case for case in drawn if case.matches([words]))
    return min(kept, key=lambda case: problems.cost(case.problem))


def test_a_number_gives_one_deck(tmp_path):
    tool = launch.Launcher(tmp_path, launch.ROOT / "tools/sweep")
    assert tool("--deck", 7).stdout == command.deck_text(7) != command.deck_text(8)


@pytest.mark.parametrize("words, share", [
    ("2d", 0.7), ("interior", 0.25), ("spectral", 0.6), ("nosteps", 0.2), ("long", 0.15),
    ("far", 0.11), ("snapshots", 0.07), ("onwall", 0.055), ("galerkin", 0.115),
    ("galerkin !soft", 0), ("onwall soft", 0), ("interior plane", 0), ("interior far", 0),
])
def test_kinds_have_their_shares(drawn, words, share):
    assert sum(case.matches([words]) for case in drawn) == pytest.approx(1000 * share, rel=0.25)


@pytest.mark.parametrize("words, drawn_at_all", [
    ("galerkin hard", True), ("galerkin lined 3d", True), ("mfs bubble inside", True),
    ("piston interior", True), ("ground fluid", True), ("ground mfs", False),
    ("piston fluid", False), ("interior fluid", False),
])
def test_general_walls_come_in_their_combinations(general, words, drawn_at_all):
    assert any(case.matches([words]) for case in general) == drawn_at_all


@pytest.mark.parametrize("words, drawn_at_all", [
    ("sector mixed nearwall", True), ("sector onwall", True), ("slit hard", True),
    ("screen plane far", True), ("barrier ground", True), ("screen onwall", False),
    ("slit mixed", False), ("mfs", False),
])
def test_corners_come_in_their_combinations(cornered, words, drawn_at_all):
    assert any(case.matches([words]) for case in cornered) == drawn_at_all


def test_a_probe_at_a_tip_has_the_digits_that_the_tip_has(cornered):
    tips = 0
    for case in (case for case in cornered if case.matches(["!noprobes"])):
        other_end, tip = decks.points(case.deck["obstacle"]["line"])[0].reshape(2, 2)
        gaps = np.linalg.norm(case.deck["probes"]["point"] - tip, axis=1)
        assert not np.any((gaps > 0) & (gaps < 1e-9 * np.linalg.norm(other_end - tip)))
        tips += np.count_nonzero(gaps == 0)
    assert tips > 30


def test_every_word_can_be_asked_for(drawn, general, cornered):
    known = command.WORDS.replace(";", " ").replace(".", " ").split()
    every = drawn + general + cornered
    assert {word for case in every for word in case.description.split()} <= set(known)


@pytest.mark.parametrize("words", ["mfs fluid inside", "mfs piston lined", "ground lined"])
def test_general_walls_can_be_judged(general, words):
    case = cheapest(general, f"2d spectral !coarse !notolerance !nearwall !onwall {words}")
    verdict = runs.judge(case.number)
    assert not verdict.faults and verdict.error < verdict.tolerance * verdict.level


@pytest.mark.parametrize("words", ["sector mixed nearwall", "barrier", "screen far"])
def test_corners_can_be_judged(cornered, words):
    verdict = runs.judge(cheapest(cornered, f"spectral !coarse !notolerance {words}").number)
    assert not verdict.faults and verdict.error < verdict.tolerance * verdict.level


@pytest.mark.parametrize("words", ["plane remote", "nearwall", "interior", "far remote"])
def test_the_wall_is_quiet_at_first_and_every_receiver_hears_it(drawn, words):
    case = cheapest(drawn, f"{words} !onwall")
    fields = reference.Reference(case)
    assert abs(exact.incident(case.deck, case.first_hit, [0])) < 1e-12 * fields.wall_peak
    for field in fields.fields.values():
        assert np.abs(field).max(axis=0).min() > 1e-6 * np.abs(field).max()


@pytest.mark.parametrize("words", ["2d interior hard long", "3d onwall", "plane remote !noprobes"])
def test_exact_fields_keep_their_accuracy_in_other_units_and_on_another_line(drawn, words):
    case = cheapest(drawn, f"{words} !snapshots !far")
    fields, other = reference.Reference(case), in_units(case.deck, 3, 3)
    other["time"]["final"] *= 1.1
    factor = 3 if case.matches(["3d point"]) else 1
    again = factor * exact.scattered(other, times=fields.times)
    assert np.abs(again - fields.fields["probes/scattered"]).max() < fields.accuracy


def test_tolerance_is_raised_to_what_can_be_judged(drawn):
    fields = reference.Reference(cheapest(drawn, "!notolerance"))
    fields.wall_peak = 1e-9 * fields.largest
    assert 10 <= fields.trusted_deck()["time"]["tolerance"] * fields.level / fields.accuracy < 100


def test_level_beside_a_wall_is_that_at_the_receivers(drawn):
    case = cheapest(drawn, "onwall !nosteps !far !snapshots")
    fields = exact.scattered(case.deck), exact.incident(case.deck)
    assert reference.Reference(case).level == np.abs(fields).max()


def test_level_of_a_plane_wave_is_at_most_its_peak(drawn):
    case = cheapest(drawn, "plane")
    wave, times = case.deck["incident"], np.linspace(-3, 3, 1000)
    signal = np.sin(wave["omega"] * (wave["delay"] + wave["width"] * times)) * np.exp(-times**2)
    peak = wave["amplitude"] * np.abs(signal).max()
    assert reference.Reference(case).wall_peak == pytest.approx(peak, rel=0.02)


@pytest.mark.parametrize("changes, faults", [
    ({}, []),
    ({"error": 2e-5, "estimate": 1e-5}, ["silent-miss"]),
    ({"error": 2e-5, "estimate": 1e-5, **WARNED}, []),
    ({"error": 9e-6, "estimate": 1e-4, **WARNED}, ["false-warning"]),
    ({"estimate": 3e-7}, ["low-estimate"]),
    ({"error": 9e-13, "estimate": 0}, []),
    ({"promised": False, "error": 0.9, "estimate": 1}, []),
    ({"promised": False, "error": 1.1, "estimate": 0.3}, ["silent-miss", "low-estimate"]),
    ({"promised": False, "error": 0.11, "estimate": 1, **WARNED}, []),
    ({"promised": False, "error": 0.09, "estimate": 1, **WARNED}, ["false-warning"]),
    ({"seconds": 41}, ["slow"]),
    ({"status": None, "error": None, "estimate": None}, ["slow"]),
    ({"status": 2, "error": None, "estimate": None}, ["failed"]),
    ({"reference_level": 14}, []),
    ({"reference_level": 16}, ["wrong-level"]),
    ({"reference_level": 6}, ["wrong-level"]),
])
def test_faults(changes, faults):
    assert replace(GOOD, **changes).faults == faults


@pytest.mark.parametrize("changes, allowed", [
    (WARNED, 2), ({"seconds": 41}, 2), ({"status": 1}, 0), ({"estimate": 0}, 0),
    ({"error": 1, "estimate": 1}, 0),
])
def test_faults_allowed_in_a_hundred(changes, allowed):
    for count in allowed, allowed + 1:
        sweep = [replace(GOOD, **changes)] * count + [GOOD] * (100 - count)
        assert verdicts.passes(sweep) == (count == allowed)


def test_every_receiver_is_judged_and_logged(drawn, tmp_path, capsys):
    easy = "2d mfs spectral plane !nosteps !coarse"
    numbers = [cheapest(drawn, f"{easy} {word}").number for word in ("snapshots", "noprobes")]
    log = tmp_path / "log"
    command.main(["--only", decks.spell(numbers), "--log", str(log), "--verbose"])
    records = [json.loads(line) for line in log.read_text().splitlines()]
    judged = {name for record in records for name in record["errors"]}
    assert judged == {"probes", "farfield", "snapshots"}
    assert all(record["error"] < 1e-2 * record["level"] for record in records)
    assert "2 cases" in capsys.readouterr().out


def test_a_run_past_the_limit_is_slow():
    assert runs.judge(3, limit=1e-3).faults == ["slow"]


def test_settings_reach_the_runs_and_the_printed_deck(drawn, tmp_path, capsys):
    number = str(cheapest(drawn, "2d galerkin spectral plane !coarse").number)
    log = tmp_path / "log"
    command.main(["--only", number, "--set", "space.panels=23", "--log", str(log)])
    assert json.loads(log.read_text())["unknowns"] == 23
    command.main(["--deck", number, "--set", "space.panels=23"])
    assert "panels = 23" in capsys.readouterr().out


@pytest.mark.parametrize("words", ["--where 4d", "--where 2d 3d", "--only 1,x", "--jobs 0",
                                   "--set space.panels", "--set obstacle.radius=2",
                                   "--walls --corners"])
def test_bad_options_are_refused(words):
    with pytest.raises(SystemExit, match="2"):
        command.main(words.split())
