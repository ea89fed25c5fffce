"""Graphs that the real nir package writes, against NumPy and SciPy; and ours in its reader."""

import nir
import numpy as np
import pytest
from scipy.signal import correlate
from spikefix import Experiment

DT, STEPS = 1e-3, 40
RNG = np.random.default_rng(1)


def convolve(x, weight, bias, stride, padding, dilation, groups):
    x = np.pad(x, [(0, 0), *[(padding, padding)] * (x.ndim - 1)])
    spread = np.zeros((*weight.shape[:2], *[(k - 1) * dilation + 1 for k in weight.shape[2:]]))
    spread[(..., *[slice(None, None, dilation)] * (x.ndim - 1))] = weight
    parts = np.repeat(np.split(x, groups), len(weight) // groups, axis=0)
    maps = [correlate(part, w, "valid")[0] + b for part, w, b in zip(parts, spread, bias, strict=True)]
    return np.array(maps)[(..., *[slice(None, None, stride)] * (x.ndim - 1))]


def chains():
    """By name: the input's shape, the nodes, and what they do to the input spikes of all steps."""
    w2, w1, b = RNG.normal(size=(4, 2, 3, 3)), RNG.normal(size=(4, 1, 3)), RNG.normal(size=4)
    scale, matrix = RNG.normal(size=6), RNG.normal(size=(3, 8))
    two, none = np.array([2, 2]), np.array([0, 0])

    def each(function):
        return lambda spikes: np.array([function(x) for x in spikes])

    def pooled(x):
        return x.reshape(2, 2, 2, 2, 2).sum(axis=(2, 4))

    flat = [nir.Flatten({"input": np.array([2, 2, 2])}, 0, -1), nir.Affine(matrix, b[:3])]
    late = [nir.Delay(np.full(6, 3 * DT)), nir.Scale(scale)]
    same = nir.Conv2d((5, 5), w2, 1, "same", 1, 1, b)
    return {
        "conv2d": ((2, 7, 7), [nir.Conv2d((7, 7), w2, 2, 1, 1, 1, b)], each(lambda x: convolve(x, w2, b, 2, 1, 1, 1))),
        "same": ((2, 5, 5), [same], each(lambda x: convolve(x, w2, b, 1, 1, 1, 1))),
        "conv1d": ((2, 11), [nir.Conv1d(11, w1, 1, 0, 2, 2, b)], each(lambda x: convolve(x, w1, b, 1, 0, 2, 2))),
        "sum": ((2, 4, 4), [nir.SumPool2d(two, two, none), *flat], each(lambda x: matrix @ pooled(x).ravel() + b[:3])),
        "mean": ((2, 4, 4), [nir.AvgPool2d(two, two, none)], each(lambda x: pooled(x) / 4)),
        "delay": ((6,), late, lambda x: np.pad(x, [(3, 0), (0, 0)])[:-3] * scale),
    }  # fmt: skip


CHAINS = chains()
# Each chain ends in another kind of neuron: its class, its fields, and one Euler step of (i, v).
NEURONS = [
    (nir.I, {"r": 50}, lambda i, v, x: (i, v + DT * 50 * x)),
    (nir.LI, {"tau": 0.01, "r": 2, "v_leak": 0.1}, lambda i, v, x: (i, v + 0.1 * (0.1 - v + 2 * x))),
    (nir.IF, {"r": 300, "v_threshold": 1, "v_reset": -0.5}, lambda i, v, x: (i, v + DT * 300 * x)),
    (
        nir.CubaLI,
        {"tau_syn": 0.005, "tau_mem": 0.01, "r": 2, "v_leak": 0, "w_in": 3},
        lambda i, v, x: (j := i + 0.2 * (3 * x - i), v + 0.1 * (2 * j - v)),
    ),
    (nir.Threshold, {"threshold": 0.6}, lambda i, v, x: (i, x)),
    (nir.LIF, {"tau": DT, "r": 2, "v_leak": 0, "v_threshold": 1, "v_reset": 0}, lambda i, v, x: (i, 2 * x)),
]  # fmt: skip


@pytest.mark.parametrize(("name", "neuron"), list(zip(CHAINS, NEURONS, strict=True)), ids=list(CHAINS))
def test_every_node_type(spikefix, tmp_path, name, neuron):
    (shape, nodes, function), (kind, fields, step) = CHAINS[name], neuron
    spikes = (RNG.random((STEPS, *shape)) < 0.4).astype(int)
    drive = function(spikes.astype(float))
    cell = kind(**{field: np.full(drive.shape[1:], float(value)) for field, value in fields.items()})
    inner = {"a": nir.Input(np.array(shape)), **{f"n{k}": node for k, node in enumerate(nodes)}}
    inner["z"] = nir.Output(np.array(drive.shape[1:]))
    names = list(inner)
    graph = {"in": nir.Input(np.array(shape)), "cell": cell, "out": nir.Output(np.array(drive.shape[1:]))}
    graph["sub"] = nir.NIRGraph(inner, list(zip(names, names[1:], strict=False)), type_check=False)
    edges = [("in", "sub"), ("sub", "cell"), ("cell", "out")]
    nir.write(tmp_path / "g.nir", nir.NIRGraph(graph, edges, type_check=False))
    np.savetxt(tmp_path / "in.csv", spikes.reshape(STEPS, -1), "%d", ",")
    i, v, expected = 0, 0, []
    for x in drive:
        i, v = step(i, v, x)
        v = np.where(v > fields.get("v_threshold", fields.get("threshold", np.inf)), fields.get("v_reset", 0), v)
        expected.append(v.ravel())

    flags = ["--dt", DT, "--input", tmp_path / "in.csv", "--set", "record={cell: {v: all}}"]
    spikefix("run", tmp_path / "g.nir", *flags, "--out", tmp_path)

    assert np.abs(expected).max() > 0.1
    np.testing.assert_allclose(np.load(tmp_path / "state-cell.v.npy"), expected, atol=1e-9)


@pytest.mark.parametrize("config", ["first-example", "loihi-stdp", "small-lattice"])
def test_nir_reads_our_graphs(spikefix, tmp_path, config):
    spikefix("export", config, "--trained", "-o", tmp_path / "g.nir")
    spikefix("run", config, "--out", tmp_path)

    graph = nir.read(tmp_path / "g.nir")

    assert any(isinstance(node, nir.LIF | nir.CubaLIF) for node in graph.nodes.values())
    if "feed" in graph.nodes:
        np.testing.assert_array_equal(graph.nodes["feed"].weight.T, np.load(tmp_path / "weights-feed.npy"))


def test_a_sinabs_graph_with_a_time_axis_and_single_numbers():
    """Its exporter leaves the steps in the shapes of Input and Output, and one number for a whole layer."""
    weight, samples = RNG.uniform(0, 0.5, (3, 6)), RNG.random((5, 20, 6)) < 0.3
    one = np.array(1.0)
    nodes = {
        "in": nir.Input(np.array([20, 6])),
        "dense": nir.Linear(weight),
        "cells": nir.IF(r=one, v_threshold=one, v_reset=np.array(0.0)),
        "out": nir.Output(np.array([20, 3])),
    }
    graph = nir.NIRGraph(nodes, [("in", "dense"), ("dense", "cells"), ("cells", "out")], type_check=False)
    run = Experiment(graph, framework="sinabs", samples=samples, labels=np.zeros(5), readout="count").run()
    # With no leak and a reset that subtracts, each whole threshold of input is a spike.
    np.testing.assert_array_equal(run.scores, np.floor(samples.sum(axis=1) @ weight.T))
