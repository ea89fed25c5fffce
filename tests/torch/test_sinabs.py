"""Speck's integers and memory are those of Sinabs. Nothing here imports its back end's package, which needs samna."""

import importlib.util
import os
import sys
from pathlib import Path

import nir
import numpy as np
import pytest
import sinabs
import sinabs.layers as sl
import torch
from spikefix import Experiment, load
from torch import nn

CNN = Path(__file__).resolve().parents[3] / "shared/nir/cnn/cnn_sinabs.nir"


@pytest.fixture(scope="module")
def discretize():
    spec = importlib.util.spec_from_file_location(
        "discretize", Path(sinabs.__file__).parent / "backend/dynapcnn/discretize.py"
    )
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    assert "samna" not in sys.modules
    return module.discretize_conv_spike


def layer(channels, maps, kernel, stride, padding, side):
    out = (side + 2 * padding - kernel) // stride + 1
    shapes = {"input_shape": [channels, side, side], "output_shape": [maps, out, out]}
    return {"kind": "convolution", **shapes, "kernel": [kernel] * 2, "stride": [stride] * 2, "padding": [padding] * 2}


def side_by_side(connections, neurons, weights):
    """Each layer has a source of its own."""
    populations = {
        f"in{k}": {"shape": each["input_shape"], "neuron": {"model": "source"}} for k, each in enumerate(connections)
    }
    projections = {}
    for k, (connect, neuron, weight) in enumerate(zip(connections, neurons, weights, strict=True)):
        cells = {"model": "if", "reset": "subtract", "most_spikes": 255} | neuron
        populations[f"n{k}"] = {"shape": connect["output_shape"], "neuron": cells}
        projections[f"p{k}"] = {"from": f"in{k}", "to": f"n{k}", "connect": connect, "weight": weight}
    return Experiment({"populations": populations, "projections": projections}, quiet=True)


def assert_same_integers(discretize, population, projection, weight, bias, threshold, floor):
    conv = nn.Conv2d(weight.shape[1], len(weight), weight.shape[2:])
    conv.weight.data, conv.bias.data = torch.tensor(weight), torch.tensor(bias)
    cells = sl.IAF(spike_threshold=torch.tensor(float(threshold)), min_v_mem=torch.tensor(float(floor)))
    conv, cells = discretize(conv, cells)
    codes = np.broadcast_to(projection.constants["weight"].codes, weight.size)
    np.testing.assert_array_equal(codes, conv.weight.detach().numpy().ravel())
    np.testing.assert_array_equal(population.codes("bias").reshape(len(weight), -1)[:, 0], conv.bias.detach().numpy())
    assert set(population.codes("threshold")) == {int(cells.spike_threshold)}
    assert set(population.codes("lower_bound")) == {int(cells.min_v_mem)}


def test_the_same_integers(discretize, tmp_path):
    rng, count = np.random.default_rng(1), 60

    def sized(*shape, low=-3, high=1):
        return (rng.normal(rng.normal(0, 0.5), 1, shape) * 10 ** rng.uniform(low, high)).astype(np.float32)

    # Any of the weights, biases, threshold and lower bound may set the scale. Halves make ties.
    weights = [
        sized(6, 4, 3, 3) if k % 6 else rng.integers(-256, 254, (6, 4, 3, 3)).astype(np.float32) / 2
        for k in range(count)
    ]
    for each in weights[::6]:
        each.flat[0] = -128
    biases = [sized(6) * (k % 2) for k in range(count)]
    levels = [
        np.float32(max(np.abs(w).max(), np.abs(b).max()) * 10 ** rng.uniform(-1, 3, 2) * [1, -1])
        for w, b in zip(weights, biases, strict=True)
    ]
    neurons = [
        {"bias": np.repeat(bias, 4).astype(float), "threshold": float(high), "lower_bound": float(low)}
        for bias, (high, low) in zip(biases, levels, strict=True)
    ]
    experiment = side_by_side([layer(4, 6, 3, 1, 0, 4)] * count, neurons, weights)
    image = load(experiment.export(tmp_path / "net.pb", "speck"))
    for k in range(count):
        assert_same_integers(
            discretize, image.populations[f"n{k}"], image.projections[f"p{k}"], weights[k], biases[k], *levels[k]
        )


def test_the_network_that_ran_on_the_chip_fits_with_its_integers(discretize, tmp_path):
    if not CNN.is_file():
        assert "CI" not in os.environ, "CI needs the NIR samples"
        pytest.skip(f"the graph is not at {CNN}")
    assert Experiment(CNN, framework="sinabs", adapt=True, quiet=True).check("speck")
    # As Sinabs reads the graph.
    floors = {f"populations.{name}.neuron.lower_bound": -1 for name in (1, 3, 6, 10, 12)}
    image = load(Experiment(CNN, framework="sinabs", set=floors, quiet=True).export(tmp_path / "net.pb", "speck"))
    nodes = nir.read(CNN).nodes
    for projection in image.projections.values():
        node = nodes[str(int(projection.target.name) - 1)]
        weight = node.weight if node.weight.ndim == 4 else node.weight[:, :, None, None]
        # The last layer is a list, by sender.
        weight = weight.T.reshape(1, -1, 1, 1) if projection.target.name == "12" else weight
        bias = np.zeros(len(weight), np.float32)
        assert_same_integers(discretize, projection.target, projection, weight, bias, 1, -1)


def test_the_same_memory():
    rng, verdicts = np.random.default_rng(2), []
    for _ in range(3):
        shapes = []
        while len(shapes) < 4:
            channels, maps, kernel = (
                int(rng.choice(each)) for each in ([2, 5, 16, 40], [3, 16, 33, 100], [1, 3, 5, 7])
            )
            stride, padding, out = (
                int(rng.choice([1, 2, 4])),
                int(rng.integers(kernel // 2 + 1)),
                int(rng.integers(1, 30)),
            )
            # Sinabs' estimate does not round a side down, so the stride must fit it.
            side = (out - 1) * stride + kernel - 2 * padding
            shapes.append((channels, maps, kernel, stride, padding, side))
        limits = side_by_side([layer(*shape) for shape in shapes], [{}] * 4, [0.1] * 4).check("speck").limits
        for k, (channels, maps, *sizes) in enumerate(shapes):
            kernel, neuron, *errors = sinabs.ValidateMapping(
                channels, maps, *([size] * 2 for size in sizes)
            ).calculate_total_memory()
            ours = [limit for limit in limits if limit["owner"] == f"n{k}" and " entries" in limit["name"]]
            assert [limit["used"] for limit in ours] == [kernel * 1024, neuron * 1024]
            assert ("on core" in ours[0]["name"]) == (not any(errors)), shapes[k]
            verdicts.append(any(errors))
    assert 2 <= sum(verdicts) <= 10
