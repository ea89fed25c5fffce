"""Networks compiled for loihi2 give the same spikes and potentials in Lava's fixed-point models."""

import numpy as np
import pytest
from image_runs import Run, spike_file
from lava.magma.core.run_conditions import RunSteps
from lava.magma.core.run_configs import Loihi2SimCfg
from lava.proc.io.sink import Read, RingBuffer
from spikefix import UnsupportedError, lava, load

STEPS = 100


def replay(run, inputs=None):
    """Lava's spikes and potentials for each population, and its last weights for each projection."""
    built = lava.build(run.image, inputs or run.inputs())
    probes = {}
    for name in run.cells:
        cells = built.populations[name]
        probes[name] = spikes, v = RingBuffer(shape=cells.v.shape, buffer=run.steps), Read(buffer=run.steps)
        cells.s_out.connect(spikes.a_in)
        v.connect_var(cells.v)
    try:
        cells.run(RunSteps(run.steps), Loihi2SimCfg(select_tag="fixed_pt"))
        states = {name: [probe.data.get().T for probe in pair] for name, pair in probes.items()}
        return states, {name: each.weights.get() for name, each in built.projections.items()}
    finally:
        cells.stop()


def assert_same(run, states):
    for name, (spikes, v) in states.items():
        assert 20 < spikes.sum() < 0.8 * spikes.size, name
        np.testing.assert_array_equal(run.v(name), v, name)
        np.testing.assert_array_equal(run.spikes(name), spikes, name)


def network(folder, seed, bits=(8,) * 5, most_inputs=1, inhibition=0.3, unit=None):
    rng = np.random.default_rng(seed)

    def cells(size):
        neuron = {"model": "lif", "tau_ms": rng.uniform(5, 30), "test": ">", "reset_to": 0}
        neuron |= {"rest": {"uniform": [-0.3, 1.3]}, "initial": {"uniform": [0, 0.9]}}
        return {"size": size, "neuron": neuron, **({"unit": unit} if unit else {})}

    def link(source, target, weight, longest):
        delay = {"uniform": [1, longest], "per": "synapse"} if longest > 1 else 1
        wiring = {"connect": {"kind": "random", "probability": 0.4}, "delay_ms": delay}
        receptor = {"receptor": "syn"} if target == "a" else {}
        return {"from": source, "to": target, "weight": {"uniform": weight}, **wiring, **receptor}

    projections = {
        "feed": link("in", "a", [0, 1.5], 4),
        "loop": link("a", "a", [-0.5, 0.5], 64),
        "onward": link("a", "b", [-0.2, 0.5], 1),
        "back": link("b", "a", [-inhibition, 0], 9),
        "faint": link("b", "b", [-0.002, 0.002], 3),
    }
    for each, width in zip(projections.values(), bits, strict=True):
        each |= {"precision": {"weight": {"bits": width}}} if width else {}
    counts = rng.integers(1, most_inputs + 1, (STEPS, 12)) * (rng.random((STEPS, 12)) < 0.1)
    return {
        "network_seed": seed,
        "populations": {
            "in": {"size": 12, "neuron": {"model": "source"}},
            "a": {**cells(30), "receptors": {"syn": {"tau_ms": rng.uniform(2, 10)}}},
            "b": cells(20),
        },
        "projections": projections,
        "inputs": {"play": {"to": "in", **spike_file(folder / "in.csv", counts)}},
        "protocol": {"steps": STEPS},
    }


CASES = {
    "full weights": {"seed": 1},
    "narrow weights, several input spikes": {"seed": 2, "most_inputs": 3, "bits": (None, 3, 5, 2, 7)},
    "overflow": {"seed": 4, "inhibition": 12, "unit": 2e-7},
}


@pytest.mark.parametrize("case", CASES)
def test_same_spikes_and_potentials(spikefix, tmp_path, case):
    run = Run(spikefix, tmp_path, "loihi2", network(tmp_path, **CASES[case]), "--set", "profile.weight_bits=1")

    def codes(name):
        return {int(each.constants[name].codes[0]) for each in run.image.projections.values()}

    assert codes("sign_mode") == {1, 2, 3}
    assert codes("weight_bits") == {width or 1 for width in CASES[case].get("bits", [8])}
    assert run.image.populations["a"].codes("bias").any()
    if case == "overflow":
        assert run.v("a").min() == 1 - 2**23
    else:
        assert min(codes("weight_exp")) < 0
    assert_same(run, replay(run)[0])


def test_groups_of_neurons_with_constants_of_their_own(spikefix, tmp_path):
    config = network(tmp_path, 3)
    cells = config["populations"]["a"]
    cells["neuron"] |= {"tau_ms": {"uniform": [5, 30]}, "reset_to": -0.2}
    cells["receptors"]["syn"]["tau_ms"] = {"uniform": [2, 10]}
    config["populations"]["b"]["neuron"]["threshold"] = [1, 1.5] * 10
    run = Run(spikefix, tmp_path, "loihi2", config, "--adapt")
    assert all(np.unique(run.image.populations["a"].codes(name)).size > 8 for name in ("du", "decay"))
    assert np.unique(run.image.populations["b"].codes("threshold")).size == 2
    assert_same(run, replay(run)[0])


