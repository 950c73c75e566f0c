"""Point sources, sums of waves, and signals from formulas and files, through the program."""
import numpy as np
import pytest
from scipy.io import wavfile

from cqwave_tools import decks, exact

BURST = {"omega": 3, "delay": 4, "width": 0.8}
PLANE = {"type": "plane", "direction": (0, -1)}
DISK = {
    "obstacle.body": {"shape": "circle", "center": (0, 0), "radius": 1},
    "incident": PLANE | BURST,
    "time": {"final": 10, "steps": 128, "scheme": "spectral", "tolerance": 1e-10},
    "space": {"points": 160, "sources": 80, "source_radius": 0.7},
    "probes": {"point": [(2, 0), (-1.2, 1.1), (0, -1.5)]},
}
SOURCE = {"type": "point", "center": (0.5, 2)}


def burst(t):
    return np.sin(3 * t) * np.exp(-(((t - 4) / 0.8) ** 2))


def write_table(path, times, values, time_format="%.17g"):
    np.savetxt(path, np.column_stack([times, values]), fmt=[time_format, "%.17g"], delimiter=",",
               header="time,pressure", comments="")
    return {"signal_file": path.name}


def as_formula(directory):
    return {"signal": "sin(3*t) * exp(-((t - 4) / 0.8)^2)"}


def as_rounded_table(directory):
    times = np.arange(330) / 30
    return write_table(directory / "burst.csv", times, burst(times), "%.4f")


def as_uneven_table(directory):
    times = (np.arange(330) + np.random.default_rng(1).uniform(-0.3, 0.3, 330)) / 30 - 1
    return write_table(directory / "burst.csv", times, burst(times))


def as_sound(directory):
    wavfile.write(directory / "burst.wav", 12, burst(np.arange(130) / 12))
    return {"signal_file": "burst.wav"}


def assert_exact(run, deck, bound):
    incident = exact.incident(deck)
    peak = np.abs(incident).max()
    assert np.abs(run.incident - incident).max() < bound * peak
    assert np.abs(run.scattered - exact.scattered(deck)).max() < bound * peak
    assert not run.warnings


@pytest.mark.parametrize("wave, wall", [(PLANE, "soft"), (SOURCE, "hard")], ids=["plane", "point"])
@pytest.mark.parametrize("signal", [as_formula, as_rounded_table, as_uneven_table, as_sound])
def test_every_form_of_a_signal_gives_the_same_field(cqwave, tmp_path, signal, wave, wall):
    deck = DISK | {"problem": {"boundary": wall}, "incident": wave | BURST}
    assert_exact(cqwave.run(deck | {"incident": wave | signal(tmp_path)}), deck, 1e-8)


@pytest.mark.parametrize("wall", [{"boundary": "soft"}, {"boundary": "impedance", "impedance": 2}])
def test_source_near_a_disk_matches_the_series(cqwave, wall):
    deck = DISK | {"problem": wall, "incident": SOURCE | BURST | {"center": (0, 1.3)}, "space": {}}
    assert_exact(cqwave.run(deck), deck, 1e-9)


def test_source_near_a_ball_matches_the_series(cqwave):
    deck = decks.changed(DISK, {"time.tolerance": 1e-5}) | {
        "obstacle.body": {"shape": "sphere", "center": (0, 0, 0), "radius": 0.5},
        "incident": SOURCE | BURST | {"center": (0, 0.6, 1.2)},
        "space": {"points": 400, "sources": 200, "source_radius": 0.4},
        "probes": {"point": [(1, 0, 0), (0, -0.5, -1)]},
    }
    assert_exact(cqwave.run(deck), deck, 1e-4)


