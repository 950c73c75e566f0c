"""The kernel and its slope against mpmath, on every instruction set that the processor has."""
import os
import subprocess
from pathlib import Path

import mpmath
import numpy as np
import pytest

from cqwave_tools import launch

NEEDS = {"portable": set(), "avx2": {"avx2", "fma"}, "avx512": {"avx512f", "avx512dq"}}
CPU_FLAGS = set(Path("/proc/cpuinfo").read_text().split())
INSTRUCTION_SETS = [name for name, flags in NEEDS.items() if flags <= CPU_FLAGS]
ANGLES = [0, 0.7, -1.3, np.pi / 2 - 1e-4, np.pi / 2]


def kernel(instruction_set, dimension, speed, s, exact_s, step, distances):
    settings = [dimension, speed, s.real, s.imag, exact_s.real, exact_s.imag, step]
    done = subprocess.run(
        [launch.build_directory() / "tests" / "kernel_values"], capture_output=True, check=True,
        input=np.concatenate([settings, distances]).tobytes(),
        env={**os.environ, "CQWAVE_ISA": instruction_set},
    )
    assert done.stderr.decode() == instruction_set
    return np.frombuffer(done.stdout, complex).reshape(2, -1).T


@mpmath.workdps(25)
def unshifted(dimension, speed, s, r):
    k, r = mpmath.mpc(s) / speed, mpmath.mpf(r)
    if dimension == 2:
        return [f * mpmath.besselk(n, k * r) / (2 * mpmath.pi) for n, f in enumerate([1, -k])]
    value = mpmath.exp(-k * r) / (4 * mpmath.pi * r)
    return [value, -(k + 1 / r) * value]


@mpmath.workdps(25)
def shifted(entries, speed, s, exact_s, step, r):
    delay = mpmath.floor(r / (speed * step)) * step if step else 0
    return [complex(entry * mpmath.exp((mpmath.mpc(s) - exact_s) * delay)) for entry in entries]


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("angle", ANGLES)
def test_relative_error_is_under_1e_13(dimension, angle):
    random = np.random.default_rng([dimension, ANGLES.index(angle)])
    speed, modulus = 10 ** random.uniform(-3, 3, 2)
    s = modulus * np.exp(1j * angle)
    # An odd count, as dense as in assembly; half of those judged lie where series meet asymptotics.
    arguments = np.sort(10 ** np.append(random.uniform(-8, 6, 4001), random.uniform(-1, 2, 4000)))
    judged = np.linspace(0, len(arguments) - 1, 60).astype(int)
    distances = arguments * speed / modulus
    references = [unshifted(dimension, speed, s, r) for r in distances[judged]]

    # Shifts keep the entries in range at arguments where the kernel itself underflows.
    for exact_s, step in [(s, 0), (0.9j * s.imag + 1e-5 * modulus, 2.7 / modulus)]:
        expected = np.array([
            shifted(entries, speed, s, exact_s, step, r)
            for entries, r in zip(references, distances[judged])
        ])
        rounding = 4 * np.finfo(float).eps * arguments[judged, None]
        flushed = 1e-80 * np.abs(expected[len(judged) // 2])
        for name in INSTRUCTION_SETS:
            found = kernel(name, dimension, speed, s, exact_s, step, distances)
            assert np.isfinite(found).all()
            allowed = (1e-13 + rounding) * np.abs(expected) + flushed
            assert (np.abs(found[judged] - expected) / allowed).max() <= 1, name
