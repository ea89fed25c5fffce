"""One sweep on a real Slurm, and through a real kill."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

NAME = "=1+1<script>$(touch pwned)'`touch pwned`"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.02)


@pytest.fixture
def slurm():
    """A cluster of this one machine, on loopback. Gives the environment that finds it."""
    home = Path(tempfile.mkdtemp(prefix="slurm"))
    home.chmod(0o755)
    (home / "key").write_bytes(os.urandom(128))
    (home / "key").chmod(0o600)
    host = socket.gethostname().split(".")[0]
    settings = f"""ClusterName=test SlurmctldHost={host}(127.0.0.1) SlurmUser=root AuthInfo=socket={home}/munge
        SlurmctldPort={free_port()} SlurmdPort={free_port()} CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
        ProctrackType=proctrack/linuxproc TaskPlugin=task/none MpiDefault=none MailProg=/bin/true
        SelectType=select/cons_tres SelectTypeParameters=CR_CPU SlurmdParameters=config_overrides
        StateSaveLocation={home} SlurmdSpoolDir={home} SlurmctldPidFile={home}/c.pid SlurmdPidFile={home}/d.pid"""
    nodes = [f"NodeName={host} NodeAddr=127.0.0.1 CPUs=2", "PartitionName=all Nodes=ALL Default=YES State=UP"]
    (home / "slurm.conf").write_text("\n".join([*settings.split(), *nodes, ""]))
    env = os.environ | {"SLURM_CONF": str(home / "slurm.conf")}
    munge = ["munged", "-F", "-f", f"--key-file={home}/key", f"--socket={home}/munge"]
    daemons = [subprocess.Popen([*munge, f"--pid-file={home}/m.pid", f"--seed-file={home}/seed"])]
    try:
        wait_until((home / "munge").exists, "munged")
        daemons += [subprocess.Popen([daemon, "-D"], env=env) for daemon in ("slurmctld", "slurmd")]
        wait_until(lambda: b"idle " in subprocess.run(["sinfo"], env=env, capture_output=True).stdout, "the node")
        yield env
    finally:
        for daemon in reversed(daemons):
            daemon.terminate()
            daemon.wait(30)
        shutil.rmtree(home)


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    config = tmp_path_factory.mktemp("my nets") / "odd.yaml"
    config.write_text(Path("tests/healthy.yaml").read_text().replace("cells", f'"{NAME}"'))
    varied = ["--vary", f"populations.{NAME}.neuron.tau_ms=15,20", "--vary", "profile.weight.bits=6,8"]
    return ["sweep", str(config), "--profile", "generic-8-stochastic", *varied, "--set", "protocol.trials=300"]


@pytest.fixture(scope="module")
def on_one_thread(spikefix, sweep, tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    spikefix(*sweep, "--threads", 1, "--out", folder)
    assert f"populations.{NAME}.neuron.tau_ms" in [element.text for element in ET.parse(folder / "plot.svg").iter()]
    return (folder / "results.csv").read_bytes()


def test_slurm_gives_the_same_bytes(spikefix, sweep, on_one_thread, slurm, tmp_path):
    folder = tmp_path / "100%a done"
    spikefix(*sweep, "--out", folder)
    # Each unfinished run gets a task of its own, whichever point it belongs to.
    for lost in "runs/0-1", "runs/0-2", "runs/0-3", "runs/3-2", "float-runs/0-1":
        (folder / f"{lost}.json").unlink()
    (folder / "results.csv").unlink()
    spikefix(*sweep, "--slurm", "--out", folder, env=slurm)

    assert (folder / "results.csv").read_bytes() == on_one_thread
    assert len(list(folder.glob("slurm/task-*.log"))) == 5
    assert not Path("pwned").exists() and not list(folder.rglob("pwned"))


def test_a_kill_loses_no_finished_run(spikefix, command, sweep, on_one_thread, tmp_path):
    process = subprocess.Popen([*command, *sweep, "--threads", "2", "--out", tmp_path])
    wait_until(lambda: len(list(tmp_path.glob("runs/[0-9]*.json"))) >= 2, "two runs")
    process.kill()
    process.wait()
    finished = {file: file.stat().st_mtime_ns for file in tmp_path.glob("runs/[0-9]*.json")}
    assert len(finished) < 12

    spikefix(*sweep, "--out", tmp_path)

    assert (tmp_path / "results.csv").read_bytes() == on_one_thread
    assert finished == {file: file.stat().st_mtime_ns for file in finished}
