"""The arithmetic of tools/benchmark, on made-up times and signals."""
import math
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import special

from cqwave_tools import decks, exact
from cqwave_tools.benchmarks import command, head, large, numcalc, walls, workloads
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


def test_a_run_is_extrapolated_with_one_set_up():
    assert large.extrapolated({1: 12, 2: 15, 4: 21}, 50) == 9 + 3 * 50


def test_solves_are_counted_wherever_they_lie_in_a_checkpoint(tmp_path):
    path, records = tmp_path / "checkpoint", np.zeros((6, 100), complex)
    assert large.saved_solves(path, 80) == 0
    records[[1, 4], :82] = 1 + 2j
    path.write_bytes(b"a header" + records.tobytes() + b"torn")
    assert large.saved_solves(path, 80) == 2


def test_the_soft_ball_s_harmonic_field_is_rayleigh_s_series(tmp_path):
    deck, probes = large.ball(Bench(tmp_path, False, 0), 20480), decks.points(large.PROBES)
    distances, n = np.linalg.norm(probes, axis=1), np.arange(40)[:, None]

    def outgoing(z):
        return special.spherical_jn(n, z) - 1j * special.spherical_yn(n, z)

    terms = (2 * n + 1) * (-1j)**n * special.eval_legendre(n, -probes[:, 2] / distances)
    series = -(terms * special.spherical_jn(n, 12) * outgoing(12 * distances) / outgoing(12))
    assert large.harmonic_field(deck) == pytest.approx(series.sum(axis=0), rel=1e-10)


@pytest.mark.parametrize("wave", [{"type": "point", "center": (0.1, 0, 0.2)},
                                  {"type": "plane", "direction": (0, 3, 4)}])
def test_a_pulse_s_transform_is_the_wave_that_numcalc_is_given(wave):
    wave, probes = wave | {"omega": 2e4, "width": 1e-4, "delay": 4e-3}, head.directions(5)
    deck = {"problem": {"wave_speed": head.SPEED}, "incident": wave,
            "time": {"final": 9e-3, "steps": 400}}
    run = SimpleNamespace(time=decks.times(deck), total=exact.incident(deck, probes))
    assert head.transfer(SimpleNamespace(run=run), deck, 3e4) == pytest.approx(
        numcalc.incident(wave, 3e4 / head.SPEED, probes))


def test_the_ear_is_where_the_axis_last_leaves_the_mesh():
    slanted = np.array([(-1, 1, -1), (2, 4, -1), (0, 2, 1)])  # in the plane y = x + 2
    vertices = np.vstack([slanted - (0, 5, 0), slanted, slanted + (3, 5, 0)])
    triangles = np.arange(9).reshape(3, 3)
    assert head.left_ear(numcalc.Mesh(vertices, triangles)) == pytest.approx([0, 2, 0])
    with pytest.raises(ValueError, match="misses the head"):
        head.left_ear(numcalc.Mesh(vertices, triangles[2:]))


def test_refining_keeps_the_surface_and_its_side():
    corners = 1e-2 * np.array([(0, 0, 0), (2, 0, 0), (0, 1, 0)])
    mesh = numcalc.Mesh(np.vstack([corners, corners + (0, 0, 1)]), np.arange(6).reshape(2, 3))
    finer = head.refined_about(corners[0], mesh)
    first, second, third = finer.vertices[finer.triangles.T]
    areas = np.cross(second - first, third - first)[:, 2] / 2
    assert sorted(areas) == pytest.approx([1e-4 / 16] * 16 + [1e-4])
    assert len(finer.vertices) == 15 + 3


@pytest.mark.parametrize("words, cause", [
    (["head"], "needs --head"), (["--head", "absent.ply"], "absent.ply is missing"),
    (["--numcalc", __file__], "is not a program"), (["--picture", "a.txt"], "is not a .png"),
    (["--picture", "absent/a.png"], "cannot write"), (["qr", "--picture", "a.png"], "case orders"),
])
def test_missing_files_are_named(monkeypatch, capsys, words, cause):
    monkeypatch.setattr(sys, "argv", ["benchmark", *words])
    with pytest.raises(SystemExit, match="2"):
        command.main()
    assert cause in capsys.readouterr().err
