"""Nothing is lost: runs are killed, stopped and starved of disk, and then resumed."""
import random
import resource
import shutil
import signal
import time
from contextlib import contextmanager

import numpy as np
import pytest

import watch
from cases import case, difference
from cqwave_tools import launch
from sandbox import sandbox

DECK = case("disk", {"space.points": 600, "space.sources": 150, "time.steps": 80,
                     "time.scheme": "trapezoidal", "time.frequencies": "all"})
SOLVES = 41
# `frequencies = all` magnifies rounding, which differs between groups, by up to 1e8.
ROUNDING = 1e-7
# Receivers may change between a run and its resumption. These make the final write long.
LARGE_OUTPUT = {"probes.ring": (0, 0, 3, 4000)}
LAYOUTS = [(1, 1), (2, 1), (2, 2), (3, 1), (3, 2)]  # ranks, group size


@pytest.fixture(scope="module")
def whole(new_cqwave):
    """The run that nothing interrupts."""
    return new_cqwave().run(DECK)


@pytest.fixture
def result(tmp_path):
    return tmp_path / "result.h5"


def start(cqwave, result, *options, deck=DECK, ranks=1, group_size=1):
    return cqwave.start("run", cqwave.deck_file(deck), "-o", result, *options,
                        "--set", f"parallel.group_size={group_size}", ranks=ranks)


def saved(result, count):
    return lambda: len(watch.records(result)) >= count


@contextmanager
def frozen(process, moment, delay=0):
    """Gives the ranks, which stand still from when `moment()` holds until the block ends."""
    ranks = []
    try:
        watch.wait_for(lambda: moment() or process.poll() is not None)
        time.sleep(delay)
        ranks = watch.ranks_under(process.pid)
        watch.send(ranks, signal.SIGSTOP)
        watch.wait_for(lambda: all(watch.state(rank) in "TZ" for rank in ranks))
        yield ranks
    except BaseException:
        process.terminate()
        raise
    finally:
        watch.send(ranks, signal.SIGCONT)


def kill(process, moment, delay=0):
    with frozen(process, moment, delay) as ranks:
        watch.send(ranks, signal.SIGKILL)
    process.kill()
    launch.finish(process, 60)
    watch.wait_for(lambda: all(watch.state(rank) == "Z" for rank in ranks))


def resume(cqwave, result, deck=DECK, ranks=1, group_size=1, check=True):
    return cqwave.run(deck, {"parallel.group_size": group_size}, output=result, ranks=ranks,
                      options=["--resume"], check=check)


def assert_finished(run, whole):
    assert difference(run.scattered, whole.scattered) < ROUNDING
    assert list(run.path.parent.glob(run.path.name + ".*")) == []


def assert_resumes(cqwave, result, whole, **layout):
    """Every record is used, and the result is the uninterrupted one."""
    count = len(watch.records(result))
    assert 0 < count < SOLVES and not result.exists()
    run = resume(cqwave, result, **layout)
    assert run.report["solves_resumed"] == count
    assert_finished(run, whole)


