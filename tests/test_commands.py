"""The command line: arguments, messages, statuses, and what compare, export and check print."""
import json
import os
import pty
import shlex
import signal
import subprocess
import wave

import numpy as np
import pytest

from cases import DATA, case, difference, table
from cqwave_tools import decks, launch

SMALL = case("disk", {"incident.omega": 1, "space.points": 48, "space.sources": 24,
                      "space.source_radius": 0.6, "time.steps": 256})


@pytest.fixture(scope="module")
def run(new_cqwave):
    return new_cqwave().run(SMALL, {"farfield.count": 3}, ranks=2)


def start(cqwave, *words, ranks=1, **streams):
    environment = {**os.environ, **cqwave.environment, "TERM": "xterm"}
    return subprocess.Popen(cqwave.command(*words, ranks=ranks), cwd=cqwave.directory, text=True,
                            env=environment, stdin=subprocess.DEVNULL, **streams)


@pytest.mark.parametrize("command", ["run", "check", "compare", "export", "eval"])
def test_help(cqwave, command):
    outcome = cqwave(command, "--help")
    assert outcome.status == 0 and outcome.stdout.startswith(f"Usage: cqwave {command} ")
    assert f"  {command} " in cqwave("--help").stdout


def test_the_version_is_printed_once_and_stored(cqwave, run):
    assert cqwave("--version", ranks=3).stdout == f"cqwave {run.attributes()['program_version']}\n"


@pytest.mark.sanitize
@pytest.mark.parametrize("words, cause", [
    ("", "no command"),
    ("solve a.ini", '"solve" is not a command'),
    ("run", "needs DECK"),
    ("run a.ini b.ini", '"b.ini" is one argument too many'),
    ("run a.ini --json", "no option --json"),
    ("run a.ini -o --force", "-o needs a value"),
    ("run a.ini --force=no", "takes no value"),
    ("run a.ini", "a.ini"),
    ("check a.ini --ranks 0", "--ranks must be"),
    ("check a.ini --ranks=2x", "--ranks must be"),
    ("check a.ini --mem-per-rank 4000", "such as 500M"),
    ("compare a.h5", "second file"),
    ("export a.h5", "a.h5"),
    ("export a.h5 --field pressure", "scattered, incident"),
    ("export a.h5 --rate 8000", "--wav"),
    ("eval a.h5 a.ini", "-o NEW.h5"),
])
def test_bad_arguments(cqwave, words, cause):
    outcome = cqwave(*words.split())
    assert (outcome.status, outcome.stdout) == (2, "")
    assert len(outcome.stderr.splitlines()) == 1 and cause in outcome.errors[0]


def test_a_failure_under_mpirun_is_said_once(cqwave):
    outcome = cqwave("run", "missing.ini", ranks=3)
    assert outcome.status == 2 and len(outcome.errors) == 1


def test_a_run_reports_once(run):
    assert run.stderr.count("points = 48, sources = 24") == 1
    assert 1 <= run.stderr.count("remaining") <= 5 and "\r" not in run.stderr
    assert run.stdout.count(f"{run.report['error_estimate']:.1e}") == 1
    for name in run.report:
        if name.startswith("seconds_") and name != "seconds_total":
            assert f"  {name.removeprefix('seconds_')} " in run.stdout


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_terminal_gets_a_bar(cqwave, ranks):
    screen, terminal = pty.openpty()
    process = start(cqwave, "run", cqwave.deck_file(SMALL), ranks=ranks, stderr=terminal,
                    stdout=subprocess.DEVNULL)
    assert process.wait(60) == 0
    shown = os.read(screen, 65536).decode()
    os.close(screen)
    os.close(terminal)
    assert f"\r[{'#' * 30}] 100%" in shown


def test_quiet_keeps_only_warnings_and_the_result_is_named_after_the_deck(cqwave, tmp_path):
    deck = tmp_path / "decks/my.disk.ini"
    deck.parent.mkdir()
    deck.write_text(decks.text(SMALL))
    outcome = cqwave("run", "--quiet", deck)
    assert (outcome.status, outcome.stdout, outcome.stderr) == (0, "", "")
    outcome = cqwave("run", deck, "-q", "--force", "--set=incident.omega=9")
    assert outcome.warnings and len(outcome.stderr.splitlines()) == len(outcome.warnings)
    stored = launch.Result(tmp_path / "my.disk.h5").report["warnings"]
    assert stored.splitlines() == outcome.warnings


def test_inputs_are_never_replaced(cqwave, run, tmp_path):
    deck = cqwave.deck_file(SMALL)
    (tmp_path / "link").symlink_to(deck)
    for words in (["run", deck, "-o", "link"], ["eval", run.path, deck, "-o", run.path],
                  ["export", run.path, "--wav", run.path]):
        outcome = cqwave(*words, "--force")
        assert outcome.status == 2 and "would replace the input" in outcome.errors[0]


