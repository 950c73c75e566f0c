"""The references for corners, screens, slender shapes and gaps, against tables and each other."""
import numpy as np
import pytest

from cases import case, difference, table
from cqwave_tools import decks, exact
from cqwave_tools.disk_pairs import DiskPair
from cqwave_tools.ellipses import Ellipse
from cqwave_tools.wedges import Wedge

SIGNS = {"soft": -1, "hard": 1}


def burst(wave, points, final=5):
    """Short, so that it takes few frequencies."""
    return {"incident": {**wave, "omega": 2, "width": 0.5, "delay": 3.2, "amplitude": 10},
            "time": {"final": final, "steps": 32}, "probes": {"point": points}}


def from_point(center, points, final=5):
    return burst({"type": "point", "center": center}, points, final)


def assert_agree(field, expected):
    assert np.abs(field - expected).max() < 1e-12 * np.abs(expected).max()


@pytest.mark.parametrize("name, body", [
    ("corner-hard", Wedge(270, "hard", "hard")),
    ("sector-hard", Wedge(270, "hard", "hard", 1.6, "hard")),
    ("screen-hard", Ellipse((-1, 0), (1, 0), "hard")),
])
def test_fields_match_the_tables(name, body):
    assert difference(body.scattered(case(name.partition("-")[0])), table(name)) < 1e-12


@pytest.mark.parametrize("first, second", [("soft", "soft"), ("soft", "hard"), ("hard", "soft"),
                                           ("hard", "hard")])
def test_a_right_angle_has_three_images(first, second):
    """The receivers are at the source's distance from the apex, at the apex, and on the walls."""
    wedge = Wedge(90, first, second, apex=(2, -1), start=200)
    points = [wedge.point(*place) for place in [(0.8, 0), (0.8, 70), (0, 0), (1e-9, 9), (1.3, 90)]]
    images = [(SIGNS[first], -25), (SIGNS[second], 155), (SIGNS[first] * SIGNS[second], 205)]
    expected = sum(sign * exact.incident(from_point(wedge.point(0.8, turn), points))
                   for sign, turn in images)
    assert_agree(wedge.scattered(from_point(wedge.point(0.8, 25), points)), expected)


@pytest.mark.parametrize("straight, arc, distance", [("soft", "hard", 1), ("hard", "soft", 0.99)])
def test_a_half_disk_is_a_disk_with_an_image(straight, arc, distance):
    sector = Wedge(180, straight, straight, 1, arc)
    points = [sector.point(*place) for place in [(1, 100), (distance, 180), (0, 0), (0.4, 30)]]
    room = {"problem": {"side": "interior", "boundary": arc}, "obstacle": {"radius": 1}}
    source, image = (from_point(sector.point(distance, turn), points) | room for turn in (50, -50))
    mirrored = SIGNS[straight] * (exact.scattered(image) + exact.incident(image))
    assert_agree(sector.scattered(source), exact.scattered(source) + mirrored)


@pytest.mark.parametrize("wall", ["soft", "hard"])
def test_a_strip_is_a_half_plane_until_its_other_end_is_heard(wall):
    wedge = Wedge(360, wall, wall, apex=(0.3, 0.2), start=40)
    points = [wedge.point(*place) for place in [(0, 0), (1e-6, 120), (0.4, 1e-7), (0.3, 359.99)]]
    deck = from_point(wedge.point(0.9, 130), points)
    strip = Ellipse(wedge.apex, tuple(wedge.point(3, 0)), wall)
    assert_agree(strip.scattered(deck), wedge.scattered(deck))


@pytest.mark.parametrize("wall", ["soft", "hard"])
def test_a_round_ellipse_is_a_disk(wall):
    deck = burst({"type": "plane", "direction": (1, 2)}, [(1.9, 0.3), (0.2, -1.1)])
    deck["obstacle"] = {"center": (0.2, 0), "radius": 1, "boundary": wall}
    body, directions = Ellipse((-0.4, -0.8), (0.8, 0.8), wall, thickness=1), [(1, 0), (-1, -3)]
    assert_agree(body.scattered(deck), exact.scattered(deck))
    assert_agree(body.far_field(deck, directions), exact.far_field(deck, directions))


@pytest.mark.parametrize("body, obstacles", [
    (Ellipse((-1, 0), (1, 0), "hard", thickness=0.4),
     {"obstacle": {"shape": "ellipse", "semi_axes": (1, 0.4), "boundary": "hard"}}),
    (DiskPair(0.5), DiskPair(0.5).sections()),
], ids=["ellipse", "disks"])
def test_smooth_bodies_agree_with_fundamental_solutions(cqwave, body, obstacles):
    deck = from_point((0.2, 1.6), [(0, -1), (-1, 1.2)], final=6) | obstacles
    deck = decks.changed(deck, {"time.scheme": "spectral", "time.tolerance": 1e-9,
                                "space.method": "mfs"})
    assert difference(cqwave.run(deck).scattered, body.scattered(deck)) < 1e-9


def test_a_source_and_a_receiver_beside_a_strip_are_refused():
    with pytest.raises(ValueError, match="too near the wall"):
        Ellipse((-1, 0), (1, 0)).scattered(from_point((0, 1e-3), [(0.5, 0)]))
