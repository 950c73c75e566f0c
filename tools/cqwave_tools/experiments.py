"""The experiments of Aldahham and Banjai (arXiv:2203.00996), as changes to the decks in inputs/."""
from dataclasses import dataclass

from . import decks
from .decks import Deck, Settings
from .launch import ROOT

SCHEMES = ("bdf2", "trapezoidal")
STEPS = tuple(2**power for power in range(3, 11))
SNAPSHOT_TIMES = (2.5, 3.75, 5, 6.25, 7.5, 8.75)
SNAPSHOT_STEPS = {"quick": 512, "paper": 1024}
SNAPSHOT_RESOLUTION = {"quick": 200, "paper": 400}


def mfs(points: int) -> Settings:
    return {"space.points": points, "space.sources": points // 2}


def galerkin(panels: int) -> Settings:
    """Dense, since a compressed run may take exact delays in place of the schemes compared."""
    return {"space.panels": panels, "space.solver": "dense"}


def by_size(quick: Settings, paper: Settings | None = None) -> dict[str, Settings]:
    return {"quick": quick, "paper": paper or quick}


@dataclass(frozen=True)
class Experiment:
    title: str
    deck_name: str
    omegas: tuple[int | None, ...]  # None for a wave that has none
    space: dict[str, Settings]
    reference_space: dict[str, Settings]

    def deck(self, omega: int | None, *changes: Settings) -> Deck:
        deck = decks.read(ROOT / "inputs" / f"{self.deck_name}.ini")
        deck = {name: deck[name] for name in deck if name not in ("snapshots", "farfield")}
        for settings in ({"incident.omega": omega} if omega else {}, *changes):
            deck = decks.changed(deck, settings)
        return deck


def time_settings(scheme: str, modified: bool, steps: int, frequencies: str) -> Settings:
    values = {"scheme": scheme, "modified": modified, "steps": steps, "frequencies": frequencies}
    return {f"time.{key}": value for key, value in values.items()}


def reference_settings(steps: int) -> Settings:
    """The spectral scheme has no error in time, where the paper's own reference has its largest."""
    return {**time_settings("spectral", True, max(steps, STEPS[-1]), "needed"),
            "time.tolerance": 1e-9}


# Without a count, panels are of high order and graded for the tolerance.
SEMICIRCLES_REFERENCE = by_size({"space.panels": None})
EXPERIMENTS = {
    "disk": Experiment(
        "Disk", "disk", (1, 5),
        by_size(mfs(300), mfs(2000)), by_size({**mfs(400), "space.source_radius": 0.85}),
    ),
    "ellipses": Experiment(
        "Two ellipses", "ellipses", (1, 5),
        by_size(mfs(400), mfs(4000)), by_size({**mfs(400), "space.source_radius": 0.7}),
    ),
    "semicircles": Experiment(
        "Semicircles", "semicircles", (1, 5),
        by_size(galerkin(100), galerkin(1000)), SEMICIRCLES_REFERENCE,
    ),
    "semicircles-fine": Experiment(
        "Semicircles", "semicircles", (1, 5),
        by_size(galerkin(200), galerkin(2000)), SEMICIRCLES_REFERENCE,
    ),
    "interior": Experiment(
        "Inside the disk", "interior", (None,),
        by_size(mfs(400), mfs(2000)), by_size(mfs(600)),
    ),
}
SETTINGS = {
    "setting-exterior": ("disk", "ellipses"),
    "setting-semicircles": ("semicircles",),
    "setting-interior": ("interior",),
}
# The experiment, and half the width and the height of the box.
SHEETS = {
    "snapshots-ellipses": ("ellipses", 6, 5),
    "snapshots-semicircles": ("semicircles", 4, 4),
}
FIGURES = (*SETTINGS, *EXPERIMENTS, *SHEETS)


def snapshot_settings(figure: str, size: str) -> Settings:
    _, x, y = SHEETS[figure]
    across = SNAPSHOT_RESOLUTION[size]
    return {
        **time_settings("bdf2", True, SNAPSHOT_STEPS[size], "needed"),
        "time.tolerance": 1e-4,
        "snapshots.box": (-x, x, -y, y),
        "snapshots.resolution": (across, across * y // x),
        "snapshots.times": SNAPSHOT_TIMES,
    }
