"""Decks as dictionaries: {"time": {"steps": 64}, "probes": {"point": [(2, 0), (0, 2)]}}.

A sequence of numbers is one value. A sequence of sequences or of strings repeats its key.
"""
from pathlib import Path
from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

Section = dict[str, Any]
Deck = dict[str, Section]
Settings = Mapping[str, Any]
Reals = NDArray[np.float64]


def spell(value: Any) -> str:
    """One value as a deck has it, with every digit."""
    if isinstance(value, bool):
        return str(value).lower()
    return ", ".join(map(spell, value)) if np.ndim(value) else str(value)


def repeats(value: Any) -> list[Any]:
    """The values of a key, one for each line that it takes."""
    listed = isinstance(value, (list, tuple, np.ndarray))
    if listed and all(isinstance(item, str) or np.ndim(item) for item in value):
        return list(value)
    return [value]


def text(deck: Deck) -> str:
    lines = []
    for name, section in deck.items():
        lines.append(f"[{name}]")
        lines += [f"{key} = {spell(item)}" for key in section for item in repeats(section[key])]
        lines.append("")
    return "\n".join(lines)


def parse(source: str) -> Deck:
    """Reads a plainly written deck. Values stay strings."""
    deck: Deck = {}
    section: Section = {}
    for line in source.splitlines():
        line = line.partition(" #")[0].strip()
        if line.startswith("["):
            section = deck.setdefault(line.strip("[]"), {})
        elif line and line[0] not in "#;":
            key, _, value = (part.strip() for part in line.partition("="))
            section[key] = [*repeats(section[key]), value] if key in section else value
    return deck


def read(path: Path) -> Deck:
    return parse(path.read_text(encoding="utf-8"))


def changed(deck: Deck, settings: Settings) -> Deck:
    """A copy with {"section.key": value} applied. None removes a key, or a whole section."""
    copy = {name: dict(section) for name, section in deck.items()}
    for place, value in settings.items():
        name, _, key = place.rpartition(".")
        if value is not None:
            copy.setdefault(name, {})[key] = value
        elif place in copy:
            del copy[place]
        else:
            del copy[name][key]
    return copy


def sections(deck: Deck, kind: str) -> list[Section]:
    """[kind] and every [kind.NAME]."""
    return [section for name, section in deck.items() if name.partition(".")[0] == kind]


def numbers(value: Any) -> Reals:
    return np.array([float(word) for word in spell(value).replace(",", " ").split()])


def points(value: Any) -> Reals:
    """A row for each line of a repeated key."""
    return np.array([numbers(item) for item in repeats(value)])


def times(deck: Deck) -> Reals:
    return np.linspace(0, float(deck["time"]["final"]), int(deck["time"]["steps"]) + 1)


def wave_speed(deck: Deck) -> float:
    return float(deck.get("problem", {}).get("wave_speed", 1))
