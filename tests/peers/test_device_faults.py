"""A device that goes wrong gives exit code 3 and one clear line, and loses no spikes."""

import csv
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
GOOD_STEPS = 25  # as in faulty_device.c


def mock(folder, fault):
    library = folder / "mock.so"
    flags = ["-std=c99", "-shared", "-fPIC", f"-D{fault}", f"-I{HERE.parents[1] / 'export' / 'c'}"]
    subprocess.run(["cc", *flags, HERE / "faulty_device.c", "-o", library], check=True)
    return library


def complaint(command, device, *args, verb="run"):
    words = [verb, "small-lattice", "--profile", "generic-16", "--device", device, *args]
    done = subprocess.run([*command, *map(str, words)], capture_output=True, text=True, timeout=30)
    assert done.returncode == 3, done.stdout + done.stderr
    assert len(done.stderr.splitlines()) == 1, done.stderr
    assert "Exception" not in done.stderr
    return done.stderr


def test_the_mock_runs_without_a_fault(spikefix, tmp_path):
    spikefix("run", "small-lattice", "--profile", "generic-16", "--device", mock(tmp_path, "NONE"))


def test_a_missing_device(command, tmp_path):
    assert "absent.so" in complaint(command, tmp_path / "absent.so")


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("NO_BOARD", "no board is attached"),
        ("WRONG_VERSION", "version 99"),
        ("MISSING_SYMBOL", "spikefix_reset"),
        ("TOO_SMALL", "'sheet' has 256 neurons, and there is room for 4"),
    ],
)
def test_a_fault_before_the_run(command, tmp_path, fault, words):
    assert words in complaint(command, mock(tmp_path, fault))


@pytest.mark.parametrize(("fault", "words"), [("FAILS", "the link went down"), ("HANGS", "answer")])
def test_a_fault_in_mid_run_keeps_the_spikes_so_far(command, tmp_path, fault, words):
    assert words in complaint(command, mock(tmp_path, fault), "--device-timeout", 1, "--out", tmp_path / "out")
    with (tmp_path / "out" / "spikes.csv").open() as file:
        spikes = [(int(row["step"]), int(row["neuron"])) for row in csv.DictReader(file)]
    assert spikes == [(step, 0) for step in range(GOOD_STEPS)]
