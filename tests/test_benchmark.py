"""The arithmetic of tools/benchmark, on made-up times."""
import math
import sys
from types import SimpleNamespace

import pytest

from cqwave_tools.benchmarks import command, walls, workloads
from cqwave_tools.benchmarks.figures import Figure, paired_ratio, summarise
from cqwave_tools.benchmarks.rounds import Bench


def test_figures_are_gathered_into_a_median_and_a_range():
    figures = [Figure("time", 9), Figure("error", 0.5), *(Figure("time", t) for t in (1, 4, 2))]
    lines = [str(summary).split() for summary in summarise(figures)]
    assert lines == [["time", "3", "1", "to", "9"], ["error", "0.5", "once"]]


@pytest.mark.parametrize("values, options, verdict, status", [
    ((0, 2, 50), [], "met", 0),
    ((2, 4, 4), [], "MISSED", 1),
    ((2, 0, 0), [], "MISSED", 1),
    ((math.nan, 2, 2), [], "MISSED", 1),
    ((2, 4, 4), ["--quick"], "MISSED", 0),
])
def test_a_target_is_judged_on_the_median(monkeypatch, capsys, values, options, verdict, status):
    def case(bench):
        yield Figure("ratio", values[bench.index], least=1, most=3)

    monkeypatch.setattr(command, "CASES", {"case": case})
    monkeypatch.setattr(sys, "argv", ["benchmark", "--repeats", "3", *options])
    assert command.main() == status
    assert capsys.readouterr().out.split()[-1] == verdict


def test_paired_runs_cancel_a_steady_drift():
    slowness = iter([1, 1.5, 2, 2.5])
    assert paired_ratio(lambda: 3 * next(slowness), lambda: 2 * next(slowness)) == 1.5


@pytest.mark.parametrize("index, order", [(0, "ABBA"), (1, "BAAB")])
def test_builds_alternate_and_decks_weigh_alike(monkeypatch, tmp_path, index, order):
    made = []

    def seconds(launcher, work):
        made.append("B" if launcher.program == tmp_path / "cqwave" else "A")
        return work[made[-1]]

    times = {"long": {"A": 800, "B": 100}, "short": {"A": 1, "B": 2}}
    monkeypatch.setattr(workloads, "workloads", lambda bench: times)
    monkeypatch.setattr(workloads, "seconds", seconds)
    figures = list(workloads.against(Bench(tmp_path, False, index), tmp_path / "cqwave"))
    assert [figure.value for figure in figures] == pytest.approx([8, 0.5, 2])
    assert "".join(made) == 2 * order


def test_the_set_up_is_parted_from_the_solves():
    def run(solves):
        phases = {"plan": 1, "assemble": 5 + 2 * solves, "total": 6 + 7 * solves}
        return SimpleNamespace(solves=solves, phase=phases.get)

    assert walls.cost_of(run(2), run(5)) == walls.Cost(set_up=6, matrix=2, solve=7)
