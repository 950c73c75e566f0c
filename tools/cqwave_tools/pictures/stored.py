"""An open result file, from which a picture reads only what it shows."""
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, Iterator

import h5py

from .. import decks

FORMAT_VERSION = 4
FIELDS = ("scattered", "incident", "total")


class BadInput(Exception):
    """The user's to mend: it is reported in one line, with status 2."""


class Stored:
    def __init__(self, path: Path, file: Any) -> None:
        self.path, self.file = path, file

    def __getitem__(self, name: str) -> Any:
        return self.file[name][()]

    def holds(self, name: str) -> bool:
        return name in self.file and self.file[name].size > 0

    def require(self, name: str, what: str, remedy: str) -> None:
        if not self.holds(name):
            raise BadInput(f"{self.path} holds no {what}; {remedy}")

    def attribute(self, group: str, name: str) -> Any:
        return self.file[group].attrs[name]

    @cached_property
    def deck(self) -> decks.Deck:
        return decks.parse(self.attribute("/", "deck"))

    @property
    def dimension(self) -> int:
        return int(self.attribute("geometry", "dimension"))

    @property
    def scheme(self) -> str:
        return scheme_name(self.deck["time"]["scheme"], self.deck["time"]["modified"] == "true")

    @property
    def sizes(self) -> str:
        rows, unknowns = self.attribute("run", "rows"), self.attribute("run", "unknowns")
        if self.attribute("run", "method") == "mfs":
            return f"MFS, M = {rows}, K = {unknowns}"
        return f"Galerkin, {self.panel_text}"

    @property
    def panel_text(self) -> str:
        """High-order panels are drawn in pieces, which do not count."""
        if not self.holds("geometry/high_order/degrees"):
            return f"{len(self.file['geometry/panels'])} panels"
        degrees = self["geometry/high_order/degrees"]
        span = " to ".join(map(str, sorted({degrees.min(), degrees.max()})))
        return f"{len(degrees)} panels of degree {span}"


def scheme_name(scheme: str, modified: bool) -> str:
    names = {"bdf2": "BDF2", "radau2": "2-stage Radau", "radau3": "3-stage Radau"}
    return ("modified " if modified and scheme != "spectral" else "") + names.get(scheme, scheme)


def require_file(path: Path) -> None:
    if not path.is_file():
        raise BadInput(f"{path}: {'not a regular file' if path.exists() else 'no such file'}")


@contextmanager
def opened(path: Path) -> Iterator[Stored]:
    """Also turns a part that is found missing or unreadable, while in use, into BadInput."""
    require_file(path)
    try:
        if not h5py.is_hdf5(path):
            raise BadInput(f"{path} is not a result; `cqwave run DECK -o RESULT.h5` makes one")
        with h5py.File(path, "r") as file:
            version = file.attrs.get("format_version")
            if version is None:
                raise BadInput(f"{path} is an HDF5 file, but not a result of cqwave")
            if version > FORMAT_VERSION:
                raise BadInput(f"{path} has format {version}, which needs a later cqwave")
            yield Stored(path, file)
    except (OSError, KeyError) as cause:
        raise BadInput(f"{path} is unreadable, damaged or incomplete: {cause}") from cause
