"""Each warning names the cause that matters, and following its advice lowers the error."""
import numpy as np
import pytest
from scipy.io import wavfile

from cases import case, difference, exact_error, sizes, small_disk, spectral, table
from cqwave_tools import decks
from test_solid import CUBE, saved

STEPS, SPECTRAL = "increase time.steps", "set time.scheme = spectral"
MORE = "increase space.sources and space.points"
EXACT = {"time.scheme": "spectral"}
GALERKIN = {**sizes(None, None, None), "space.method": "galerkin"}
PAPER = {"time.frequencies": "all"}
NEEDED = {"set time.frequencies = needed": {"time.frequencies": "needed"}}

# The settings, the cause, and for each piece of advice the settings that follow it.
ADVICE = {
    "time grid": (spectral(1e-8, 16), "time grid", {STEPS: {"time.steps": 32}}),
    "time grid, chosen sizes": (
        {**spectral(1e-8, 16), **sizes(None, None, None)}, "time grid",
        {STEPS: {"time.steps": 32}}),
    "dispersion": (
        {"time.steps": 128, "time.modified": False}, "dispersion",
        {STEPS: {"time.steps": 256}, SPECTRAL: EXACT}),
    "dispersion in Radau": (
        {"time.steps": 48, "time.scheme": "radau2", "time.modified": False}, "dispersion",
        {STEPS: {"time.steps": 96}}),
    "shifts": ({"time.steps": 64}, "modified", {STEPS: {"time.steps": 128}, SPECTRAL: EXACT}),
    "blow-up": (
        {**PAPER, "time.steps": 64, "time.scheme": "trapezoidal"}, "modified",
        {STEPS: {"time.steps": 128}}),
    "steps, not panels": (
        {**GALERKIN, "space.panels": 100, "time.steps": 48}, "time.steps",
        {STEPS: {"time.steps": 96}}),
    "window": (
        {**spectral(1e-8), **PAPER, "incident.delay": 1}, "cut off", NEEDED),
    "window, not steps": ({**PAPER, "incident.delay": 1, "time.steps": 512}, "cut off", NEEDED),
    "early wave": (
        {**spectral(1e-8), "incident.omega": 1, "incident.width": 20, "incident.delay": 0},
        "cut off at t = 0", {"increase its delay": {"incident.delay": 100, "time.final": 110}}),
    "marching": (
        {**sizes(96, 48, 0.9), "time.steps": 64, "time.algorithm": "marching"}, "marching",
        {"set time.algorithm = decoupled": {"time.algorithm": "decoupled"}}),
    "few sources": ({**spectral(1e-6), **sizes(16, 8, 0.7)}, "too few", {MORE: sizes(32, 16, 0.7)}),
    "shallow sources": (
        {**spectral(1e-6), **sizes(96, 48, 0.999)}, "too near the wall",
        {"move space.source_radius away from 1": sizes(96, 48, 0.9), MORE: sizes(400, 200, 0.999)}),
    "deep sources": (
        {**spectral(1e-6), **sizes(96, 48, 1e-3), "incident.omega": 7}, "too deep",
        {"leave out the sizes": sizes(None, None, None), "towards 1": sizes(192, 96, 0.5)}),
    "few panels": (
        {**spectral(1e-4), **GALERKIN, "space.panels": 12}, "too few panels",
        {"increase space.panels": {"space.panels": 24}}),
    "a size that holds the others back": (
        {**spectral(1e-10), **sizes(50, None, None)}, "tolerance = 1e-10 is not met",
        {MORE: {"space.points": 100}}),
}


def accuracy_warnings(run):
    return [warning for warning in run.warnings if "reference level" in warning]


def assert_advises(run, cause, advice):
    """Only the keys of this advice are named."""
    warnings = accuracy_warnings(run)
    assert warnings and all(cause in warning for warning in warnings), run.warnings
    assert all(words in warning for words in advice for warning in warnings), warnings
    assert run.report["accuracy_limit"] in warnings[-1]


@pytest.mark.parametrize("name", ADVICE)
def test_advice_on_a_disk(cqwave, name):
    settings, cause, advice = ADVICE[name]
    deck = small_disk(settings)
    run = cqwave.run(deck)
    assert_advises(run, cause, advice)
    for following in advice.values():
        followed = decks.changed(deck, following)
        assert exact_error(cqwave.run(followed), followed) < exact_error(run, deck) / 2, following


def centred(formula, steps):
    """A source at the centre of a soft ball, whose echoes are known for any signal."""
    return {
        "problem": {"side": "interior"}, "obstacle": {"shape": "sphere", "radius": 1},
        "incident": {"type": "point", "center": (0, 0, 0), "signal": formula},
        "space": {"sources": 60, "points": 120},
        "time": {"final": 4, "steps": steps, "scheme": "spectral", "tolerance": 1e-4},
        "probes": {"point": (0.43, 0, 0)},
    }


