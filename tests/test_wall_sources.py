"""MFS with a point source near a wall or on it, against series and by reciprocity."""
import numpy as np
import pytest

from cases import difference, exact_error, sizes
from cqwave_tools import decks, exact, launch

FACING = {2: np.array([0.6, 0.8]), 3: np.array([2, 3, 6]) / 7}
AWAY = {2: [(0, 2), (-2, 0.5), (-1, 0)], 3: [(0, 2, 0), (-2, 0.5, 1), (-1, 0, 0)]}
WALLS = {"soft": {}, "hard": {"boundary": "hard"},
         "impedance": {"boundary": "impedance", "impedance": 2}}


def scene(obstacle, wall, source, probes, tolerance, side="exterior"):
    return {
        "problem": {"side": side, **WALLS[wall]},
        "obstacle": obstacle,
        "incident": {"type": "point", "center": source, "omega": 1, "width": 2, "delay": 12.5},
        "time": {"final": 19, "tolerance": tolerance},
        "probes": {"point": probes},
    }


def round_scene(dimension, wall, gap, tolerance, side="exterior"):
    inside = side == "interior"
    return scene({"shape": "circle" if dimension == 2 else "sphere", "radius": 1}, wall,
                 (1 - gap if inside else 1 + gap) * FACING[dimension],
                 np.array(AWAY[dimension]) / (3 if inside else 1), tolerance, side)


def assert_meets(run, error, tolerance):
    assert error <= tolerance * run.report["reference_level"]
    assert error <= 3 * run.report["error_estimate"]
    assert not run.warnings


@pytest.mark.parametrize("side", ["exterior", "interior"])
@pytest.mark.parametrize("wall, gap", [
    (wall, gap) for wall in WALLS for gap in (0.2, 2e-3, 1e-6, 1e-10, 0) if gap or wall != "soft"
])
def test_a_disk_at_any_gap(cqwave, side, wall, gap):
    deck = round_scene(2, wall, gap, 1e-7, side)
    run = cqwave.run(deck)
    assert_meets(run, exact_error(run, deck), 1e-7)
    assert run.report["unknowns"] < 250


@pytest.mark.parametrize("wall, gap, side", [
    ("soft", 3e-3, "exterior"), ("hard", 0.1, "exterior"), ("hard", 1e-5, "exterior"),
    ("hard", 0, "interior"), ("impedance", 0, "exterior"),
])
def test_a_ball_at_any_gap(cqwave, wall, gap, side):
    deck = round_scene(3, wall, gap, 1e-3, side)
    run = cqwave.run(deck)
    assert_meets(run, exact_error(run, deck), 1e-3)


@pytest.mark.sanitize
@pytest.mark.parametrize("source", [(1, 0), (0, -1)])
def test_a_source_on_a_collocation_point(cqwave, source):
    deck = decks.changed(round_scene(2, "hard", 0, 1e-8, "interior"), {"incident.center": source})
    run = cqwave.run(deck, ranks=2)
    assert_meets(run, exact_error(run, deck), 1e-8)


def test_a_loudspeaker_a_millimetre_from_a_head(cqwave):
    deck = {
        "problem": {"boundary": "hard", "wave_speed": 343},
        "obstacle": {"shape": "sphere", "radius": 0.0875},
        "incident": {"type": "point", "center": (0, 0.0885, 0), "omega": 6000, "width": 4e-4,
                     "delay": 2.5e-3},
        "time": {"final": 6.5e-3, "tolerance": 1e-4},
        "probes": {"point": [(0, 1, 0), (1, 0, 0), (0, -1, 0)]},
    }
    run = cqwave.run(deck)
    assert_meets(run, exact_error(run, deck), 1e-4)
    assert run.report["reference_level"] == np.abs(run.incident).max()
    assert run.report["incident_peak"] > 500 * run.report["reference_level"]


def total_by_reciprocity(cqwave, deck):
    """The total field at the first probe, from a run with the source there."""
    swapped = {"incident.center": deck["probes"]["point"][0],
               "probes.point": deck["incident"]["center"]}
    return cqwave.run(deck, swapped).total


def on_ellipsoid(semi_axes, gap):
    unit = FACING[len(semi_axes)]
    normal = unit / semi_axes
    return unit * semi_axes + gap * normal / np.linalg.norm(normal)