@pytest.mark.parametrize("boundary", ["soft", "hard"])
def test_source_and_probe_can_change_places(cqwave, boundary):
    def heard(source, probe):
        return cqwave.run(DISK | {
            "problem": {"boundary": boundary},
            "obstacle.body": {"shape": "ellipse", "center": (0.1, 0), "semi_axes": (0.8, 0.6)},
            "incident": SOURCE | BURST | {"center": source},
            "space": {},
            "probes": {"point": [probe]},
        }).scattered

    there, back = heard((1.5, 0.4), (-0.7, 2)), heard((-0.7, 2), (1.5, 0.4))
    assert np.abs(there).max() > 0.005
    assert np.abs(there - back).max() < 1e-9


def test_waves_add_up(cqwave):
    deck = DISK | {
        "incident.speaker": SOURCE | {"amplitude": -7, "omega": 5, "delay": 3, "width": 0.6},
        "incident.bang": {"type": "gaussian", "center": (-3, -3), "sharpness": 3, "amplitude": 2},
    }
    assert_exact(cqwave.run(deck), deck, 1e-8)


def abrupt_echo(times, radius, start, probe):
    """The echo, by images, in a soft ball whose centre emits a cosine from `start` on."""
    def emitted(t):
        return np.where(t >= start, np.cos(3 * (t - start)), 0)

    images = [emitted(times - 2 * n * radius - probe) - emitted(times - 2 * n * radius + probe)
              for n in range(1, 4)]
    return sum(images) / (4 * np.pi * probe)


@pytest.mark.parametrize("from_file", [False, True])
def test_abrupt_start_is_right_or_warns(cqwave, tmp_path, from_file):
    times = 0.5 + np.arange(400) / 20
    signal = {"signal": "(t >= 0.5) * cos(3 * (t - 0.5))"}
    if from_file:
        signal = write_table(tmp_path / "tone.csv", times, np.cos(3 * (times - 0.5)))
    run = cqwave.run({
        "problem": {"side": "interior"},
        "obstacle.room": {"shape": "sphere", "center": (0, 0, 0), "radius": 1},
        "incident": {"type": "point", "center": (0, 0, 0)} | signal,
        "time": {"final": 4, "steps": 32, "scheme": "spectral"},
        "space": {"points": 200, "sources": 100, "source_radius": 1.5},
        "probes": {"point": [(0.43, 0, 0)]},
    })
    miss = np.abs(run.scattered[:, 0] - abrupt_echo(run.time, 1, 0.5, 0.43)).max()
    assert miss < 0.1 / (4 * np.pi) or any("jump" in warning for warning in run.warnings)


@pytest.mark.parametrize("formula, cause", [("1 / (t - 2)", "not finite"), ("sin(", "signal")])
def test_bad_formula_is_refused(cqwave, formula, cause):
    assert cause in cqwave.refuse(DISK | {"incident": PLANE | {"signal": formula}})


def test_a_heading_tells_which_column_is_the_time(cqwave, tmp_path):
    times = np.linspace(0, 9, 181)
    np.savetxt(tmp_path / "swapped.csv", np.column_stack([burst(times), times]), delimiter=",",
               header="Pressure [Pa],Time [s]", comments="")
    run = cqwave.run(DISK | {"incident": PLANE | {"signal_file": "swapped.csv"}})
    assert np.abs(run.scattered - exact.scattered(DISK)).max() < 1e-8


def test_bad_signal_files_are_refused(cqwave, tmp_path):
    def refusal(signal):
        return cqwave.refuse(DISK | {"incident": PLANE | signal})

    message = refusal(write_table(tmp_path / "back.csv", [0, 1, 0.5, 2], [0, 1, 1, 0]))
    assert "back.csv:4" in message and "increase" in message
    sound = as_sound(tmp_path)
    (tmp_path / "burst.wav").write_bytes((tmp_path / "burst.wav").read_bytes()[:500])
    assert "truncated" in refusal(sound)
    assert "absent.wav" in refusal({"signal_file": "absent.wav"})


def test_misplaced_source_is_refused(cqwave):
    on_wall, on_probe = (SOURCE | BURST | {"center": place} for place in [(0, 1), (2, 0)])
    assert "boundary" in cqwave.refuse(DISK | {"incident": on_wall})
    assert "source" in cqwave.refuse(DISK | {"incident": on_probe})
