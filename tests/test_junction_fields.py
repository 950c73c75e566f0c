"""Hard walls let nothing through their junctions and seams."""
import numpy as np

from cqwave_tools import decks
from test_solid import CORNERS, CUBE, meshed, saved

HARD = {"problem.boundary": "hard", "time.final": 5, "time.steps": 32}
SOURCE = {"incident.type": "point", "incident.direction": None, "incident.delay": 3}


def rooms(tmp_path, text, center, probes, panels):
    settings = {
        **HARD, **SOURCE, "problem.side": "interior", "incident.center": center,
        "probes.point": probes, "space.panels": panels,
    }
    return meshed(saved(tmp_path / "rooms.obj", text), settings)


def test_a_partition_in_the_plane_keeps_the_next_room_silent(cqwave, tmp_path):
    """Rounding has left one of its ends short of the wall."""
    text = CORNERS + "l 1 2 4 3 1\nv 0.1 -0.499999 -0.5\nv 0.1 0.5 -0.5\nl 9 10\n"
    deck = rooms(tmp_path, text, (-0.2, 0.1), [(-0.3, -0.2), (0.3, -0.3)], 60)
    loud, silent = np.abs(cqwave.run(deck).total).max(axis=0)
    assert silent < 1e-3 * loud


def test_a_partition_with_hanging_vertices_keeps_the_next_room_silent(cqwave, tmp_path):
    """It stands on two edges of the cube, and on the diagonals between them."""
    walls = CUBE.replace("f 1 3 7 5\nf 2 4 8 6\n", "f 1 3 7\nf 1 7 5\nf 2 4 8\nf 2 8 6\n")
    text = walls + "v 0.1 -0.5 -0.5\nv -0.2 0.5 0.5\nf 1 9 2 8 10 7\n"
    deck = rooms(tmp_path, text, (0, -0.25, 0.25), [(0.2, -0.3, 0.1), (0, 0.25, -0.25)], 100)
    loud, silent = np.abs(cqwave.run(deck).total).max(axis=0)
    assert silent < 1e-3 * loud


def test_a_fin_on_the_interior_of_a_triangle_is_refused_unless_soft(cqwave, tmp_path):
    fin = "v 0.1 -0.45 0.5\nv 0.2 -0.45 0.5\nv 0.1 -0.45 1\nf 9 10 11\n"
    deck = meshed(saved(tmp_path / "fin.obj", CUBE + fin), HARD)
    assert "interior of a triangle at (0.15, -0.45, 0.5)" in cqwave.refuse(deck)
    soft = decks.changed(deck, {"problem.boundary": "soft"})
    assert cqwave("check", cqwave.deck_file(soft)).status == 0