@pytest.mark.parametrize("shape, semi_axes, gap, tolerance", [
    ("ellipse", (1.5, 0.4), 1e-3, 1e-8), ("ellipse", (1.5, 0.4), 0, 1e-8),
    ("ellipsoid", (1.2, 0.9, 0.6), 1e-3, 1e-3),
])
def test_other_shapes_by_reciprocity(cqwave, shape, semi_axes, gap, tolerance):
    deck = scene({"shape": shape, "semi_axes": semi_axes}, "hard", on_ellipsoid(semi_axes, gap),
                 [AWAY[len(semi_axes)][1]], tolerance)
    run = cqwave.run(deck)
    error = difference(run.total, total_by_reciprocity(cqwave, deck))
    assert error <= 2 * tolerance * run.report["reference_level"] and not run.warnings


def test_a_source_between_two_walls(cqwave):
    deck = scene({"shape": "circle", "radius": 1}, "hard", (1.03, 0), [(1, 3)], 1e-6)
    deck["obstacle.other"] = {"shape": "circle", "radius": 0.5, "center": (1.6, 0)}
    run = cqwave.run(deck)
    error = difference(run.total, total_by_reciprocity(cqwave, deck))
    assert error <= 2e-6 * run.report["reference_level"] and not run.warnings


def test_several_sources_in_either_order(cqwave):
    deck = round_scene(2, "hard", 1e-4, 1e-7)
    others = {f"incident.{i}": {**deck["incident"], "center": center, "amplitude": 1 - i}
              for i, center in [(2, (0.61, 0.8)), (3, (0, -1))]}
    run = cqwave.run(deck | others)
    assert_meets(run, exact_error(run, deck | others), 1e-7)
    assert np.array_equal(cqwave.run(others | deck)["geometry/sources"], run["geometry/sources"])


def test_given_sizes_and_a_stepping_scheme(cqwave):
    deck = decks.changed(round_scene(2, "hard", 1e-3, 1e-8), {
        **sizes(200, 100, 0.8), "time.steps": 1000, "time.modified": False,
    })
    run = cqwave.run(deck)
    assert run.report["rows"] == 2 * run.report["unknowns"] > 200
    assert exact_error(run, deck) < 1e-3 * run.report["reference_level"]


def test_a_cluster_takes_nothing_from_given_sizes(cqwave):
    """The wave needs all 80 sources."""
    deck = decks.changed(round_scene(2, "soft", 0.3, 1e-10), {
        **sizes(160, 80, 0.85), "incident.omega": 20, "incident.width": 0.7, "incident.delay": 6,
        "probes.point": AWAY[2][:2],
    })
    assert exact_error(cqwave.run(deck), deck) < 1e-8


def test_a_ring_of_sources(cqwave):
    deck = round_scene(2, "hard", 0.05, 1e-6)
    for i in range(1, 12):
        center = 1.05 * np.array([np.cos(i / 2 + 1), np.sin(i / 2 + 1)])
        deck[f"incident.{i}"] = {**deck["incident"], "center": center}
    run = cqwave.run(deck)
    assert_meets(run, exact_error(run, deck), 1e-6)


def test_densities_alone_have_a_level_too(cqwave):
    deck = decks.changed(round_scene(3, "hard", 0, 1e-2), {"probes": None, "output.density": True})
    # No point that stands for a receiver is nearer to the source than 0.05 of the scene's size.
    assert 0.01 < cqwave.run(deck).report["reference_level"] < 1 / (4 * np.pi * 0.05 * 12**0.5)


def test_stored_densities_give_a_far_field_and_a_picture(cqwave, tmp_path):
    deck = decks.changed(round_scene(2, "hard", 0, 1e-6), {"incident.center": (1, 0)})
    stored = cqwave.run(deck, {"output.density": True})
    directions = [(1, 0), (0, 1)]
    receivers = {"farfield": {"direction": directions},
                 "snapshots": {"box": (1, 3, -1, 1), "resolution": 3, "times": 14}}
    outcome = cqwave("eval", stored.path, cqwave.deck_file(receivers), "-o", tmp_path / "new.h5")
    result = launch.Result(tmp_path / "new.h5")
    assert outcome.status == 0 and not outcome.warnings
    expected = exact.far_field(deck, directions, stored.time)
    assert difference(result["farfield/pattern"], expected) < 1e-7
    assert np.argwhere(result["snapshots/in_fluid"] == 0).tolist() == [[1, 0]]
