"""The decks in inputs/."""
import pytest

from cases import difference, table
from cqwave_tools.launch import ROOT

INPUTS = ROOT / "inputs"


@pytest.mark.parametrize("path", sorted(INPUTS.glob("*.ini")), ids=lambda path: path.stem)
def test_every_deck_is_valid(cqwave, path):
    outcome = cqwave("check", path)
    assert outcome.status == 0, outcome.stderr
    assert not outcome.warnings


@pytest.mark.parametrize("name, bound", [
    ("disk-small", 2.5e-3), ("ellipses-small", 1.2e-3), ("interior-small", 5e-3),
    ("disk-reference", 2e-12),
])
def test_quick_decks_are_accurate(cqwave, name, bound):
    run = cqwave.run(INPUTS / f"{name}.ini")
    assert difference(run.scattered, table(name.partition("-")[0])) < bound
    assert not run.warnings


def test_the_reference_deck_has_ten_digits(cqwave):
    run = cqwave.run(INPUTS / "reference.ini")
    assert difference(run.scattered, table("screen-hard")) < 1e-10 * run.report["reference_level"]
    assert not run.warnings
