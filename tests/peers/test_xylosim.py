"""Networks compiled for xylo-audio2 give the same spikes and potentials in xylosim."""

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


def test_a_tuned_rockpool_classifier_keeps_its_accuracy(spikefix, tmp_path):
    if not TRAINED.is_dir():
        assert "CI" not in os.environ, "CI needs the trained classifiers"
        pytest.skip(f"the trained classifier is not at {TRAINED}")
    tuned, chip = tmp_path / "tuned.yaml", ("--profile", "xylo-audio2")
    calibration = "--samples", TRAINED / "calib.npy", "--labels", TRAINED / "calib-labels.npy"
    graph = TRAINED / "graph.nir", "--from", "rockpool", "--readout", "count"
    spikefix("tune", *graph, *calibration, *chip, "-o", tuned)
    spikefix("export", tuned, *chip, "-o", tmp_path / "tuned.pb")
    test = "--samples", TRAINED / "samples.npy", "--labels", TRAINED / "labels.npy"
    spikefix("run", tuned, *chip, *test, "--out", tmp_path)

    layer, scores = xylo.build(load(tmp_path / "tuned.pb")).layer, []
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
