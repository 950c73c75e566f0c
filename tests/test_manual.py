"""The manual: its links resolve, its examples run, and its warnings are the program's."""
import math
import os
import re
import shutil
import signal
import subprocess
import sys
from urllib.parse import unquote

import numpy as np
import pytest
from scipy import special
from scipy.io import wavfile

from cases import DATA, case, sizes, small_disk, spectral
from cqwave_tools import decks, launch
from cqwave_tools.launch import ROOT
from test_advice import ADVICE, noisy_recording
from test_solid import CUBE, saved

DOCS = ROOT / "docs"
PAGES = sorted([*ROOT.glob("*.md"), *DOCS.glob("*.md")])


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links(page):
    """The relative targets, inline and by reference."""
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    targets = re.findall(r"\]\(([^)\s]+)", text) + re.findall(r"(?m)^\[[^]]+\]: +(\S+)", text)
    return [unquote(target) for target in targets if not re.match(r"[a-z]+:", target)]


def anchors(page):
    """As GitHub makes them from the headings; a repeated one is numbered."""
    titles = re.findall(r"(?m)^#+ +(.*)", prose(page))
    names = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
    return {f"{name}-{names[:i].count(name)}" if name in names[:i] else name
            for i, name in enumerate(names)}


def resolves(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    assert [link for link in links(page) if not resolves(page, link)] == []


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in DOCS.glob("*.md")} <= set(links(ROOT / "README.md"))


def burst(t):
    return np.sin(5 * t) * np.exp(-(((t - 4) / 0.7) ** 2))


def tone(t):
    return np.sin(2 * np.pi * 440 * t) * (1 + special.erf((t - 0.01) / 0.0015)) / 2


def ricker(t):
    return (1 - 2 * (t - 5) ** 2) * np.exp(-((t - 5) ** 2))


def chirp(t):
    envelope = np.exp(-(((t - 0.01) / 0.0025) ** 2))
    return 0.9 * np.sin(2 * np.pi * (200 * t + 15000 * t**2)) * envelope


def point_in_space(f, t, r):
    return f(t - r) / (4 * np.pi * r)


def point_in_plane(f, t, travel_time):
    angles, step = np.linspace(0, 5, 4001, retstep=True)
    values = f(t[:, None] - travel_time * np.cosh(angles))
    return step * (values.sum(axis=1) - values[:, 0] / 2) / (2 * np.pi)


def gaussian_in_plane(a, t, r):
    """By the Hankel transform."""
    k, weights = special.roots_legendre(400)
    k, weights = 5 * a * (k + 1), 5 * a * weights
    spectrum = weights * k * np.exp(-((k / a) ** 2) / 2) / a**2 * special.j0(k * r)
    return np.cos(np.outer(t, k)) @ spectrum


# The incident field at times t and a point x, and how closely a file's digits let it be met.
EXAMPLES = {
    "disk-small": (lambda t, x: -burst(t + x[1]), 1e-13),
    "signal-formula": (lambda t, x: tone(t - x[0] / 343), 1e-12),
    "signal-table": (lambda t, x: 25 * point_in_space(ricker, t, math.dist(x, (0, 0, 3))), 1e-7),
    "signal-sound": (lambda t, x: 10 * point_in_plane(chirp, t, math.dist(x, (-1, 0)) / 343), 1e-4),
    "interior-small": (lambda t, x: gaussian_in_plane(10, t, math.dist(x, (0.25, 0))), 1e-11),
}


def test_these_are_the_manuals_examples():
    listed = {link for link in links(DOCS / "signals.md") if link.endswith(".ini")}
    assert listed == {f"../inputs/{name}.ini" for name in EXAMPLES}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_its_incident_field(cqwave, name):
    field, bound = EXAMPLES[name]
    deck = ROOT / "inputs" / f"{name}.ini"
    run = cqwave.run(deck, {"snapshots.resolution": 8} if "snapshots" in decks.read(deck) else {})
    expected = np.transpose([field(run.time, point) for point in run["probes/points"]])
    assert np.abs(expected).max() > 0.05
    assert np.abs(run.incident - expected).max() < bound
    assert not run.warnings


def quoted_warnings():
    """A pattern for each block quote, and for each ending that a table gives."""
    text = prose(DOCS / "troubleshooting.md")
    quotes = [" ".join(line[2:] for line in block.splitlines())
              for block in re.findall(r"(?m)(?:^> .*\n)+", text)]
    quotes += re.findall(r"(?m)^\| `([^`]+)` \|", text)
    return [".*".join(map(re.escape, quote.split("…"))) for quote in quotes]


