"""What a deck's space.order selects, and when it is refused or set aside."""
import numpy as np
import pytest

from cases import case, galerkin, sizes, small_ball, small_disk

FEW_STEPS = {"time.steps": 16}


def panels(settings):
    return case("disk", {**galerkin(12), **FEW_STEPS, **settings})


@pytest.mark.parametrize("order", [-1, 2.5, 21])
def test_an_order_is_a_small_whole_number(cqwave, order):
    message = cqwave.refuse(panels({"space.order": order}))
    assert "space.order" in message and "whole number from 0 to 20" in message


def test_triangles_have_no_high_order(cqwave):
    message = cqwave.refuse(small_ball({"space.order": 2}))
    assert "space.order" in message and "2D" in message


def test_a_misspelt_order_is_suggested(cqwave):
    assert "'order'" in cqwave.refuse(panels({"space.ordre": 2}))


def test_mfs_ignores_the_order(cqwave):
    deck = small_disk({**FEW_STEPS, "space.method": "mfs", **sizes(24, 12, 0.6)})
    plain, ordered = cqwave.run(deck), cqwave.run(deck, {"space.order": 4})
    assert np.array_equal(plain.scattered, ordered.scattered)
    assert plain.warnings == ordered.warnings and plain.resolved_deck == ordered.resolved_deck


@pytest.mark.parametrize("settings, cause, cure", [
    ({}, "a modified scheme", "time.modified = false"),
    ({"time.algorithm": "marching", "time.modified": "false"}, "marching", "= decoupled"),
])
def test_some_schemes_keep_the_lowest_order(cqwave, settings, cause, cure):
    lowest = cqwave.run(panels({**settings, "space.order": 0}))
    asked = cqwave.run(panels({**settings, "space.order": 3, "space.method": None}))
    assert np.array_equal(lowest.scattered, asked.scattered)
    [warning] = set(asked.warnings) - set(lowest.warnings)
    assert warning.startswith("space.order") and cause in warning and cure in warning
    assert asked.resolved_deck == lowest.resolved_deck
