"""The scripts in jobs/, on a real SLURM, from folders with spaces in their names."""
import shutil
import signal

import pytest

import watch
from cases import case, difference, table
from cqwave_tools import decks, launch
from cqwave_tools.scaling import series
from slurm import one_node_slurm

SLOW = {"space.points": 1000, "space.sources": 250, "time.steps": 96, "time.frequencies": "all"}


@pytest.fixture(scope="module")
def slurm(tmp_path_factory, mpi_environment):
    with one_node_slurm(tmp_path_factory.mktemp("slurm"), mpi_environment) as cluster:
        yield cluster


class User:
    """Has cqwave installed, a deck, and site settings of their own."""

    def __init__(self, slurm, home, jobs="share/cqwave/jobs", program="bin/cqwave"):
        self.slurm, self.work = slurm, home / "my work"
        self.jobs = shutil.copytree(launch.ROOT / "jobs", home / "my tools" / jobs)
        link = home / "my tools" / program
        link.parent.mkdir()
        link.symlink_to(launch.build_directory() / "cqwave")
        self.work.mkdir()
        self.result = self.work / "my result.h5"
        self.site = home / "my site.sh"
        self.site.write_text("partition=waves\n")

    def submit(self, *words, by="submit", deck=None):
        (self.work / "my deck.ini").write_text(decks.text(case("disk", deck)))
        command = "sbatch" if by == "sbatch" else self.jobs / by
        return self.slurm(command, "--parsable", *words, directory=self.work,
                          CQWAVE_SITE=str(self.site))

    def start_reference(self, *options, deck=SLOW):
        return self.submit("-n2", self.jobs / "reference.sbatch", "my deck.ini", self.result.name,
                           *options, deck=deck)

    def log(self):
        return "".join(path.read_text() for path in self.work.glob("slurm-*.out"))

    def hold(self, records):
        """Freezes the ranks once they have saved so many solves."""
        def ranks_at_work():
            assert not self.result.exists(), self.log()
            ranks = self.slurm.ranks()
            return len(ranks) == 2 and len(watch.records(self.result)) >= records and ranks

        ranks = watch.wait_for(ranks_at_work, pause=0.01)
        watch.send(ranks, signal.SIGSTOP)
        return ranks

    def give_notice(self, job, ranks):
        """Sends what SLURM sends before the time limit, and lets the ranks go on."""
        self.slurm("scancel", "--batch", "--signal=USR1", job)
        watch.wait_for(lambda: all(watch.is_pending(rank, signal.SIGUSR1) for rank in ranks))
        watch.send(ranks, signal.SIGCONT)

    def assert_ended_without_requeue(self, job, state):
        assert self.slurm.wait(job) == {state}, self.log()
        assert self.slurm.show(job, "RestartCnt") == ["0"]
        assert not self.result.exists()


@pytest.fixture
def user(slurm, tmp_path):
    yield User(slurm, tmp_path)
    slurm("scancel", "--user=root")


def test_plain_sbatch_runs_from_a_checkout(slurm, tmp_path):
    user = User(slurm, tmp_path, jobs="jobs", program="build/cqwave")
    job = user.submit("-n2", "../my tools/jobs/run.sbatch", "my deck.ini", user.result.name,
                      "--set", "time.scheme = spectral", by="sbatch")
    assert slurm.wait(job) == {"COMPLETED"}, user.log()
    result = launch.Result(user.result)
    assert result.report["ranks"] == 2
    assert difference(result.scattered, table("disk")) < 1e-7


def test_convergence_array_doubles_its_sizes(slurm, user):
    job = user.submit("--array=0-2", user.jobs / "convergence.sbatch", "my deck.ini", "my study",
                      "time.steps=128", "space.points=200", "--set", "space.sources=100")
    assert slurm.wait(job) == {"COMPLETED"}, user.log()
    assert set(slurm.show(job, "Partition")) == {"waves"}
    reports = [launch.Result(user.work / f"my study/level-{i}.h5").report for i in range(3)]
    sizes = [(report["steps"], report["rows"], report["unknowns"]) for report in reports]
    assert sizes == [(128, 200, 100), (256, 400, 100), (512, 800, 100)]


def test_scaling_series_is_collected(slurm, user):
    with open(user.site, "a") as site:
        site.write("launcher=(mpirun --bind-to none)\n")
    for job in user.submit("1,2", "my deck.ini", "my series", by="scaling").split():
        assert slurm.wait(job) == {"COMPLETED"}, user.log()
    assert [timing.ranks for timing in series.collect([user.work / "my series"])] == [1, 2]


def test_cancelled_reference_is_not_requeued(slurm, user):
    job = user.start_reference()
    user.hold(records=2)
    slurm("scancel", job)  # which also sends SIGCONT
    user.assert_ended_without_requeue(job, "CANCELLED")
    assert len(watch.records(user.result)) >= 2


def test_reference_that_saves_nothing_is_not_requeued(slurm, user):
    marching = {"time.algorithm": "marching", "time.modified": False, "time.steps": 1024,
                "space.points": 120, "space.sources": 60}
    job = user.start_reference(deck=marching)
    watch.wait_for(lambda: "solves" in user.log())
    user.give_notice(job, user.hold(records=0))
    user.assert_ended_without_requeue(job, "FAILED")
    assert "nothing new was saved" in user.log()


def test_reference_stops_requeues_and_resumes(slurm, user, cqwave):
    job = user.start_reference("--force")
    user.give_notice(job, user.hold(records=2))
    expected = cqwave.run(case("disk", SLOW))
    assert slurm.wait(job) == {"COMPLETED"}, user.log()
    assert slurm.show(job, "RestartCnt") == ["1"]
    result = launch.Result(user.result)
    assert 2 <= result.report["solves_resumed"] < result.report["solves"]
    assert difference(result.scattered, expected.scattered) < 1e-7
