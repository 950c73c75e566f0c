"""The panels that the Galerkin method chooses, through the program."""
from test_galerkin_near import relative, round_error
from test_solid import CUBE, saved

CAPACITY = 0.66067815  # of the unit cube, over that of the unit ball


def test_a_given_tolerance_refines_a_mesh(cqwave, tmp_path):
    """Far from a cube in a very long wave, the field is that of its capacity."""
    distance = 100
    problem = {
        "obstacle": {"shape": "mesh", "file": str(saved(tmp_path / "cube.obj", CUBE))},
        "incident": {"type": "plane", "direction": (0, 0, 1), "omega": 1e-6, "width": 2e6,
                     "delay": 9e6},
        "time": {"final": 1.4e7, "steps": 28, "scheme": "spectral"},
        "probes": {"point": [(distance, 0, 0)]},
    }
    runs = [cqwave.run(problem, given) for given in ({}, {"time.tolerance": 5e-5})]
    errors = [relative(run, run.scattered + CAPACITY / distance * run.incident) for run in runs]
    assert runs[0].report["unknowns"] == 12
    assert "set space.panels above 12" in runs[0].report["accuracy_limit"]
    assert errors[1] < 5e-5 < errors[0]


def test_a_source_beside_a_wall_meets_the_tolerance_on_few_panels(cqwave):
    error, run = round_error(cqwave, [1e-3], (2, 0.3), None)
    assert error < 1e-7
    assert run.report["unknowns"] < 600
