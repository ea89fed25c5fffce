"""The ODIN driver through real JNA, on a native stand-in for libc or for a link library."""

import json
import os
import subprocess
from pathlib import Path

import pytest

RUN = ["tinyodin-layers", "--profile", "tinyodin", "--set", "protocol={duration_ms: 200}"]
BOARD = {
    **{"spi": "spi", "spi_hz": 2000000, "gpio": "chip", "libc": "board.so", "reset": 2, "in_req": 3, "in_ack": 4},
    **{"out_req": 5, "out_ack": 6, "in_address": list(range(10, 20)), "out_address": list(range(30, 38))},
}


@pytest.fixture(scope="module")
def wirings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board")
    source = Path(__file__).with_name("fake_board.c")
    subprocess.run(["gcc", "-Wall", "-Werror", "-shared", "-fPIC", source, "-o", folder / "board.so"], check=True)
    for name, wiring in {"linux": BOARD, "library": {"file": "board.so"}, "model": {}}.items():
        (folder / name).write_text(json.dumps({"link": name, **wiring}))
    return folder


@pytest.mark.parametrize("link", ["linux", "library"])
@pytest.mark.parametrize("order", ["sum-first", "events"])
def test_a_board_gives_the_engines_spikes_and_state(spikefix, wirings, link, order):
    orders = [f"--set=populations.{layer}.neuron.order={order}" for layer in ("hidden", "outputs")]
    device = ["--device", "tinyodin", "--wiring", wirings / link]
    answer = json.loads(spikefix("compare", *RUN, *orders, *device, "--json", "--require", "identical"))["results"][0]

    assert answer["seeds"][0]["spikes"] > 500
    assert "outputs.v" in answer["compared"] and "read.weight" in answer["compared"]


def test_odin_learns_through_the_driver(spikefix, wirings):
    run = ["run", "odin-sdsp", "--profile", "odin", "--json"]
    engine = json.loads(spikefix(*run))
    device = json.loads(spikefix(*run, "--device", "odin", "--wiring", wirings / "model"))

    assert (device["spikes_sha256"], device["measures"]) == (engine["spikes_sha256"], engine["measures"])


@pytest.mark.parametrize(
    ("fault", "words"),
    [("forbidden", "permission denied"), ("no chip", "does not read back"), ("stuck", "spikes so far")],
)
def test_a_fault_gives_exit_code_3(command, wirings, tmp_path, fault, words):
    device = ["--device", "tinyodin", "--wiring", wirings / "linux", "--device-timeout", "5", "--out", tmp_path]
    env = os.environ | {"FAULT": fault}
    done = subprocess.run([*command, "run", *RUN, *device], env=env, capture_output=True, text=True, timeout=120)

    assert done.returncode == 3
    assert words in done.stderr.splitlines()[-1]
