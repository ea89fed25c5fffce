"""Large networks, long runs, and runs that are cut short."""

import json
import os
import resource
import signal
import subprocess
import time

import numpy as np

MILLION = ["run", "wave-conditioning", "--set", "populations.sheet.shape=[1000,1000]", "--set", "protocol.trials=1"]
BRIEF = ["run", "wave-conditioning", "--set", "protocol.trials=1"]


def heap(size):
    return os.environ | {"JAVA_OPTS": f"-Xmx{size}"}


def test_a_million_neurons_run_in_2_gb(spikefix):
    answer = json.loads(spikefix(*MILLION, "--profile", "generic-16", "--json", env=heap("2g")))
    assert answer["spikes"] > 50_000


def test_a_network_that_is_too_large_is_refused_with_the_amount(command):
    done = subprocess.run([*command, *MILLION], capture_output=True, text=True, env=heap("3g"))
    assert done.returncode == 2
    assert "needs about 55" in done.stderr and "-Xmx6g" in done.stderr


def test_recordings_larger_than_the_heap_go_to_disk(spikefix, tmp_path):
    config = tmp_path / "long.yaml"
    config.write_text("""
        populations: {cells: {size: 1000, neuron: {model: lif, tau_ms: 1, rest: 5, threshold: 1, refractory_ms: 1}}}
        record: {cells: {v: all}}
        protocol: {steps: 24000}""")
    answer = json.loads(spikefix("run", config, "--json", "--out", tmp_path, env=heap("100m")))
    assert answer["spikes"] == 12_000_000
    with open(tmp_path / "spikes.csv") as rows:
        assert sum(1 for _ in rows) == 12_000_001
    assert np.load(tmp_path / "state-cells.v.npy", mmap_mode="r").shape == (24000, 1000)


def test_a_full_disk_keeps_the_old_file(command, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    (tmp_path / "weights-lateral.npy").write_text("old")
    done = subprocess.run([*command, *BRIEF, "--out", tmp_path], capture_output=True, text=True, preexec_fn=limit)
    assert done.returncode == 2 and "weights-lateral.npy: cannot be written" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["weights-lateral.npy"]
    assert (tmp_path / "weights-lateral.npy").read_text() == "old"


def test_ctrl_c_leaves_no_half_file(command, tmp_path):
    def listen():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    large = [*BRIEF, "--set", "populations.sheet.shape=[400,400]", "--profile", "generic-16", "--out", tmp_path]
    with subprocess.Popen([*command, *large], stderr=subprocess.PIPE, text=True, preexec_fn=listen) as process:
        while not (list(tmp_path.glob(".draft-*/spikes.csv")) and list(tmp_path.glob(".draft-*/.draft-*"))):
            assert process.poll() is None
            time.sleep(0.005)
        process.send_signal(signal.SIGINT)
        assert "Exception" not in process.stderr.read()
    assert process.returncode == 130
    assert list(tmp_path.iterdir()) == []