@pytest.mark.parametrize("seed", range(3))
def test_kills_at_random_moments_lose_nothing(cqwave, result, whole, seed):
    draw = random.Random(seed)
    *killed, (ranks, group_size) = draw.sample(LAYOUTS, 3)
    for size, group in killed:
        count = len(watch.records(result)) + draw.randint(1, SOLVES // 4)
        process = start(cqwave, result, "--resume", ranks=size, group_size=group)
        kill(process, saved(result, count), delay=draw.uniform(0, 0.01))
        assert len(watch.records(result)) >= count and not result.exists()
    # The kill may have torn a record in each group.
    count = len(watch.records(result))
    run = resume(cqwave, result, ranks=ranks, group_size=group_size)
    assert count - 3 <= run.report["solves_resumed"] <= count
    assert_finished(run, whole)


@pytest.mark.parametrize("suffix", [".lock", ".checkpoint"])
def test_kill_before_the_first_solve(cqwave, result, whole, suffix):
    kill(start(cqwave, result), result.with_name(result.name + suffix).exists)
    assert_finished(resume(cqwave, result), whole)


@pytest.mark.parametrize("seed, ranks", [(0, 1), (1, 2)])
def test_kill_during_the_final_write_keeps_the_old_result(cqwave, result, whole, seed, ranks):
    draft = result.with_name(result.name + ".partial")
    size = random.Random(seed).randrange(1, 2_000_000)
    options = ["--force", "--resume", *launch.set_options(LARGE_OUTPUT)]
    for _ in range(10):  # on a busy machine the write can slip past
        result.write_text("an older result")
        process = start(cqwave, result, *options, ranks=ranks)
        kill(process, lambda: watch.size(draft) >= size and saved(result, SOLVES)())
        if draft.exists():
            break
    assert draft.exists() and result.read_text() == "an older result"
    run = cqwave.run(DECK, output=result, options=options, ranks=3 - ranks)
    assert run.report["solves_resumed"] == SOLVES
    assert difference(run.scattered[:, :8], whole.scattered) < ROUNDING
    assert not draft.exists() and not watch.checkpoint_of(result).exists()


@pytest.mark.sanitize
def test_torn_records_are_solved_again(cqwave, result, whole):
    kill(start(cqwave, result), saved(result, 8))
    offsets = watch.records(result)
    with open(watch.checkpoint_of(result), "r+b") as file:
        content = file.read()
        for offset, damage in [
            (offsets[0] + 1000, bytes([content[offsets[0] + 1000] ^ 1])),
            (offsets[1] + 512, bytes(watch.PAGE - 512)),
            (offsets[2], content[offsets[3]:offsets[3] + watch.PAGE]),  # another solve's
        ]:
            file.seek(offset)
            file.write(damage)
        file.truncate(offsets[-1] + 100)
    run = resume(cqwave, result, ranks=2)
    assert run.report["solves_resumed"] == len(offsets) - 4
    assert_finished(run, whole)


def test_torn_header_starts_afresh(cqwave, result, whole):
    kill(start(cqwave, result), saved(result, 2))
    with open(watch.checkpoint_of(result), "r+b") as file:
        file.seek(200)
        file.write(b"torn")
    run = resume(cqwave, result)
    assert run.report["solves_resumed"] == 0
    assert_finished(run, whole)


def assert_refused(cqwave, result, deck, cause, options=("--resume",)):
    before = watch.checkpoint_of(result).read_bytes()
    run = cqwave.run(deck, output=result, options=options, check=False)
    assert run.status == 2 and len(run.errors) == 1 and cause in run.errors[0], run.stderr
    assert watch.checkpoint_of(result).read_bytes() == before


def test_checkpoint_of_another_deck_is_refused(cqwave, result, whole):
    kill(start(cqwave, result), saved(result, 2))
    for section, key, value in [("incident", "omega", 5.000001), ("space", "sources", 151),
                                ("obstacle.disk", "radius", 1.01), ("time", "scheme", "bdf2")]:
        changed = {**DECK, section: {**DECK[section], key: value}}
        assert_refused(cqwave, result, changed, "another problem")
    assert_refused(cqwave, result, DECK, "--resume", options=())
    assert_finished(resume(cqwave, result), whole)


def tetrahedron(height):
    return f"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 {height}\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n"


def recording(delay):
    times = np.arange(0, 12, 0.05)
    return "".join(f"{t:.2f},{np.exp(-2 * (t - delay) ** 2):.15e}\n" for t in times)


@pytest.mark.parametrize("name, write, deck", [
    ("body.obj", tetrahedron, case("ball", {
        "obstacle.ball": None, "obstacle.body.shape": "mesh", "obstacle.body.file": "body.obj",
        "space": None, "space.panels": 64, "time.steps": 200, "time.frequencies": "all"})),
    ("signal.csv", recording, {
        **DECK, "incident": {"type": "plane", "direction": (0, 1), "signal_file": "signal.csv"}}),
], ids=["mesh", "signal"])
def test_checkpoint_of_another_file_is_refused(cqwave, result, name, write, deck):
    path = cqwave.directory / name
    path.write_text(write(5.1))
    kill(start(cqwave, result, deck=deck), saved(result, 2))
    path.write_text(write(5.2))
    assert_refused(cqwave, result, deck, "another problem")
    path.write_text(write(5.1))
    assert resume(cqwave, result, deck).report["solves_resumed"] > 0


def test_resume_leaves_a_finished_result_alone(cqwave, result, whole):
    shutil.copy(whole.path, result)
    before = result.stat().st_mtime_ns
    assert "already finished" in resume(cqwave, result, ranks=2).stdout
    other = resume(cqwave, result, case("disk"), check=False)
    assert other.status == 2 and "--force" in other.errors[0]
    assert result.stat().st_mtime_ns == before and result.read_bytes() == whole.path.read_bytes()


def test_resume_without_a_checkpoint_starts_afresh(cqwave, result, whole):
    run = resume(cqwave, result)
    assert (run.report["solves"], run.report["solves_resumed"]) == (SOLVES, 0)
    assert_finished(run, whole)


@pytest.mark.parametrize("number, ranks, group_size, receivers", [
    pytest.param(signal.SIGTERM, 1, 1, [0], marks=pytest.mark.sanitize),
    (signal.SIGUSR1, 2, 1, [0, 1]),
    (signal.SIGTERM, 3, 1, [2]),
    (signal.SIGUSR1, 2, 2, [1]),
])
def test_signal_stops_with_status_75(cqwave, result, whole, number, ranks, group_size, receivers):
    process = start(cqwave, result, ranks=ranks, group_size=group_size)
    with frozen(process, saved(result, 2)) as pids:
        watch.send([pids[rank] for rank in receivers], number)
    outcome = launch.finish(process, 120)
    assert outcome.status == 75 and outcome.stderr.count("--resume") == 1, outcome.stderr
    assert_resumes(cqwave, result, whole)


def test_two_runs_cannot_write_one_result(cqwave, result, whole):
    first = start(cqwave, result)
    with frozen(first, saved(result, 2)):
        assert_refused(cqwave, result, DECK, "another run", options=["--force"])
    assert launch.finish(first, 120).status == 0
    assert_finished(launch.Result(result), whole)


def test_write_that_fails_on_one_rank_ends_all(cqwave, result, whole):
    process = start(cqwave, result, ranks=2)
    with frozen(process, saved(result, 2)) as ranks:
        resource.prlimit(ranks[1], resource.RLIMIT_FSIZE, (watch.PAGE, watch.PAGE))
    outcome = launch.finish(process, 120)
    assert outcome.status == 1 and len(outcome.errors) == 1, outcome.stderr
    assert "checkpoint" in outcome.errors[0]
    assert_resumes(cqwave, result, whole)


def test_death_of_one_rank_ends_all(cqwave, result):
    process = start(cqwave, result, ranks=2, group_size=2)
    with frozen(process, saved(result, 2)) as ranks:
        watch.send(ranks[1:], signal.SIGKILL)
    assert launch.finish(process, 120).status not in (0, 2, 75)
    watch.wait_for(lambda: watch.state(ranks[0]) == "Z")
    assert not result.exists()


@pytest.mark.parametrize("pages", [12, SOLVES + 3], ids=["solving", "writing"])
def test_full_disk_keeps_what_was_saved(new_cqwave, cqwave, result, whole, pages):
    mount = f"mkdir /run/disk; mount -t tmpfs -o size={pages * watch.PAGE} tmpfs /run/disk"
    with sandbox(mount) as host:
        inside = new_cqwave()
        host.admit(inside)
        run = inside.run(DECK, output="/run/disk/result.h5", ranks=2, check=False)
        left = list(host.path("/run/disk").iterdir())
        assert [path.name for path in left] == ["result.h5.checkpoint"]
        shutil.copy(left[0], result.parent)
    assert run.status == 1 and len(run.errors) == 1, run.stderr
    assert "No space left" in run.errors[0]
    run = resume(cqwave, result)
    assert run.report["solves_resumed"] == min(pages - 1, SOLVES)
    assert_finished(run, whole)
