"""tools/reproduce, on a corner of its work."""
import csv
import signal

import pytest
from PIL import Image

from cases import difference, table
from cqwave_tools import experiments, launch, reproduction


@pytest.fixture
def reproduce(tmp_path, mpi_environment, monkeypatch):
    for name, value in mpi_environment.items():
        monkeypatch.setenv(name, value)
    handler = signal.getsignal(signal.SIGTERM)
    yield lambda words: reproduction.main([*words.split(), "-o", str(tmp_path)])
    signal.signal(signal.SIGTERM, handler)


def test_errors_are_tabulated_and_finished_runs_are_kept(reproduce, tmp_path):
    words = "disk --omegas 5 --schemes bdf2 --steps 64"
    assert reproduce(f"{words} --forms standard --ranks 2") == 0
    first = {path: path.stat().st_mtime_ns for path in tmp_path.glob("runs/*.h5")}
    assert reproduce(words) == 0
    assert len(first) == 2 and first == {path: path.stat().st_mtime_ns for path in first}

    with open(tmp_path / "disk.csv", newline="") as file:
        errors = {row["form"]: float(row["error"]) for row in csv.DictReader(file)}
    for form, error in errors.items():
        run = launch.Result(tmp_path / f"runs/disk-omega5-quick-{form}-bdf2-all-64.h5")
        assert run.report["solves"] == 33
        assert error == pytest.approx(difference(run.scattered, table("disk")), abs=1e-7)
    assert errors["modified"] < errors["standard"] / 5
    assert Image.open(tmp_path / "disk.png").format == "PNG"


def test_the_paper_size_is_the_papers():
    sizes = {}
    for name, experiment in experiments.EXPERIMENTS.items():
        space = experiment.deck(None, experiment.space["paper"])["space"]
        sizes[name] = [float(space[key]) for key in space if key not in ("method", "solver")]
    assert sizes == {"disk": [2000, 1000, 0.9], "ellipses": [4000, 2000, 0.9],
                     "interior": [2000, 1000, 1.1], "semicircles": [1000],
                     "semicircles-fine": [2000]}


@pytest.mark.parametrize("words, cause", [
    ("disc", "choose from"), ("--steps 100", "powers of two"), ("--ranks 0", "at least 1"),
])
def test_bad_input_starts_nothing(reproduce, tmp_path, capsys, words, cause):
    assert reproduce(words) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())
