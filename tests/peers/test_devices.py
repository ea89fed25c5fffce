"""The C runtime and the RTL core, both written from docs/image.md, against the engine."""

import ctypes
import json
import math
import random
import shutil
import subprocess
import zlib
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


@pytest.mark.parametrize("seed", range(5))
def test_runtime_matches_on_random_networks(spikefix, runtime, tmp_path, seed):
    config = tmp_path / "network.yaml"
    config.write_text(json.dumps(random_network(seed)))
    assert_identical(spikefix, runtime, config, *random_arithmetic(seed))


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


def load_error(library, image):
    """Loads an image without the tool, which would refuse a damaged one itself."""
    calls, device = ctypes.CDLL(str(library)), ctypes.c_void_p()
    calls.spikefix_last_error.restype = ctypes.c_char_p
    assert calls.spikefix_open(ctypes.byref(device)) == 0
    error = calls.spikefix_last_error(device).decode() if calls.spikefix_load(device, image, len(image), 1) else None
    calls.spikefix_close(device)
    return error


def test_reader_refuses_damaged_images(spikefix, runtime, tmp_path):
    spikefix("export", "small-lattice", "--profile", "generic-16", "-o", tmp_path / "net.pb")
    image = (tmp_path / "net.pb").read_bytes()
    assert load_error(runtime, image) is None
    assert "not a spikefix image" in load_error(runtime, b"")
    assert "format 3" in load_error(runtime, image[:11] + b"\x03" + image[12:])
    assert "checksum" in load_error(runtime, image[:-100])
    renamed = image[:-4].replace(b"threshold", b"threshald")
    assert "'threshold' is missing" in load_error(runtime, renamed + zlib.crc32(renamed).to_bytes(4, "little"))


