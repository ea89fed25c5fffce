"""Networks compiled for the Xylos give the same spikes and potentials in xylosim."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from image_runs import Run, spike_file
from spikefix import UnsupportedError, load, xylo

STEPS = 200
TRAINED = Path(__file__).resolve().parents[3] / "shared" / "trained" / "rockpool-xylo"


def network(folder, seed, layers=1, readout=True, most_inputs=1, gain=1.0, unit=None, rest=0.0, uneven=False):
    rng = np.random.default_rng(seed)

    def cells(size, currents, most_spikes):
        def decay():
            each = size if uneven and len(currents) == 1 else None
            return {"tau_ms": np.asarray(2 ** rng.integers(1, 6, each)).tolist(), "integrator": "euler"}

        neuron = {"model": "lif", "reset": "subtract", "most_spikes": most_spikes, **decay()}
        neuron |= {"threshold": {"uniform": [0.6, 1.4]}, "rest": {"uniform": [-rest, rest]} if rest else 0}
        extra = {"unit": unit} if unit else {}
        return {"size": size, "neuron": {**neuron, "initial": 0}, "receptors": {c: decay() for c in currents}, **extra}

    def link(source, target, receptor, mean, sd):
        wiring = {"connect": {"kind": "random", "probability": 0.5}, "delay_ms": 0 if source in sources else 1}
        weight = {"normal": [mean * gain, sd * gain]}
        name = f"{source}_{target}_{receptor}"
        projections[name] = {"from": source, "to": target, "receptor": receptor, "weight": weight, **wiring}

    sources, hidden = [f"in{k}" for k in range(layers)], [f"hidden{k}" for k in range(layers)]
    populations = {name: {"size": 8, "neuron": {"model": "source"}} for name in sources}
    populations |= {name: cells(16, "ab"[: 2 - k], 31) for k, name in enumerate(hidden)}
    projections, inputs = {}, {}
    for name in sources:
        counts = rng.integers(1, most_inputs + 1, (STEPS, 8)) * (rng.random((STEPS, 8)) < 0.15)
        inputs[f"play_{name}"] = {"to": name, **spike_file(folder / f"{name}.csv", counts)}
    # Declared against the order of their senders, which matters once a current saturates.
    for target in hidden:
        for receptor in populations[target]["receptors"]:
            for source in reversed(hidden):
                link(source, target, receptor, -0.03, 0.1)
            for source in reversed(sources):
                link(source, target, receptor, 0.2, 0.6)
    if readout:
        populations["out"] = cells(6, "a", 1)
        for source in reversed(hidden):
            link(source, "out", "a", 0.1, 0.3)
    rest_of_config = {"inputs": inputs, "network_seed": seed, "protocol": {"steps": STEPS}}
    return {"populations": populations, "projections": projections, **rest_of_config}


CASES = {
    "bias and two currents": {"seed": 1, "rest": 0.9},
    "several populations": {"seed": 2, "layers": 2, "rest": 0.5},
    "shifts for each neuron": {"seed": 7, "layers": 2, "uneven": True},
    "no readout": {"seed": 3, "readout": False, "gain": 3},
    "spike caps": {"seed": 4, "most_inputs": 25, "gain": 3, "unit": 0.01},
    "saturation": {"seed": 5, "most_inputs": 6, "gain": 2, "unit": 0.00005, "rest": 1.2},
    "saturation in several populations": {"seed": 6, "layers": 2, "most_inputs": 6, "gain": 2, "unit": 0.00005},
}


@pytest.mark.parametrize("case", CASES)
def test_same_spikes_and_potentials(spikefix, tmp_path, case):
    run = Run(spikefix, tmp_path, "xylo-audio2", network(tmp_path, **CASES[case]), "--adapt")
    built, inputs = xylo.build(run.image), run.inputs()
    layer = built.layer
    counts = np.hstack([inputs[name] for name in built.inputs])
    out = np.array(layer.evolve(counts.tolist()))
    spikes, v = np.array(layer.rec_recurrent_spikes), np.transpose(layer.rec_v_mem)

    assert [*built.hidden, *built.readout] == run.cells
    assert spikes.sum() > 50
    if case == "shifts for each neuron":
        assert all(np.unique(run.image.populations["hidden1"].codes(c)).size > 2 for c in ("dash_mem", "dash_syn0"))
    if case == "spike caps":
        assert counts.max() > 15 and spikes.max() == 31
    if case.startswith("saturation"):
        assert v.min() == -32768 and np.max(layer.rec_i_syn) > 30000
    for places, fired, potentials in (built.hidden, spikes, v), (built.readout, out, np.transpose(layer.rec_v_mem_out)):
        for name, place in places.items():
            np.testing.assert_array_equal(run.v(name), potentials[:, place], name)
            np.testing.assert_array_equal(run.spikes(name), fired[:, place], name)


def from_specification(spec):
    """xylosim's layer, reading the dictionary as Rockpool's documentation of `config_from_specification` says."""
    from xylosim.v2 import XyloLayer, XyloSynapse

    def rows(matrix):
        matrix = np.atleast_3d(matrix)
        assert matrix.dtype.kind == "i" and np.array_equal(matrix, matrix.astype(np.int8))
        return [[XyloSynapse(n, k, int(row[n, k])) for n, k in np.argwhere(row).tolist()] for row in matrix]

    size = len(spec["weights_rec"])
    np.testing.assert_array_equal(spec["bias"], spec["bias_hidden"])
    same = "threshold", "threshold_out", "bias", "bias_out", "dash_mem", "dash_mem_out"
    arguments = {key: spec[key].tolist() for key in same} | {
        "synapses_in": rows(spec["weights_in"]),
        "synapses_rec": rows(spec["weights_rec"]),
        "synapses_out": [[] for _ in range(size - len(spec["weights_out"]))] + rows(spec["weights_out"]),
        "aliases": [[] for _ in range(size)],
        "weight_shift_inp": spec["weight_shift_in"],
        "weight_shift_rec": spec["weight_shift_rec"],
        "weight_shift_out": spec["weight_shift_out"],
        "dash_syns": np.column_stack([spec[key] for key in ("dash_syn", "dash_syn_2") if key in spec]).tolist(),
        "dash_syns_out": spec["dash_syn_out"][:, None].tolist(),
    }
    # The layer only borrows its synapses.
    return XyloLayer(**arguments, has_bias=True, name="spec"), arguments


def against_the_windows(folder, first, both, neither, last):
    """Listed in the worst order, with currents that saturate, so that the order of senders matters."""
    config = network(folder, 8, most_inputs=6, gain=2, unit=0.00005, rest=0.5)
    cells, out = config["populations"].pop("hidden0"), config["populations"].pop("out")
    sizes = {
        name: size for name, size in {"last": last, "both": both, "neither": neither, "first": first}.items() if size
    }
    config["populations"] |= {name: cells | {"size": size} for name, size in sizes.items()} | {"out": out}
    old, pairs = config["projections"], [(a, b, "hidden0_hidden0_b") for a in sizes for b in sizes]
    pairs += [("in0", name, "in0_hidden0_a") for name in ("first", "both") if name in sizes]
    pairs += [(name, "out", "hidden0_out_a") for name in ("last", "both") if name in sizes]
    config["projections"] = {f"{a}_{b}": old[like] | {"from": a, "to": b} for a, b, like in pairs}
    for a in sizes:
        for b in sizes:
            config["projections"][f"{a}_{b}"] |= {
                "connect": {"kind": "random", "probability": 0.1},
                "weight": {"normal": [0, 0.5]},
            }
    return config


@pytest.mark.parametrize(
    "chip, sizes",
    [("xylo-audio3", (128, 0, 60, 128)), ("xylo-imu", (30, 56, 84, 30)), ("xylo-audio2", (20, 10, 15, 20))],
)
def test_the_specification_gives_the_same_spikes(spikefix, tmp_path, chip, sizes):
    run = Run(spikefix, tmp_path, chip, against_the_windows(tmp_path, *sizes), "--adapt")
    spikefix("check", tmp_path / "net.yaml", "--profile", chip, "--adapt")
    spec, built = xylo.specification(run.image), xylo.build(run.image)
    assert spec["weights_in"].shape[1] <= 128 and len(spec["weights_out"]) <= 128
    assert spec["weights_rec"].shape == (sum(sizes), sum(sizes), 2 if chip == "xylo-audio2" else 1)
    specified, _kept = from_specification(spec)
    for layer in specified, built.layer:
        out = layer.evolve(run.inputs()["in0"].tolist())
        # A current is recorded after it has decayed.
        assert np.sum(out) > 50 and np.any(np.max(layer.rec_i_syn, axis=1) == 32767 - (32767 >> spec["dash_syn"]))
        np.testing.assert_array_equal(run.spikes("out"), out)
        for name, place in built.hidden.items():
            np.testing.assert_array_equal(run.v(name), np.transpose(layer.rec_v_mem)[:, place], name)


def test_no_specification_cuts_off_neurons(spikefix, tmp_path):
    (tmp_path / "net.yaml").write_text(json.dumps(against_the_windows(tmp_path, 30, 57, 83, 30)))
    flags = tmp_path / "net.yaml", "--profile", "xylo-imu", "--adapt"
    assert "hidden neurons that do both" in spikefix("check", *flags, code=1)
    spikefix("export", *flags, "-o", tmp_path / "net.pb")
    with pytest.raises(UnsupportedError, match="only the first 128"):
        xylo.specification(load(tmp_path / "net.pb"))


@pytest.mark.parametrize("profile", ["xylo-audio2", "xylo-audio3", "xylo-imu"])
def test_a_tuned_rockpool_classifier_keeps_its_accuracy(spikefix, tmp_path, profile):
    if not TRAINED.is_dir():
        assert "CI" not in os.environ, "CI needs the trained classifiers"
        pytest.skip(f"the trained classifier is not at {TRAINED}")
    tuned, chip = tmp_path / "tuned.yaml", ("--profile", profile)
    calibration = "--samples", TRAINED / "calib.npy", "--labels", TRAINED / "calib-labels.npy"
    graph = TRAINED / "graph.nir", "--from", "rockpool", "--readout", "count"
    spikefix("tune", *graph, *calibration, *chip, "-o", tuned)
    spikefix("export", tuned, *chip, "-o", tmp_path / "tuned.pb")
    test = "--samples", TRAINED / "samples.npy", "--labels", TRAINED / "labels.npy"
    spikefix("run", tuned, *chip, *test, "--out", tmp_path)

    spikefix("check", tuned, *chip)
    (layer, _kept), scores = from_specification(xylo.specification(load(tmp_path / "tuned.pb"))), []
    for sample in np.load(TRAINED / "samples.npy").astype(int):
        layer.reset_all()
        # Each of the two hidden layers passes its spikes on a step later.
        scores.append(np.sum(layer.evolve(np.pad(sample, ((0, 2), (0, 0))).tolist()), axis=0))
    np.testing.assert_array_equal(np.load(tmp_path / "scores.npy"), scores)
    accuracy = np.mean(np.argmax(scores, axis=1) == np.load(TRAINED / "labels.npy"))
    print(f"accuracy in xylosim: {accuracy}")
    assert accuracy >= json.loads((TRAINED / "about.json").read_text())["accuracy"] - 0.02


def test_refuses_another_chip(spikefix, tmp_path):
    spikefix("export", "loihi-stdp", "--profile", "loihi2", "-o", tmp_path / "x.pb")
    with pytest.raises(UnsupportedError, match="for loihi2"):
        xylo.build(load(tmp_path / "x.pb"))
