"""tools/scaling: its arithmetic against Amdahl's law, and its three modes."""
import shutil
import subprocess

import h5py
import pytest
from PIL import Image

from cases import DATA
from cqwave_tools import launch
from cqwave_tools.scaling import series
from cqwave_tools.scaling.command import main


@pytest.fixture(autouse=True)
def mpi_settings(mpi_environment, monkeypatch):
    for name, value in mpi_environment.items():
        monkeypatch.setenv(name, value)


def tables(text):
    """Each Markdown table, as a list of rows that are dictionaries."""
    found = []
    for block in text.split("\n\n"):
        if block.startswith("|"):
            header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")]
                                for line in block.splitlines())
            found.append([dict(zip(header, row)) for row in rows])
    return found


@pytest.mark.parametrize("counts", [(1, 2, 64), (8, 24, 4096)])
def test_amdahls_law_is_recovered(counts):
    timings = [series.Timing(ranks, 1, 5 + 95 / ranks, {}, "") for ranks in counts]
    first, *others = series.scalings(timings)
    assert (first.speed_up, first.efficiency, first.serial_fraction) == (1, 1, None)
    for row, ranks in zip(others, counts[1:]):
        assert row.serial_fraction == pytest.approx(0.05)
        assert row.efficiency == pytest.approx((5 * counts[0] + 95) / (5 * ranks + 95))


def test_series_is_run_and_collected(tmp_path, capsys):
    folder, picture = tmp_path / "my series", tmp_path / "scaling.png"
    done = subprocess.run(
        [launch.ROOT / "tools/scaling", "run", DATA / "disk.ini", folder, "--ranks", "2,1",
         "--set", "time.steps=64", "-o", picture],
        stdout=subprocess.PIPE, text=True, check=True)
    one, two = (launch.Result(folder / f"ranks-{ranks}.h5").report for ranks in (1, 2))
    (rows,) = tables(done.stdout)
    assert [row["ranks"] for row in rows] == ["1", "2"] and "N = 64" in done.stdout
    speed_up = one["seconds_total"] / two["seconds_total"]
    assert float(rows[1]["speed-up"]) == pytest.approx(speed_up, abs=0.006)
    assert Image.open(picture).convert("L").getextrema() == (0, 255)

    collect = ["collect", str(folder), "-o", str(picture)]
    assert main(collect) == 0 and capsys.readouterr().out == done.stdout
    for key, cause in ("solves_resumed", "was resumed"), ("steps", "different problems"):
        with h5py.File(shutil.copy(folder / "ranks-1.h5", folder / "odd.h5"), "r+") as file:
            file["run"].attrs[key] = 7
        assert main(collect) == 2 and cause in capsys.readouterr().err


def test_prediction_is_labelled_and_spreads_the_transform(tmp_path, capsys):
    assert main(["predict", str(DATA / "disk.ini"), "--ranks", "1,4096", "--set",
                 "time.frequencies=all", "--set", "time.steps=4096",
                 "-o", str(tmp_path / "scaling.svg")]) == 0
    text = capsys.readouterr().out
    assert text.startswith("A prediction")
    alone, spread = (rows[-1] for rows in tables(text))
    assert alone["ranks"] == "4096" and alone["solve"] == spread["solve"]
    assert float(spread["transform"]) < float(alone["transform"])