@pytest.mark.parametrize("folder", ["c-runtime", "rtl"])
def test_a_build_names_the_missing_tools(tmp_path, folder):
    check = [shutil.which("sh"), "build.sh", "--check"]
    assert tool(*check, cwd=EXPORT / folder) == ""
    done = subprocess.run(check, cwd=EXPORT / folder, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 3
    assert len(done.stderr.splitlines()) == 1 and "protobuf-c-compiler" in done.stderr


@pytest.fixture(scope="module")
def rtl(tmp_path_factory):
    return build(EXPORT / "rtl", tmp_path_factory.mktemp("rtl"))


def test_rtl_repeats_small_lattice(spikefix, rtl, tmp_path):
    run = assert_same_run(spikefix, rtl, tmp_path, "small-lattice", "--profile", "generic-16")
    assert run["steps"] == 2000
    # The count that docs/rtl.md gives.
    assert run["cycles_per_step"] == pytest.approx(1 + 9 * 256 + (6 + 7 * 44) * run["spikes"] / 2000, abs=0.5)


@pytest.mark.parametrize("name", ["runtime", "rtl"])
def test_written_codes_are_held_to_their_bounds(spikefix, request, tmp_path, name):
    bounds = settings("projections.lateral.plasticity.bounds=[-0.125, 0.1875]")
    spikefix("export", "small-lattice", "--profile", "generic-16", *bounds, "-o", tmp_path / "net.pb")
    image = (tmp_path / "net.pb").read_bytes()
    calls, device = ctypes.CDLL(str(request.getfixturevalue(name))), ctypes.c_void_p()
    assert calls.spikefix_open(ctypes.byref(device)) == calls.spikefix_load(device, image, len(image), 1) == 0
    for block, variable, size, held in [(0, b"v", 256, [-32768, 7, 32767]), (1, b"weight", 11264, [-16384, 7, 24576])]:
        codes = (ctypes.c_int32 * 3)(-99999, 7, 99999)
        assert calls.spikefix_write(device, block, variable, size - 2, 3, codes) != 0
        assert calls.spikefix_write(device, block, variable, size - 3, 3, codes) == 0
        assert calls.spikefix_read(device, block, variable, size - 3, 3, codes) == 0
        assert list(codes) == held
    calls.spikefix_close(device)


def test_rtl_matches_with_other_widths_and_roundings(spikefix, tmp_path):
    device = build(EXPORT / "rtl", tmp_path, "WEIGHT_BITS=8")
    args = ["small-lattice", "--profile", "generic-8", "--steps", 150]
    args += settings("populations.sheet.shape=[9, 13]", "inputs.kicks.rate_hz=10")
    args += settings(*(f"projections.lateral.plasticity.{key}" for key in ["a_plus=0.004", "tau_plus_ms=10"]))
    assert_identical(spikefix, device, *args)
    roundings = ["membrane.rounding=nearest-even", "input.rounding=floor", "weight.rounding=floor"]
    assert_identical(spikefix, device, *args, *settings(*(f"profile.{key}" for key in roundings)))


def test_compare_finds_a_planted_rounding_fault_at_its_first_step(spikefix, tmp_path):
    # The fault: the leak takes a product within 16 units above a tie for less than a half, and rounds it down.
    shutil.copytree(EXPORT, tmp_path / "export")
    core = tmp_path / "export" / "rtl" / "spikefix_core.sv"
    sound = "leaked <= product;"
    assert core.read_text().count(sound) == 1
    faulty = "leaked <= product - WIDE'(1'(((32'(v) * 32'(decay)) & 32'h7FF0) == 32'h4000));"
    core.write_text(core.read_text().replace(sound, faulty))
    device = build(core.parent, tmp_path)

    # Where it must first show, from a record of the engine alone: v has 13 fraction bits, and the decay 15.
    args = ["small-lattice", "--profile", "generic-16"]
    spikefix("run", *args, "--set", "record={sheet: {v: all}}", "--out", tmp_path / "engine")
    after = np.rint(np.load(tmp_path / "engine" / "state-sheet.v.npy") * 2**13).astype(np.int64)
    before = np.vstack([np.full(256, round(0.84 * 2**13)), after[:-1]])
    hit = (before * round(math.exp(-1 / 20) * 2**15)) & 0x7FF0 == 0x4000
    spikes = np.loadtxt(tmp_path / "engine" / "spikes.csv", delimiter=",", skiprows=1, usecols=(0, 2), dtype=int)
    hit[spikes[:, 0], spikes[:, 1]] = False  # a neuron that fires skips its leak
    step, neuron = np.argwhere(hit)[0]
    assert 0 < step < 1000

    report = spikefix("compare", *args, "--device", device, "--json", "--require", "identical", code=1)
    found = json.loads(report)["results"][0]["first_divergence"]
    assert (found["step"], found["variable"], found["index"]) == (step, "v", neuron)


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ("populations.sheet.shape=[16, 40]", "40 columns of neurons: it holds 32"),
        ("populations.sheet.neuron.reset=value", "subtract-and-skip"),
        ("profile.weight.rounding=stochastic", "stochastic rounding of 'weight'"),
        ("profile.weight.bits=8", "'weight' with 8 bits"),
    ],
)
def test_rtl_refuses_by_name(command, rtl, change, name):
    assert name in refusal(command, "small-lattice", "--profile", "generic-16", "--device", rtl, "--set", change)


SOURCES = sorted(path.name for path in (EXPORT / "rtl").glob("*.sv"))


@pytest.mark.parametrize("widths", [[], ["-GWEIGHT_BITS=8", "-GMEMBRANE_BITS=32", "-GTRACE_BITS=11"]])
def test_rtl_passes_lint(widths):
    assert tool("verilator", "--lint-only", "-Wall", *widths, *SOURCES, cwd=EXPORT / "rtl") == ""


def test_yosys_synthesises_the_rtl():
    # The steps of `synth`, but for turning memories into flip-flops.
    script = f"read_verilog -sv {' '.join(SOURCES)}; synth -flatten -top spikefix_core -run :fine; "
    script += "techmap; opt -fast; abc -fast; opt_clean; check -assert; select -assert-none t:*LATCH*; stat"
    cells = tool("yosys", "-p", script, cwd=EXPORT / "rtl").split("Number of cells")[-1]
    assert "$mem" in cells and "DFF" in cells
