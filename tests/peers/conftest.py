"""Checks against real peers. A peer that is missing fails its tests."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
COMMAND = shlex.split(os.environ["SPIKEFIX"]) if "SPIKEFIX" in os.environ else [str(ROOT / "spikefix")]


@pytest.fixture(scope="session")
def command():
    return COMMAND


@pytest.fixture(scope="session")
def spikefix():
    def run(*args, code=0, env=None):
        done = subprocess.run([*COMMAND, *map(str, args)], capture_output=True, text=True, env=env, timeout=900)
        assert done.returncode == code, done.stdout + done.stderr
        return done.stdout

    return run