def test_a_classifier_with_values_subtraction_and_a_potential_readout(spikefix, tmp_path):
    values = np.random.default_rng(6).normal(0.2, 0.8, (1, STEPS, 12))
    np.save(tmp_path / "values.npy", values)
    hidden = {"model": "lif", "tau_ms": 10, "reset": "subtract-late", "bias": {"uniform": [-0.3, 0.3]}}
    config = {
        "populations": {
            "in": {"size": 12, "neuron": {"model": "source", "graded": True}},
            "hidden": {"size": 20, "neuron": hidden},
            "out": {"size": 4, "neuron": {"model": "lif", "tau_ms": 10, "test": "never"}},
        },
        "projections": {
            "feed": {"from": "in", "to": "hidden", "weight": {"normal": [0.05, 0.2]}, "delay_ms": 1},
            "read": {"from": "hidden", "to": "out", "weight": {"normal": [0.3, 0.3]}, "delay_ms": 1},
        },
        "protocol": {"kind": "classify", "samples": "values.npy", "readout": "max-potential", "steps": STEPS},
    }
    run = Run(spikefix, tmp_path, "loihi2", config, "--adapt")
    states, _ = replay(run, {"in": values[0], "(bias)": np.ones((STEPS, 1))})
    spikes, v = states.pop("out")
    assert_same(run, states)
    np.testing.assert_array_equal(run.v("out"), v)
    assert not spikes.any() and np.load(tmp_path / "state-out.v.npy").max() > 2


def learner(folder, steps, weight, **rule):
    counts = np.random.default_rng(5).random((steps, 20)) < 0.05
    feed = {"from": "in", "to": "cells", "weight": {"uniform": weight}, "delay_ms": 1}
    return {
        "populations": {
            "in": {"size": 20, "neuron": {"model": "source"}},
            "cells": {"size": 10, "neuron": {"model": "lif", "tau_ms": 20, "test": ">"}},
        },
        "projections": {"feed": {**feed, "plasticity": {"rule": "program", "unit": 2**-9, **rule}}},
        "inputs": {"play": {"to": "in", **spike_file(folder / "in.csv", counts.astype(int))}},
        "protocol": {"steps": steps},
    }


def learned(run):
    """Our weights before and after, as codes in Lava's layout."""
    feed = run.image.projections["feed"]
    after = np.load(run.folder / "weights-feed.npy") / feed.constants["weight"].format.scale
    return feed.synapses.weight.reshape(20, 10).T, np.rint(after).reshape(20, 10).T


def test_learning_without_draws_is_exact(spikefix, tmp_path):
    dw = "-2 * y0 * sgn(w - 60) + 3 * x0 + u2 * sgn(t - 4)"
    config = learner(tmp_path, STEPS, [0.05, 0.3], dw=dw, dt="2 * x0", epoch_ms=2, bounds=[0, 255 / 512])
    run = Run(spikefix, tmp_path, "loihi2", config)
    states, weights = replay(run)
    before, after = learned(run)
    assert np.mean(after != before) > 0.8
    np.testing.assert_array_equal(after, weights["feed"])
    assert_same(run, states)


def test_learning_with_traces_agrees_in_distribution(spikefix, tmp_path):
    traces = {"x1": {"impulse": 24, "tau_ms": 15}, "y1": {"impulse": 20, "tau_ms": 10}}
    dw = "2^-3 * x1 * y0 - 2^-4 * y1 * x0"
    run = Run(spikefix, tmp_path, "loihi2", learner(tmp_path, 200, [0.05, 0.2], dw=dw, bounds=[0, 255 / 512], **traces))
    before, after = learned(run)
    ours, theirs = after - before, replay(run)[1]["feed"] - before
    print(f"mean change: {ours.mean()} here, {theirs.mean()} in Lava")
    assert ours.mean() > 10
    assert theirs.mean() == pytest.approx(ours.mean(), rel=0.2)
    assert np.corrcoef(ours.ravel(), theirs.ravel())[0, 1] > 0.8


def test_refuses_learning_that_lava_lacks(spikefix, tmp_path):
    changes = "--set", "projections.feed.connect={kind: random, probability: 0.5}"
    spikefix("export", "loihi-stdp", "--profile", "loihi2", *changes, "-o", tmp_path / "x.pb")
    image, inputs = load(tmp_path / "x.pb"), {"inputs": np.zeros((5, 40))}
    with pytest.raises(UnsupportedError, match="feed: .*all-to-all"):
        lava.build(image, inputs)
    assert type(lava.build(image, inputs, learning=False).projections["feed"]).__name__ == "Dense"
    with pytest.raises(ValueError, match="steps × 40"):
        lava.build(image, {"inputs": np.zeros((40, 5))})
