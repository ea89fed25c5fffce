"""The C runtime and the RTL core, both written from docs/image.md, against the engine."""

import json
import random
import subprocess
from pathlib import Path

import numpy as np
import pytest

EXPORT = Path(__file__).resolve().parents[2] / "export"
ROUNDINGS = ["floor", "toward-zero", "nearest", "nearest-even", "stochastic"]
RESETS = ["value", "subtract", "subtract-and-skip", "peak"]
QUANTITIES = ["membrane", "input", "weight", "trace", "efficacy"]


def tool(*args, cwd=None):
    done = subprocess.run(list(map(str, args)), cwd=cwd, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def build(folder, into, *widths):
    library = into / "device.so"
    tool("sh", "build.sh", library, *widths, cwd=folder)
    return library


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


def refusal(command, *args):
    done = subprocess.run([*command, "run", *map(str, args)], capture_output=True, text=True, timeout=120)
    assert done.returncode == 3, done.stdout + done.stderr
    return done.stderr


def assert_identical(spikefix, device, *args):
    result = json.loads(spikefix("compare", *args, "--device", device, "--json", "--require", "identical"))
    result = result["results"][0]
    assert result["identical"]
    assert all(seed["spikes"] > 0 for seed in result["seeds"])
    return result


def assert_same_run(spikefix, device, folder, *args):
    """Runs the engine and the device apart, and compares all spikes and the final weights."""
    engine = json.loads(spikefix("run", *args, "--json", "--out", folder / "engine"))
    other = json.loads(spikefix("run", *args, "--json", "--out", folder / "device", "--device", device))
    assert engine["spikes"] > 1000
    assert (other["steps"], other["spikes_sha256"]) == (engine["steps"], engine["spikes_sha256"])
    expected, weights = (np.load(folder / side / "weights-lateral.npy") for side in ("engine", "device"))
    np.testing.assert_array_equal(weights, expected)
    return other


@pytest.fixture(scope="module")
def runtime(tmp_path_factory):
    return build(EXPORT / "c-runtime", tmp_path_factory.mktemp("runtime"))


@pytest.mark.parametrize("profile", ["generic-16", "generic-8-stochastic"])
def test_runtime_repeats_wave_conditioning(spikefix, runtime, tmp_path, profile):
    assert assert_same_run(spikefix, runtime, tmp_path, "wave-conditioning", "--profile", profile)["steps"] == 32400


def random_network(seed):
    """A source and two sheets. Any four seeds in a row have each reset on each sheet."""
    rng = random.Random(seed)

    def sheet(reset):
        neuron = {"model": "lif", "tau_ms": {"uniform": [5, 30]}, "rest": rng.uniform(0, 0.9), "reset": reset}
        neuron |= {"threshold": {"uniform": [0.9, 1.1]}, "test": rng.choice([">=", ">"])}
        neuron |= {"refractory_ms": rng.choice([0, 1, 3])} | ({"peak": 1.5} if reset == "peak" else {})
        receptors = {"fast": {"tau_ms": 2}, "slow": {"tau_ms": 9}}
        return {"shape": [4, 5], "neuron": neuron, "receptors": receptors, "range": {"v": 2, "input": 1}}

    def projection(sender, target, stencil):
        if stencil:
            table = [[round(rng.uniform(-0.2, 0.3), 3) for _ in range(3)] for _ in range(3)]
            made = {"connect": {"kind": "stencil", "weights": table}}
        else:
            made = {"connect": {"kind": "random", "probability": 0.3}, "weight": {"uniform": [-0.2, 0.4]}}
        if rng.random() < 0.6:
            made["delay_ms"] = rng.randint(1, 3) if stencil else {"uniform": [1, 5], "per": "synapse"}
        if rng.random() < 0.4:
            made["receptor"] = rng.choice(["fast", "slow"])
        if rng.random() < 0.6:
            made["short_term"] = {"utilisation": rng.uniform(0.2, 0.7), "depression_ms": rng.choice([8, 110])}
        if rng.random() < 0.8:
            made["plasticity"] = {"rule": "pair", "a_plus": 0.01, "a_minus": 0.012}
            made["plasticity"] |= {"tau_plus_ms": rng.choice([10, 20, 20])}
            made["plasticity"] |= {"bounds": rng.choice([[-0.25, 0.6], {"relative": 0.3}])}
            made["range"] = {"weight": 0.5, "trace": rng.choice([2, 8])}
        return made | {"from": sender, "to": target}

    pairs = [("feed", "a"), ("feed", "b"), ("a", "a"), ("a", "b"), ("b", "a"), ("b", "b")]
    return {
        "populations": {
            "feed": {"shape": [4, 5], "neuron": {"model": "source"}},
            "a": sheet(RESETS[seed % 4]),
            "b": sheet(RESETS[(seed + 1) % 4]),
        },
        "projections": {f"{s}_{t}": projection(s, t, rng.random() < 0.5) for s, t in pairs},
        "inputs": {
            "drive": {"kind": "poisson", "to": "feed", "rate_hz": 60},
            "twice": {"kind": "poisson", "to": "feed", "rate_hz": 60},
            "kicks": {"kind": "poisson", "to": "a", "rate_hz": 20},
            "noise": {"kind": "gaussian", "to": "b", "mean": 0.4, "sd": 1},
        },
        "protocol": {
            "duration_ms": 120,
            "phases": [{"name": "on", "trials": 2}, {"name": "off", "learning": False}, {"name": "again"}],
        },
        "runaway_hz": 100000,
    }


def random_arithmetic(seed):
    """Any five seeds in a row give each rounding to each quantity."""
    rng = random.Random(seed)
    pairs = [f"profile.coefficient.bits={rng.choice([8, 16, 32])}"]
    for place, quantity in enumerate(QUANTITIES):
        pairs += [
            f"profile.{quantity}.bits={rng.choice([8, 11, 16, 24, 32])}",
            f"profile.{quantity}.rounding={ROUNDINGS[(seed + place) % 5]}",
            f"profile.{quantity}.overflow={rng.choice(['saturate', 'wrap'])}",
        ]
    return ["--profile", "generic-16", *settings(*pairs)]


@pytest.mark.parametrize("seed", range(8))
def test_runtime_matches_on_random_networks(spikefix, runtime, tmp_path, seed):
    config = tmp_path / "network.yaml"
    config.write_text(json.dumps(random_network(seed)))
    assert_identical(spikefix, runtime, config, "--seeds", 2, *random_arithmetic(seed))


def test_runtime_reads_a_trained_stencil(spikefix, runtime, tmp_path):
    image = tmp_path / "trained.pb"
    spikefix("export", "small-lattice", "--profile", "generic-16", "--trained", "-o", image)
    assert_same_run(spikefix, runtime, tmp_path, "small-lattice", "--image", image)


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (
            "projections.more={from: sheet, to: sheet, weight: 0, plasticity: {rule: nearest, bounds: [0, 1]}}",
            "windows",
        ),
        ("populations.sheet.receptors={late: {kind: kernel, taps: [0, 1]}}", "kernel receptor 'late'"),
    ],
)
def test_runtime_refuses_by_name(command, runtime, change, name):
    assert name in refusal(command, "small-lattice", "--profile", "generic-16", "--device", runtime, "--set", change)
