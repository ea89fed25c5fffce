"""The costs of a classifier are those that the neurobench package measures on the same snnTorch model."""

import nir
import numpy as np
import pytest
import snntorch as snn
import torch
from neurobench.benchmarks import Benchmark
from neurobench.metrics.static import ConnectionSparsity, Footprint
from neurobench.metrics.workload import ActivationSparsity, SynapticOperations
from neurobench.models import SNNTorchModel
from spikefix import Experiment
from torch import nn
from torch.utils.data import DataLoader, TensorDataset

STEPS, SAMPLES, BETA, DT = 12, 6, 0.875, 1e-4
# Beside its decay and threshold, each snnTorch layer keeps a factor for graded spikes and the number of its reset.
BOOKKEEPING_BYTES = 4 + 8


def leaky(output=False):
    return snn.Leaky(BETA, init_hidden=True, output=output)


def dense():
    return [nn.Linear(20, 30), leaky(), nn.Linear(30, 5, bias=False), leaky(True)], [20]


def recurrent():
    return [nn.Linear(20, 30), snn.RLeaky(BETA, linear_features=30, init_hidden=True), nn.Linear(30, 5), leaky(True)], [
        20
    ]


def convolutional(pool=2):
    first = [nn.Conv2d(2, 4, 3, padding=1), leaky(), *([nn.AvgPool2d(2)] if pool > 1 else [])]
    second = [nn.Conv2d(4, 6, 3, stride=2, padding=1, bias=False), leaky()]
    return [*first, *second, nn.Flatten(), nn.Linear(6 * (4 // pool) ** 2, 5), leaky(True)], [2, 8, 8]


def model(make):
    torch.manual_seed(1)
    layers, shape = make()
    net = nn.Sequential(*layers).requires_grad_(False)
    for layer in net.modules():
        if isinstance(layer, nn.Linear | nn.Conv2d):
            layer.weight.copy_((3 * layer.weight + 0.05) * (torch.rand_like(layer.weight) < 0.6))
    for layer in net:
        if isinstance(layer, snn.RLeaky):
            layer.recurrent.bias.zero_()
            layer.recurrent.bias = None
    return net, shape


def graph(net, shape):
    nodes, edges, x = {"input": nir.Input(np.array(shape))}, [], torch.zeros(1, *shape)
    last = "input"
    for k, layer in enumerate(net):
        if isinstance(layer, snn.SpikingNeuron):
            full = np.ones(x.shape[1:])
            node = nir.LIF(tau=full * DT / (1 - BETA), r=full / (1 - BETA), v_leak=0 * full, v_threshold=full)
        else:
            weight, bias = getattr(layer, "weight", None), getattr(layer, "bias", None)
            bias = bias.numpy() if bias is not None else np.zeros(0 if weight is None else len(weight))
            if isinstance(layer, nn.Conv2d):
                node = nir.Conv2d(tuple(x.shape[2:]), weight.numpy(), layer.stride, layer.padding, 1, 1, bias)
            elif isinstance(layer, nn.Linear):
                node = nir.Affine(weight.numpy(), bias)
            elif isinstance(layer, nn.Flatten):
                node = nir.Flatten({"input": np.array(x.shape[1:])}, 0)
            else:
                node = nir.AvgPool2d(np.array([2, 2]), np.array([2, 2]), np.array([0, 0]))
            x = layer(x)
        nodes[str(k)] = node
        edges.append((last, last := str(k)))
        if isinstance(layer, snn.RLeaky):
            nodes["back"] = nir.Linear(layer.recurrent.weight.numpy())
            edges += [(last, "back"), ("back", last)]
    return nir.NIRGraph(nodes | {"output": nir.Output(np.array([5]))}, [*edges, (last, "output")])


CASES = {
    "dense": (dense, "spikes", 1),
    "several spikes in a step": (dense, "spikes", 2),
    "real values": (dense, "values", 0.7),
    "recurrent": (recurrent, "spikes", 1),
    "convolutional": (lambda: convolutional(1), "spikes", 1),
    "pooled": (convolutional, "spikes", 1),
}


@pytest.mark.parametrize("case", CASES)
def test_the_same_costs(case):
    make, encoding, largest = CASES[case]
    net, shape = model(make)
    draws = torch.rand(SAMPLES, STEPS, *shape)
    samples = (draws < 0.3).float() * (largest if largest < 1 else torch.where(draws < 0.03, largest, 1))
    labels = torch.zeros(SAMPLES)
    options = {"samples": samples.numpy(), "labels": labels.numpy(), "encoding": encoding, "readout": "count"}
    experiment = Experiment(graph(net, shape), framework="snntorch", quiet=True, **options)
    ours = experiment.run().costs

    metrics = [Footprint, ConnectionSparsity], [ActivationSparsity, SynapticOperations]
    one_by_one = DataLoader(TensorDataset(samples, labels), batch_size=1)
    theirs = Benchmark(SNNTorchModel(net), one_by_one, [], [], metrics).run(quiet=True)

    layers = sum(isinstance(layer, snn.SpikingNeuron) for layer in net)
    assert ours["footprint_bytes"] == theirs["Footprint"] - BOOKKEEPING_BYTES * layers
    assert round(ours["connection_sparsity"], 4) == theirs["ConnectionSparsity"]
    assert ours["activation_sparsity"] == pytest.approx(theirs["ActivationSparsity"], abs=1e-12)
    assert 0.3 < ours["activation_sparsity"] < 0.95
    operations = {name.lower(): count for name, count in theirs["SynapticOperations"].items()}
    if case == "pooled":
        # After a pool that averages, a spike is a quarter there, and so a product; here the weights hold that.
        for counts in operations, ours["synaptic_operations"]:
            counts["effective"] = counts.pop("effective_acs") + counts.pop("effective_macs")
    assert ours["synaptic_operations"] == pytest.approx(operations, rel=1e-12)
