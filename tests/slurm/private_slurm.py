"""A Slurm of two emulated nodes, in namespaces of its own: it reaches nothing, nothing reaches it,
and all its processes end with the one that holds it."""

import contextlib
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from processes import children, wait_until
from support import BUILD, environment

PATH = f"{BUILD}:{os.environ['PATH']}:/usr/sbin:/sbin"
TOOLS = ["munged", "slurmctld", "slurmd", "sbatch", "unshare", "nsenter", "ip"]
UNSHARE = ["unshare", "--net", "--uts", "--pid", "--kill-child", "--mount-proc"]

CONFIGURATION = """\
ClusterName=private
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=20000
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={home}/munge.socket,cred_expire=10
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool/%n
TmpFS={home}/spool/%n
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd-%n.pid
SlurmctldLogFile={home}/slurmctld.log
SlurmdLogFile={home}/slurmd-%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
KillWait=5
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 Port=20001 CPUs=4 RealMemory=8000
NodeName=n2 NodeHostname=localhost NodeAddr=127.0.0.1 Port=20002 CPUs=4 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
"""

# Without a second address the resolver finds no host at all.
START = """\
ip link set lo up
ip address add 127.0.0.2/8 dev lo
hostname localhost
munged --force --key-file=munge.key --socket="$PWD/munge.socket" --pid-file="$PWD/munge.pid" \
    --log-file="$PWD/munge.log" --seed-file="$PWD/munge.seed"
slurmctld -c
slurmd -c -N n1
slurmd -c -N n2
touch started
while read -r; do :; done
"""


def obstacle():
    """Why it cannot run here, or None."""
    missing = [tool for tool in TOOLS if not shutil.which(tool, path=PATH)]
    if missing:
        return f"{', '.join(missing)} not found"
    if os.geteuid() != 0:
        return "it needs root"
    refusal = subprocess.run([*UNSHARE, "true"], capture_output=True, text=True)
    return refusal.stderr.strip() if refusal.returncode else None


class Slurm:
    def __init__(self, first_process, settings):
        self.enter = ["nsenter", "--target", first_process, "--net", "--uts"]
        self.settings = settings

    def run(self, *words, status=0, **options):
        done = subprocess.run([str(word) for word in [*self.enter, *words]], env=self.settings,
                              capture_output=True, text=True, timeout=120, **options)
        assert status is None or done.returncode == status, done.stderr
        return done

    def submit(self, folder, *words):
        """The ids of the jobs that `qsweep submit` queues."""
        said = self.run("qsweep", "submit", *words, cwd=folder).stdout
        return re.findall(r"^Submitted job (\d+)", said, re.MULTILINE)

    def field(self, job, name):
        return re.search(rf"\b{name}=(\S+)", self.run("scontrol", "show", "job", job).stdout)[1]

    def wait(self, *jobs):
        """Until those jobs, or all, have left the queue."""
        chosen = [f"--jobs={','.join(jobs)}"] if jobs else []
        wait_until(lambda: not self.run("squeue", "--noheader", *chosen).stdout, 120, pause=0.2)

    def is_idle(self):
        states = self.run("sinfo", "--noheader", "--Node", "--format=%T", status=None).stdout
        return states.split() == ["idle", "idle"]


def prepare(home):
    home.chmod(0o755)
    for folder in ["state", "spool/n1", "spool/n2"]:
        (home / folder).mkdir(parents=True)
    (home / "munge.key").touch(0o600)
    (home / "munge.key").write_bytes(os.urandom(128))
    (home / "slurm.conf").write_text(CONFIGURATION.format(home=home))
    # Ranks of two emulated nodes crash if they share memory.
    settings = environment({"SLURM_CONF": str(home / "slurm.conf"), "PATH": PATH,
                            "OMPI_MCA_btl": "self,tcp"})
    return {name: value for name, value in settings.items()
            if not name.startswith(("SBATCH_", "SRUN_", "SQUEUE_", "SCANCEL_"))}


@contextlib.contextmanager
def private_slurm():
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        settings = prepare(home)
        # The script ends, and its namespaces with it, when its input closes: even if we are killed.
        with subprocess.Popen([*UNSHARE, "bash", "-ec", START], cwd=home, env=settings,
                              stdin=subprocess.PIPE) as holder:
            wait_until(lambda: (home / "started").exists() or holder.poll() is not None)
            assert holder.poll() is None, "Slurm did not start"
            slurm = Slurm(children(holder)[0], settings)
            wait_until(slurm.is_idle, pause=0.2)
            yield slurm
