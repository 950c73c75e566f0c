"""Starts the program, alone or under mpirun, and reads what it leaves."""
import os
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterable, Mapping

import h5py

from . import decks

ROOT = Path(__file__).resolve().parents[2]
MPI_AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def build_directory() -> Path:
    return Path(os.environ.get("CQWAVE_BUILD", ROOT / "build")).resolve()


def set_options(settings: decks.Settings) -> list[str]:
    """The --set options for {"section.key": value}."""
    return [word for key in settings for word in ("--set", f"{key}={decks.spell(settings[key])}")]


@dataclass
class Outcome:
    """How a command ended."""

    status: int
    stdout: str
    stderr: str
    seconds: float

    def messages(self, kind: str) -> list[str]:
        lines = self.stderr.splitlines()
        return [line.partition(":")[2].strip() for line in lines if line.startswith(f"{kind}:")]

    @property
    def warnings(self) -> list[str]:
        return self.messages("warning")

    @property
    def errors(self) -> list[str]:
        return self.messages("error")


@dataclass
class Result:
    """A result file: result["probes/points"] is an array, result.report["solves"] from /run."""

    path: Path

    def __getitem__(self, name: str) -> Any:
        with h5py.File(self.path) as file:
            return file[name][()]

    def __contains__(self, name: str) -> bool:
        with h5py.File(self.path) as file:
            return name in file

    def attributes(self, name: str = "/") -> dict[str, Any]:
        with h5py.File(self.path) as file:
            stored = dict(file[name].attrs)
        return {key: v.decode() if isinstance(v, bytes) else v for key, v in stored.items()}

    @property
    def report(self) -> dict[str, Any]:
        return self.attributes("run")

    @property
    def resolved_deck(self) -> str:
        return str(self.attributes()["deck"])

    @property
    def time(self) -> Any:
        return self["time"]

    @property
    def scattered(self) -> Any:
        return self["probes/scattered"]

    @property
    def incident(self) -> Any:
        return self["probes/incident"]

    @property
    def total(self) -> Any:
        return self["probes/total"]


@dataclass
class Run(Outcome, Result):
    """The outcome of a command together with the result that it was to write."""


def finish(process: "subprocess.Popen[str]", timeout: float | None) -> Outcome:
    """Waits for a process from Launcher.start. One that overruns is ended, and this raises."""
    start = time.perf_counter()
    try:
        stdout, stderr = process.communicate(timeout=timeout)
    except BaseException:
        # mpirun takes its ranks with it only when it is asked to end.
        process.terminate()
        try:
            process.communicate(timeout=5)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        raise
    return Outcome(process.returncode, stdout, stderr, time.perf_counter() - start)


@dataclass
class Launcher:
    """Runs a program in `directory`, where it also keeps the decks and results that it names."""

    directory: Path
    program: Path = field(default_factory=lambda: build_directory() / "cqwave")
    environment: dict[str, str] = field(default_factory=dict)
    timeout: float | None = None
    names_given: int = 0

    def command(self, *words: object, ranks: int = 1) -> list[str]:
        # Unbound, since every mpirun would bind its first rank to the same core.
        mpirun = ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", str(ranks)]
        return [*(mpirun if ranks > 1 else []), str(self.program), *map(str, words)]

    def start(
        self, *words: object, ranks: int = 1, env: Mapping[str, str] | None = None
    ) -> "subprocess.Popen[str]":
        return subprocess.Popen(
            self.command(*words, ranks=ranks),
            cwd=self.directory,
            env={**os.environ, **MPI_AS_ROOT, **self.environment, **(env or {})},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )

    def __call__(
        self, *words: object, ranks: int = 1, env: Mapping[str, str] | None = None
    ) -> Outcome:
        return finish(self.start(*words, ranks=ranks, env=env), self.timeout)

    def new_path(self, suffix: str) -> Path:
        self.names_given += 1
        return self.directory / f"run{self.names_given}{suffix}"

    def deck_file(self, deck: Path | str | decks.Deck) -> Path:
        """A path as it is; text or a dictionary is written to a new file."""
        if isinstance(deck, Path):
            return deck
        path = self.new_path(".ini")
        path.write_text(deck if isinstance(deck, str) else decks.text(deck), encoding="utf-8")
        return path

    def run(
        self,
        deck: Path | str | decks.Deck,
        settings: decks.Settings | None = None,
        *,
        ranks: int = 1,
        output: Path | str | None = None,
        options: Iterable[str] = (),
        env: Mapping[str, str] | None = None,
        check: bool = True,
    ) -> Run:
        """`cqwave run`, with `settings` given by --set. With `check` a failure raises."""
        path = self.directory / (output or self.new_path(".h5"))
        words = ["run", self.deck_file(deck), "-o", path, *set_options(settings or {}), *options]
        outcome = self(*words, ranks=ranks, env=env)
        if check and outcome.status != 0:
            raise RuntimeError(f"cqwave ended with status {outcome.status}:\n{outcome.stderr}")
        return Run(path=path, **vars(outcome))
