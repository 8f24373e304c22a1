"""A real Slurm of one node, on the loopback address, with all its files in one directory."""

import getpass
import ipaddress
import os
import shutil
import socket
import subprocess
import time
import unittest
from pathlib import Path
from typing import Callable, Dict, List

SEARCH_PATH = os.environ["PATH"] + ":/usr/sbin"

COMMON_CONFIGURATION = """\
ClusterName=test
SlurmUser={user}
SlurmdUser={user}
StateSaveLocation={home}/state
SlurmctldPidFile={home}/slurmctld.pid
PlugStackConfig={home}/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
"""

# A requeued job waits until its credential has expired, which by default takes two minutes.
CONFIGURATION = COMMON_CONFIGURATION + """\
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={home}/munge.socket,cred_expire=5
SlurmdSpoolDir={home}/spool
SlurmdPidFile={home}/slurmd.pid
NodeName={host} NodeAddr={address} {node}
PartitionName=main Nodes={host} Default=YES {partition}
"""


def wait_until(condition: Callable[[], bool], what: str, seconds: float = 180) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.2)


def free_ports(address: str) -> List[int]:
    with socket.socket() as first, socket.socket() as second:
        first.bind((address, 0))
        second.bind((address, 0))
        return [first.getsockname()[1], second.getsockname()[1]]


class SlurmNode:
    def __init__(self, home: Path) -> None:
        self.home = home
        self.daemons: List["subprocess.Popen[bytes]"] = []
        self.environment: Dict[str, str] = {
            **{name: value for name, value in os.environ.items() if not name.startswith("SLURM")},
            "SLURM_CONF": str(home / "slurm.conf"), "PATH": SEARCH_PATH}

    def start(self, node: str = "CPUs=16", partition: str = "") -> None:
        """The arguments are added to the node's line and to the partition's, which is the last."""
        # The daemons can be bound to no single address but that of the host's name.
        address = socket.gethostbyname(socket.gethostname())
        if not ipaddress.ip_address(address).is_loopback:
            raise unittest.SkipTest("this host's name is not a loopback address")
        self.configure(CONFIGURATION, host=socket.gethostname().split(".")[0], address=address,
                       ports=free_ports(address), node=node, partition=partition)
        self.spawn("slurmctld", "-D")
        self.spawn("slurmd", "-D")
        self.await_daemons(lambda: self.ask("sinfo", "--noheader", "--format=%T") == "idle")

    def configure(self, text: str, **values: object) -> None:
        """Also starts munged."""
        if shutil.which("slurmctld", path=SEARCH_PATH) is None:
            raise unittest.SkipTest("Slurm's daemons are not installed")
        home = self.home
        (home / "state").mkdir()
        (home / "munge.key").touch(mode=0o600)
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "slurm.conf").write_text(text.format(user=getpass.getuser(), home=home, **values))
        self.spawn("munged", "--foreground", f"--socket={home}/munge.socket",
                   f"--key-file={home}/munge.key", f"--pid-file={home}/munge.pid",
                   f"--seed-file={home}/munge.seed")
        self.await_daemons((home / "munge.socket").exists)

    def on(self, host: str) -> List[str]:
        """The words that run a command on that host, or on the controller's."""
        return []

    def spawn(self, *command: str, host: str = "") -> None:
        with open(self.home / f"{command[0]}{host}.log", "ab") as log:
            self.daemons.append(subprocess.Popen(
                [*self.on(host), "setpriv", "--pdeathsig", "TERM", *command],
                env=self.environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log))

    def await_daemons(self, ready: Callable[[], bool]) -> None:
        def one_has_ended() -> bool:
            return any(daemon.poll() is not None for daemon in self.daemons)

        wait_until(lambda: one_has_ended() or ready(), "Slurm to start", 60)
        if one_has_ended():
            raise RuntimeError("".join(log.read_text() for log in self.home.glob("*.log")))

    def ask(self, *command: str) -> str:
        return subprocess.run([*self.on(""), *command], env=self.environment, capture_output=True,
                              text=True).stdout.strip()

    def jobs(self) -> List[str]:
        """Those that have not ended."""
        return self.ask("squeue", "--noheader", "--format=%i").split()

    def stop(self) -> None:
        try:
            if len(self.daemons) == 3 and self.jobs():
                self.ask("scancel", *self.jobs())
                wait_until(lambda: not self.jobs(), "the jobs to end", 60)
        finally:
            for daemon in reversed(self.daemons):
                daemon.terminate()
                daemon.wait()
