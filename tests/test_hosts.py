"""Ranks on two hosts that share files and a TCP link, and nothing else."""
import json
import subprocess

from cases import case, difference, table
from sandbox import sandbox

TWO_HOSTS = """
ip netns add far
ip link add wire type veth peer name wire netns far
ip address add 10.0.0.1/24 dev wire
ip link set wire up
ip -n far address add 10.0.0.2/24 dev wire
ip -n far link set wire up
ip -n far link set lo up
"""
# Stands in for ssh, which is given a host and a command.
REMOTE_SHELL = """#!/bin/sh
shift
PATH=$PATH:/usr/sbin:/sbin
exec ip netns exec far unshare --uts sh -c "mount -t tmpfs tmpfs /dev/shm; hostname far; $*"
"""


def test_group_spans_two_hosts(cqwave, tmp_path):
    deck = case("disk", {"time.scheme": "spectral"})
    remote_shell = tmp_path / "remote"
    remote_shell.write_text(REMOTE_SHELL)
    remote_shell.chmod(0o755)
    cqwave.environment.update({
        "OMPI_MCA_plm": "rsh", "OMPI_MCA_plm_rsh_agent": str(remote_shell),
        "OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "wire",
        "OMPI_MCA_oob_tcp_if_include": "wire",
    })
    hosts = tmp_path / "hosts"
    hosts.write_text("10.0.0.1 slots=1\n10.0.0.2 slots=1\n")
    with sandbox(TWO_HOSTS) as near:
        near.admit(cqwave)
        run = cqwave.run(deck, {"parallel.group_size": 2}, ranks=2,
                         env={"OMPI_MCA_orte_default_hostfile": str(hosts)})
        link = subprocess.check_output(near.command("/", "ip", "-json", "-s", "link", "show",
                                                    "wire"))
    assert (run.report["groups"], run.report["group_size"]) == (1, 2)
    assert difference(run.scattered, table("disk")) < 1e-7

    # Each factorisation sends at least a panel of 16 columns from one host to the other.
    traffic = json.loads(link)[0]["stats64"]
    panels = run.report["solves"] * run.report["rows"] * 16 * 16
    assert traffic["rx"]["bytes"] + traffic["tx"]["bytes"] > panels
