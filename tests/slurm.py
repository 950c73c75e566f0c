"""A one-node SLURM in a sandbox, with its files in one folder."""
import os
import shlex
import shutil
import subprocess
from contextlib import contextmanager

import pytest

import watch
from sandbox import AS_ROOT, sandbox

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=/run/state
SlurmdSpoolDir=/run/spool
TmpFS=/run
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=60
KillWait=120
# A requeued job waits until its credential has expired.
AuthInfo=cred_expire=10
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=other Nodes=localhost Default=YES
PartitionName=waves Nodes=localhost
"""
# SLURM resolves no name unless an interface other than the loopback has an address.
SETUP = """
ip link add near type veth peer name far
ip address add 10.0.0.1/24 dev near
ip link set near up
ip link set far up
mkdir -p /run/munge /run/state /run/spool
mungekey --create --keyfile=/run/munge/key
munged --force --key-file=/run/munge/key --seed-file=/run/munge/seed --log-file=/run/munge/log
export SLURM_CONF={configuration}
slurmctld
slurmd -N localhost
"""


class Slurm:
    def __init__(self, host, environment):
        self.host = host
        self.environment = environment

    def __call__(self, *words, directory="/", check=True, **variables):
        done = subprocess.run(self.host.command(directory, *words), text=True, timeout=120,
                              env={**self.environment, **variables}, capture_output=True)
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout.strip()

    def show(self, job, field):
        """A field of squeue's, for each task of an array."""
        return self("squeue", "-h", "--states=all", "-j", job, "-O", f"{field}:100").split()

    def wait(self, job):
        """The states in which the job's tasks end."""
        def ended():
            states = set(self.show(job, "State"))
            return states.isdisjoint({"PENDING", "RUNNING", "COMPLETING"}) and states

        return watch.wait_for(ended, pause=0.1)

    def ranks(self):
        return watch.ranks_under(self.host.holder)


@contextmanager
def one_node_slurm(folder, environment):
    """Skips the test where it cannot start."""
    if not AS_ROOT or not shutil.which("sbatch"):
        pytest.skip("a test SLURM needs root, and the packages that tools/setup installs")
    configuration = folder / "slurm.conf"
    configuration.write_text(CONFIGURATION.format(folder=folder))
    (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
    inherited = {name: value for name, value in os.environ.items()
                 if not name.startswith(("SLURM_", "SBATCH_", "SQUEUE_", "SCANCEL_", "CQWAVE_"))}
    with sandbox(SETUP.format(configuration=shlex.quote(str(configuration)))) as host:
        slurm = Slurm(host, {**inherited, **environment, "SLURM_CONF": str(configuration),
                             "XDG_CONFIG_HOME": str(folder)})
        try:
            watch.wait_for(lambda: "idle" in slurm("sinfo", "-h", "-o", "%T", check=False),
                           timeout=60, pause=0.1)
        except (TimeoutError, subprocess.TimeoutExpired):
            pytest.skip(f"SLURM did not start; its logs are in {folder}")
        yield slurm