def echo_error(run, signal):
    t, r = run.time, 0.43
    echoes = sum(signal(t - 2 * n - r) - signal(t - 2 * n + r) for n in range(1, 30))
    return np.abs(run.scattered[:, 0] - echoes / (4 * np.pi * r)).max()


def arch(power):
    formula = f"(t > 0.5) * (t < 1.5) * sin(pi * (t - 0.5))^{power}"
    return formula, lambda t: (t > 0.5) * (t < 1.5) * np.sin(np.pi * (t - 0.5)) ** power


def test_advice_after_a_kink(cqwave):
    run, finer = (cqwave.run(case("kink", {"time.steps": steps})) for steps in (64, 128))
    assert_advises(run, "kink", [STEPS, "make the signal smooth"])
    errors = [difference(each.scattered, table("kink")) for each in (run, finer)]
    assert errors[1] < errors[0] / 2
    smooth = case("kink", {"time.steps": 64, "incident.signal": None, "incident.omega": 0.3,
                           "incident.width": 0.8, "incident.delay": 5.6})
    assert exact_error(cqwave.run(smooth), smooth) < errors[0] / 2


def test_more_steps_are_not_advised_after_a_jump(cqwave):
    (formula, square), (smoother, smooth) = arch(0), arch(2)
    run = cqwave.run(centred(formula, 60))
    assert_advises(run, "jump", ["start and end smoothly"])
    assert not any(STEPS in warning for warning in run.warnings)
    assert echo_error(cqwave.run(centred(smoother, 60)), smooth) < echo_error(run, square) / 2


def noisy_recording(cqwave, kind=np.int16):
    """The disk's burst, a second later, rounded to a sound file's samples."""
    t = np.arange(400) / 40
    burst = np.sin(5 * t) * np.exp(-(((t - 5) / 0.7) ** 2)) / 2
    wavfile.write(cqwave.directory / "burst.wav", 40,
                  np.round(burst * 2**15).astype(kind) if kind == np.int16 else burst)
    return {**spectral(1e-8, 400), "incident.signal_file": "burst.wav", "incident.amplitude": 2}


def test_more_steps_are_not_advised_for_noise(cqwave):
    deck = case("disk-auto", {"incident.delay": 5, "incident.amplitude": 1})
    run = cqwave.run(deck, noisy_recording(cqwave))
    assert_advises(run, "noise", ["filter the signal_file"])
    assert run.report["unknowns"] < 100
    clean = cqwave.run(deck, noisy_recording(cqwave, float))
    assert exact_error(clean, deck) < exact_error(run, deck) / 2


def test_long_steps_are_not_laid_to_a_mesh(cqwave, tmp_path):
    deck = {
        "obstacle": {"shape": "mesh", "file": str(saved(tmp_path / "cube.obj", CUBE))},
        "incident": {"type": "plane", "direction": (0.3, 0.2, -1), "omega": 2, "width": 1,
                     "delay": 5.5},
        "space": {"panels": 192},
        "time": {"final": 11, "steps": 33, "tolerance": 1e-4},
        "probes": {"point": [(0, 0, 2), (2, 0.3, 0)]},
    }
    run = cqwave.run(deck)
    assert_advises(run, "time.steps", [STEPS])
    assert not any("panels" in warning for warning in run.warnings)
    finer, exact = cqwave.run(deck, {"time.steps": 99}), cqwave.run(deck, EXACT)
    errors = [difference(each.scattered, exact.scattered) for each in (run, finer)]
    assert errors[1] < min(errors[0] / 2, 1e-2) and not finer.warnings


@pytest.mark.parametrize("settings, cause, following", [
    ({**spectral(1e-4), **sizes(None, None, None)}, "lower time.tolerance", spectral(1e-6)),
    ({"time.steps": 512}, STEPS, {"time.steps": 1024}),
    ({**spectral(1e-10), **sizes(60, 30, 0.6)}, "space.sources", sizes(120, 60, 0.6)),
    ({**spectral(1e-8), **GALERKIN, "space.panels": 64}, "space.panels", {"space.panels": 128}),
], ids=["tolerance", "steps", "sources", "panels"])
def test_the_summary_names_what_limits_a_good_run(cqwave, settings, cause, following):
    deck = small_disk(settings)
    run = cqwave.run(deck)
    assert not run.warnings
    assert cause in run.report["accuracy_limit"] and run.report["accuracy_limit"] in run.stdout
    followed = decks.changed(deck, following)
    assert exact_error(cqwave.run(followed), followed) < exact_error(run, deck) / 2
