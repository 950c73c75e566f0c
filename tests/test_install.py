"""The installed tree and the Debian package, used from outside the checkout."""
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from cqwave_tools import decks, exact, launch

CLIENTS = Path(__file__).resolve().parent / "clients"


def shell(*words, cwd=None, **variables):
    done = subprocess.run(
        list(map(str, words)), cwd=cwd, env={**os.environ, **variables}, capture_output=True,
        text=True, stdin=subprocess.DEVNULL, timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed in one place, and then moved to another."""
    folder = tmp_path_factory.mktemp("installed")
    shell("cmake", "--install", launch.build_directory(), "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def build_with_cmake(prefix, folder, language, source):
    shell("cmake", "-S", CLIENTS, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}",
          f"-DLANGUAGE={language}", f"-DSOURCE={source}")
    assert shell("cmake", "--build", folder).stderr == ""
    return folder / "client"


def build_with_pkg_config(prefix, folder, compiler, source):
    found = str(next(prefix.rglob("cqwave.pc")).parent)
    flags = shell("pkg-config", "--cflags", "--libs", "cqwave", PKG_CONFIG_PATH=found).stdout
    shell(compiler, source, "-o", folder / "client", *flags.split())
    return folder / "client"


def assert_usable(prefix, cqwave):
    cqwave.program = prefix / "bin/cqwave"
    library = re.search(r"libcqwave\S* => (\S+)", shell("ldd", cqwave.program).stdout)[1]
    assert prefix in Path(library).resolve().parents
    deck = prefix / "share/cqwave/inputs/disk-small.ini"
    run = cqwave.run(deck, {"time.steps": 128, "snapshots.resolution": 16}, ranks=2)
    assert np.abs(run.scattered - exact.scattered(decks.read(deck), times=run.time)).max() < 0.05
    shell(prefix / "bin/cqwave-plot", run.path, "-o", "picture.png", cwd=cqwave.directory)
    assert (cqwave.directory / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_the_installed_programs_run(prefix, cqwave):
    assert_usable(prefix, cqwave)


def test_the_package_holds_working_programs_and_names_what_they_need(cqwave, tmp_path):
    shell("cpack", "--config", launch.build_directory() / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("cqwave_*.deb")
    depends = shell("dpkg-deb", "--field", package, "Depends").stdout
    for name in ("libhdf5-openmpi", "libfftw3-mpi", "libscalapack", "openmpi-bin", "python3-h5py"):
        assert name in depends
    shell("dpkg-deb", "--extract", package, tmp_path / "root")
    assert_usable(tmp_path / "root/usr", cqwave)


def test_the_man_page_covers_every_option(prefix, cqwave):
    page = shell("man", "--warnings", "-l", prefix / "share/man/man1/cqwave.1", LC_ALL="C")
    assert page.stderr == ""
    for command in ("run", "check", "compare", "export", "eval"):
        for option in re.findall(r"--[a-z-]+", cqwave(command, "--help").stdout):
            assert option in page.stdout


def test_the_manual_s_links_hold(prefix):
    for page in (prefix / "share/cqwave").rglob("*.md"):
        for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_library_exports_its_interface_alone(prefix):
    listing = shell("nm", "-D", "--defined-only", next(prefix.rglob("libcqwave.so"))).stdout
    exported = {line.split()[-1] for line in listing.splitlines()}
    declared = set(re.findall(r"\b(cqwave_\w+)\(", (prefix / "include/cqwave.h").read_text()))
    callbacks = {"cqwave_boundary_data", "cqwave_transfer", "cqwave_trial_progress"}
    assert exported == declared - callbacks


def test_a_c_client_solves_on_its_own_communicators_with_its_own_data(prefix, cqwave, tmp_path):
    cqwave.program = build_with_cmake(prefix, tmp_path / "build", "C", "radiate.c")
    outcome = cqwave(ranks=3)
    assert (outcome.status, outcome.stderr) == (0, "")
    ranks, times, errors = np.loadtxt(outcome.stdout.splitlines()).T
    assert sorted(ranks) == [1, 2, 2] and set(times) == {65}
    assert errors.max() < 1e-5


@pytest.mark.parametrize("finder", ["cmake", "pkg-config"])
def test_a_cxx_client_gets_weights(prefix, tmp_path, finder):
    if finder == "cmake":
        client = build_with_cmake(prefix, tmp_path, "CXX", "weights.cpp")
    else:
        client = build_with_pkg_config(prefix, tmp_path, "c++", CLIENTS / "weights.cpp")
    weights, sums = np.loadtxt(shell(client).stdout.splitlines()).T
    # For BDF2, 1 / delta(z) = 1 / (1 - z) - 1 / (3 - z); the delay is five steps.
    expected = np.concatenate([np.zeros(5), 0.25 * (1 - 3.0 ** -np.arange(1, 28))])
    assert np.abs(weights - expected).max() < 1e-7
    assert np.abs(sums - np.cumsum(expected)).max() < 1e-6


def test_the_manual_s_client_works(prefix, cqwave, tmp_path):
    manual = (prefix / "share/cqwave/docs/library.md").read_text()
    source = re.search(r"```c\n(.*?)```", manual, re.DOTALL)[1]
    (tmp_path / "client.c").write_text(source)
    cqwave.program = build_with_pkg_config(prefix, tmp_path, "cc", tmp_path / "client.c")
    table = np.loadtxt(cqwave().stdout.splitlines(), delimiter=",", skiprows=1)
    deck = "".join(re.findall(r'"(.*)"', source.split("int main")[0])).replace("\\n", "\n")
    expected = exact.scattered(decks.read(cqwave.deck_file(deck.replace("\n ", "\n"))))
    assert np.abs(table[:, 1:] - expected).max() < 0.02