def warnings_of_runs(cqwave):
    """And what limits a run that has none."""
    exact = spectral(1e-4, 64)
    chosen = sizes(None, None, None)
    compressed = {"space.method": "galerkin", "space.solver": "compressed", "space.panels": 128,
                  "incident.omega": 1, "time.steps": 64}
    for settings in [
        *(settings for settings, _, _ in ADVICE.values()),
        {**exact, "incident.signal": "(t > 2) * cos(3 * t)"},
        {**exact, **chosen, "incident.signal": "(t > 2) * sin(3 * t - 6)"},
        {**chosen, **noisy_recording(cqwave)},
        {**exact, "space.method": "galerkin", "space.panels": 16, "incident.omega": 12},
        {"time.steps": 512, "time.tolerance": 1e-3, **chosen, "space.method": "galerkin",
         "time.scheme": "radau3", "time.modified": False},
        {**spectral(1e-15, 64), **chosen},
        {**spectral(1e-12, 64), **chosen, "space.method": "galerkin", "incident.omega": 1,
         "obstacle.disk.translate": (1e6, 0),
         "probes.point": (1e6 + 2, 0)},
        compressed,
        {**compressed, **spectral(1e-2, 64)},
    ]:
        run = cqwave.run(small_disk(settings))
        yield from run.warnings or [run.report["accuracy_limit"]]
    above = (0, 0, 2)
    yield cqwave.run(case("disk-auto", {
        "obstacle.disk": None, "obstacle.cube.shape": "mesh", "space.method": "galerkin",
        "obstacle.cube.file": saved(cqwave.directory / "cube.obj", CUBE), "probes.point": above,
        "incident.direction": above, "incident.omega": 0.1, "time.scheme": "spectral",
    })).report["accuracy_limit"]


def warnings_of_checks(cqwave):
    def check(deck, *options):
        return cqwave("check", cqwave.deck_file(deck), *options).warnings

    crossed = "v 0.2 0.2 -1\nv 0.2 0.2 1\nf 1 2 3\nf 1 6 7"
    above = (0, 0, 2)
    for elements, probe in ("f 1 2 3\nf 1 2 4", above), ("l 1 2 5", (0, 2)), (crossed, above):
        vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 2 0 0\nv 1 0 0\n"
        (cqwave.directory / "mesh.obj").write_text(vertices + elements + "\n")
        yield from check(case("disk-auto", {
            "obstacle.disk": None, "obstacle.screen.shape": "mesh", "space.panels": 16,
            "obstacle.screen.file": "mesh.obj", "incident.direction": probe, "probes.point": probe,
        }))
    for settings in [
        sizes(40000, 400, 0.99),
        {**sizes(40000, 400, 0.99), "parallel.group_size": 1},
        {"snapshots.box": (-2, 2, -2, 2), "snapshots.times": 1, "snapshots.resolution": 5000},
        {"time.steps": 2000000},
        {"time.steps": 5000, "time.algorithm": "marching", "time.modified": False},
    ]:
        yield from check(small_disk(settings), "--ranks", 2, "--mem-per-rank", "100M")
    yield from check(small_disk(sizes(60000, 20000, 0.999)), "--mem-per-rank", "1T")


def warnings_of_inputs(cqwave):
    wavfile.write(cqwave.directory / "stereo.wav", 8, np.outer(burst(np.arange(80) / 8), (0, 1)))
    for name, text in ("zero", "0 0\n1 0"), ("ids", "2\n1 3\n2 3"), ("names", "y x\nm m\n2 3"):
        (cqwave.directory / name).write_text(text)
    opposite = {**small_disk()["incident"], "amplitude": 1}
    for settings in [
        {"incident.amplitude": 0},
        {"incident.omega": 0},
        {"incident.signal": "0"},
        {"incident.signal_file": "zero"},
        {"incident.signal_file": "stereo.wav"},
        {f"incident.opposite.{key}": value for key, value in opposite.items()},
        {"incident.delay": 40},
        {"probes.point": (0, 40)},
        {"probes": None, "snapshots.box": (4, 5, 4, 5), "snapshots.times": 1},
        {"space.method": "galerkin", "space.order": 2},
        {"space.method": "galerkin", "space.order": 2, "time.algorithm": "marching"},
        {"probes.file": "ids"},
        {"probes.file": "names"},
    ]:
        yield from cqwave("check", cqwave.deck_file(small_disk(settings))).warnings
    stored = launch.ROOT / "tests/data/format-1"
    yield from cqwave("eval", stored / "seam.h5", stored / "seam.ini", "-o", "seam.h5").warnings
    near = stored / "near-galerkin-2d"
    yield from cqwave("eval", f"{near}.h5", f"{near}.ini", "-o", "near.h5").warnings
    screen = case("screen", {"time.tolerance": 1e-4, "output.density": True})
    at_tip = cqwave.deck_file(decks.changed(screen, {"probes.point": (1 + 1e-9, 0)}))
    yield from cqwave("eval", cqwave.run(screen).path, at_tip, "-o", "tip.h5").warnings


