"""The `cqwave` fixture: the built program, at work in the test's own tmp_path.

    run = cqwave.run(case("disk"), {"time.steps": 64}, ranks=2)    # a path, text or a dictionary
    run.scattered, run["probes/points"], run.report["solves"], run.warnings, run.path
    message = cqwave.refuse(deck, settings)                        # bad input
    outcome = cqwave("compare", first, second)                     # .status, .stdout, .stderr
    process = cqwave.start("run", deck, ranks=2); launch.finish(process, timeout)

CQWAVE_BUILD names the build directory; the default is build/.
"""
import pytest

from cqwave_tools import launch
from declarations import output


class Program(launch.Launcher):
    def refuse(self, deck, settings=None, **options):
        """The one message of a run that must end with status 2 and write nothing."""
        deck = self.deck_file(deck)
        before = set(self.directory.rglob("*"))
        run = self.run(deck, settings, check=False, **options)
        assert run.status == 2, run.stderr
        assert len(run.errors) == 1, run.stderr
        assert set(self.directory.rglob("*")) == before
        return run.errors[0]


@pytest.fixture(scope="session")
def mpi_environment(tmp_path_factory):
    """Settings with which Open MPI starts quickly on one host, beside other jobs."""
    return {
        **launch.MPI_AS_ROOT,
        # Jobs that start together race to make and remove a common session directory.
        "OMPI_MCA_orte_tmpdir_base": str(tmp_path_factory.mktemp("mpi")),
        "OMPI_MCA_ess_singleton_isolated": "1",
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
        "OMPI_MCA_mpi_yield_when_idle": "1",
        # Each process would load these plug-ins, and those that look for devices, to no purpose.
        "OMPI_MCA_coll": "^adapt,han,monitoring,sm,sync",
        "OMPI_MCA_osc": "^monitoring,pt2pt,rdma,ucx",
        "OMPI_MCA_io": "ompio",
        "PMIX_MCA_gds": "hash",
        "HWLOC_PLUGINS_PATH": str(tmp_path_factory.mktemp("no-plug-ins")),
    }


@pytest.fixture(scope="session")
def new_cqwave(tmp_path_factory, mpi_environment):
    """Makes a program in a directory of its own, for fixtures that outlive a test."""

    def make(directory=None):
        directory = directory or tmp_path_factory.mktemp("runs")
        return Program(directory, environment=dict(mpi_environment), timeout=300)

    return make


@pytest.fixture(scope="session")
def callback_client(tmp_path_factory):
    """clients/resume.c, which gives the library boundary data of its own."""
    path, build = tmp_path_factory.mktemp("client") / "resume", launch.build_directory()
    output("mpicc", "-I", launch.ROOT / "include", launch.ROOT / "tests/clients/resume.c",
           "-o", path, build / "libcqwave.so.1", f"-Wl,-rpath,{build}", "-lm")
    return path


@pytest.fixture
def cqwave(new_cqwave, tmp_path):
    return new_cqwave(tmp_path)