@pytest.mark.parametrize("stop, ranks", [(signal.SIGTERM, 1), (signal.SIGUSR1, 2)])
def test_a_signal_stops_a_run_and_says_how_to_resume(cqwave, stop, ranks):
    slow = case("disk", {"time.steps": 16384, "time.frequencies": "all"})
    process = cqwave.start("run", cqwave.deck_file(slow), ranks=ranks)
    process.stderr.readline()
    process.send_signal(stop)
    outcome = launch.finish(process, 60)
    assert outcome.status == 75 and outcome.stderr.count("--resume") == 1


@pytest.mark.parametrize("command", ["--version", "export"])
def test_an_unwritable_standard_output_is_a_failure(cqwave, run, command):
    with open("/dev/full", "w") as full:
        outcome = launch.finish(
            start(cqwave, command, run.path, stdout=full, stderr=subprocess.PIPE), 60)
    assert outcome.status == 1 and len(outcome.errors) == 1


@pytest.mark.sanitize
def test_compare(cqwave, run, tmp_path):
    reference = DATA / "disk-omega1.csv"
    expected = difference(run.scattered, table("disk-omega1"))
    assert float(cqwave("compare", run.path, reference, ranks=2).stdout) == pytest.approx(expected)
    assert float(cqwave("compare", run.path, run.path).stdout) == 0

    rounded = np.column_stack([run.time.round(3), run.total + 0.5])
    np.savetxt(tmp_path / "rounded.txt", rounded[::2])
    outcome = cqwave("compare", "rounded.txt", run.path, "--field", "total")
    assert float(outcome.stdout) == pytest.approx(0.5)


@pytest.mark.sanitize
@pytest.mark.parametrize("text, cause", [
    ("0,1\n10,1\n", "8 probes and the second 1"),
    ("0" + ",0" * 8 + "\n0.01" + ",0" * 8, "no time in common"),
    ("0,1\n2,1\n1,1\n", "other.csv:3"),
    ("0\n1\n", "a value for each probe"),
])
def test_compare_refuses(cqwave, run, tmp_path, text, cause):
    (tmp_path / "other.csv").write_text(text)
    outcome = cqwave("compare", run.path, "other.csv")
    assert outcome.status == 2 and cause in outcome.errors[0]


@pytest.mark.sanitize
@pytest.mark.parametrize("options, name", [
    ([], "probes/scattered"),
    (["--field", "incident"], "probes/incident"),
    (["--field", "farfield"], "farfield/pattern"),
])
def test_export_keeps_every_digit(cqwave, run, options, name):
    header, *rows = cqwave("export", run.path, *options).stdout.splitlines()
    assert header.split(",") == ["t", *(f"probe{i}" for i in range(run[name].shape[1]))]
    assert np.array_equal(np.loadtxt(rows, delimiter=","), np.column_stack([run.time, run[name]]))


@pytest.mark.sanitize
def test_export_as_sound(cqwave, run, tmp_path):
    words = ["export", run.path, "--wav", "a.wav", "--field", "incident", "--probe", 2]
    assert cqwave(*words, "--rate", 1000).status == 0
    assert "--force" in cqwave(*words).errors[0]
    with wave.open(str(tmp_path / "a.wav")) as sound:
        assert sound.getparams()[:4] == (1, 3, 1000, 10001)
        frames = np.frombuffer(sound.readframes(10001), np.uint8).reshape(-1, 3)
    samples = np.pad(frames, [(0, 0), (1, 0)]).view("<i4")[:, 0] / 2**31
    delay = np.arange(10001) / 1000 + 2  # the probe is at (0, 2), and the wave goes down
    expected = -np.sin(delay) * np.exp(-(((delay - 4) / 0.7) ** 2))
    assert np.abs(samples - 0.9 * expected / np.abs(expected).max()).max() < 1e-4
    assert cqwave(*words, "--force", "--rate", 0).status == 0


@pytest.mark.sanitize
def test_check_plans_the_run_and_keeps_the_name_as_text(cqwave, run, tmp_path):
    name = "Zoë's \"$(disk)\" \\ #1"
    deck = tmp_path / f"{name}\nrm.ini"
    deck.write_text(decks.text(SMALL))
    words = ["check", deck, "--ranks", 2, "--mem-per-rank", "1.5G", "--set", "farfield.count=3"]
    plan = json.loads(cqwave(*words, "--json").stdout)
    for key in ("method", "rows", "unknowns", "steps", "solves", "ranks", "groups", "group_size"):
        assert plan[key] == run.report[key]
    assert sum(plan["seconds"].values()) <= plan["predicted_seconds"] * (1 + 1e-9)

    asked = dict(option.split("=", 1) for _, option in map(shlex.split, plan["sbatch"]))
    assert asked["--job-name"] == f"{name} rm" and asked["--ntasks"] == "2"
    assert int(asked["--mem-per-cpu"].removesuffix("M")) * 2**20 > plan["memory_per_rank_bytes"]
    limit = np.dot([3600, 60, 1], [int(part) for part in asked["--time"].split(":")])
    assert limit - int(asked["--signal"].removeprefix("USR1@")) > plan["predicted_seconds"] + 60

    text = cqwave(*words, ranks=2).stdout
    assert text.count(plan["sbatch"][0]) == 1 and "prediction" in text
    assert list(tmp_path.iterdir()) == [deck]
