"""tools/setup, against a package manager that only records what it is asked."""
import os
import subprocess

import pytest

from cqwave_tools.launch import ROOT


@pytest.fixture
def setup_with(tmp_path):
    def run(missing, *groups):
        scripts = {
            "dpkg-query": f'case " {missing} " in *" $3 "*) exit 1 ;; esac; echo installed',
            "apt-get": 'echo "apt-get $*"',
            "sudo": 'exec "$@"',
        }
        for name, script in scripts.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
        env = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}
        command = [ROOT / "tools" / "setup", *groups]
        return subprocess.run(command, env=env, capture_output=True, text=True)

    return run


def test_a_complete_machine_is_left_alone(setup_with):
    done = setup_with("")
    assert (done.returncode, done.stdout) == (0, "")


def test_only_what_the_groups_lack_is_installed(setup_with):
    done = setup_with("cmake python3-h5py gmsh", "build", "plot")
    assert done.returncode == 0
    assert done.stdout.endswith("--no-install-recommends cmake python3-h5py\n")


def test_an_unknown_group_is_refused(setup_with):
    done = setup_with("", "biuld")
    assert done.returncode == 2 and "build" in done.stderr