def warnings_of_walls(cqwave):
    lined = {"problem.boundary": "impedance"}
    burst_keys = {"type": "piston", "omega": 5, "width": 0.7, "delay": 4}
    second = {f"incident.second.{key}": value for key, value in burst_keys.items()}
    piston = {"problem.boundary": "hard", "incident": None, **second}
    opposite = {f"incident.opposite.{key}": value for key, value in burst_keys.items()}
    for settings in [
        {"problem.boundary": "hard", "problem.mass": 1},
        {**lined, "problem.absorption": (1, 1.1)},
        {**lined, "problem.absorption": (1, 0.9, 2, 0.01, 4, 0.9, 8, 0.01)},
        {**lined, "problem.flow_resistivity": 1e4, "problem.thickness": 0.05},
        {**piston, "problem.boundary": "soft"},
        {**piston, "problem.boundary": "soft", "space": None, "space.panels": 32,
         "patch.front.box": (0, 2, -2, 2), "patch.front.boundary": "hard"},
        {**piston, "incident.second.delay": 0.5},
        {**second, "problem.boundary": "hard", "incident.second.delay": 0.5},
        {**piston, "incident.second.delay": 40},
        {**piston, "probes.point": (0, 40)},
        {**piston, **opposite, "incident.opposite.amplitude": -1},
        {"problem.ground": "soft", "obstacle.disk.center": (0, 2), "incident.direction": (1, 0),
         "probes.point": (0, 4)},
        {"problem.boundary": "hard", "obstacle.disk": None, "obstacle.screen.shape": "path",
         "obstacle.screen.line": (-1, 0, 1, 0), "space.method": "galerkin", "space.panels": 32,
         "probes.point": (0, 0)},
    ]:
        outcome = cqwave("check", cqwave.deck_file(small_disk(settings)))
        assert outcome.status == 0, outcome.stderr
        yield from outcome.warnings


def warnings_of_a_stop(cqwave):
    process = cqwave.start("run", cqwave.deck_file(small_disk(sizes(1000, 500, 0.9))))
    process.stderr.readline()  # it has planned the run
    process.send_signal(signal.SIGUSR1)
    return launch.finish(process, cqwave.timeout).warnings


def warnings_of_tools(cqwave):
    def tool(*words, **environment):
        done = subprocess.run(words, cwd=cqwave.directory, env={**os.environ, **environment},
                              capture_output=True, text=True)
        return launch.Outcome(done.returncode, done.stdout, done.stderr, 0).warnings

    yield from tool(sys.executable, ROOT / "tools" / "scaling", "run", "absent.ini", "series",
                    "--ranks", "100000", "--launcher", "false --oversubscribe")

    # The set-up sees only these programs, and then a package manager that always fails.
    programs = cqwave.directory / "bin"
    programs.mkdir()
    for name in "bash", "env", "xargs", "echo":
        (programs / name).symlink_to(shutil.which(name))
    yield from tool(ROOT / "tools" / "setup", "plot", PATH=str(programs))
    for name, script in ("apt-get", "exit 1"), ("dpkg-query", "exit 1"), ("sudo", 'exec "$@"'):
        (programs / name).write_text(f"#!/bin/sh\n{script}\n")
        (programs / name).chmod(0o755)
    yield from tool(ROOT / "tools" / "setup", "plot", PATH=str(programs))


def test_the_warnings_quoted_are_those_given(cqwave, callback_client):
    sources = (warnings_of_runs, warnings_of_checks, warnings_of_inputs, warnings_of_walls,
               warnings_of_a_stop, warnings_of_tools)
    given = [warning for source in sources for warning in source(cqwave)]
    cqwave.program = callback_client
    given += cqwave("resume", DATA / "format-1/callback.ini", "late.h5", "late").warnings
    quoted = quoted_warnings()
    assert [quote for quote in quoted if not any(re.search(quote, line) for line in given)] == []
    # A quote that only frames a cause does not count, since that must have a quote of its own.
    endings = [f"{quote}$" for quote in quoted if not re.search(r"(of|[:;])\\ \.\*$", quote)]
    assert [line for line in given if not any(re.search(end, line) for end in endings)] == []
