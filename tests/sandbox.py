"""A host of a test's own: private network, host name, mounts and processes."""
import os
import shlex
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

# The first process. It waits on its input, so everything inside ends when the tests do.
INIT = """
PATH=$PATH:/usr/sbin:/sbin
set -e
mount -t tmpfs tmpfs /run
mount -t tmpfs tmpfs /dev/shm
hostname localhost
ip link set lo up
{setup}
echo ready
read -r
"""
AS_ROOT = os.geteuid() == 0


class Sandbox:
    def __init__(self, holder):
        self.holder = holder
        user = [] if AS_ROOT else ["--user", "--preserve-credentials"]
        self.enter = ["nsenter", f"--target={holder}", *user, "--net", "--uts", "--mount",
                      f"--pid=/proc/{holder}/ns/pid_for_children"]

    def command(self, directory, *words):
        """The command line that runs `words` inside."""
        return [*self.enter, "env", f"--chdir={directory}", *map(str, words)]

    def path(self, inside):
        """Where a path on one of its mounts is seen from outside."""
        return Path(f"/proc/{self.holder}/root{inside}")

    def admit(self, program):
        """Makes a `cqwave` fixture run inside."""
        outside = program.command
        program.command = lambda *words, **options: self.command(
            program.directory, *outside(*words, **options))


@contextmanager
def sandbox(setup=""):
    """Runs the shell lines `setup` in new namespaces, and skips the test where it cannot."""
    user = [] if AS_ROOT else ["--map-root-user"]
    command = ["unshare", *user, "--net", "--uts", "--mount-proc", "--pid", "--kill-child",
               "bash", "-c", INIT.format(setup=setup)]
    with subprocess.Popen(["sh", "-c", f"exec {shlex.join(command)}"], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as holder:
        if holder.stdout.readline() != "ready\n":
            pytest.skip(f"cannot set up namespaces here: {holder.stderr.read().strip()}")
        yield Sandbox(holder.pid)
