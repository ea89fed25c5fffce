"""Convolutions and the neurons of trained networks, against NumPy, the Python loader and the C runtime."""

import json
import subprocess
from pathlib import Path

import nir
import numpy as np
import pytest
import spikefix
from conftest import COMMAND

ROOT = Path(__file__).parents[2]
CLASSIFIER = ROOT / "tests/formats/v2/classifier.yaml"


def ask(*words):
    done = subprocess.run([*COMMAND, *map(str, words), "--json"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)


def correlate(x, weight, stride=1, padding=0, dilation=1, groups=1):
    """PyTorch's conv2d, one output at a time."""
    x = np.pad(x, ((0, 0), (padding, padding), (padding, padding)))
    maps, depth, size, _ = weight.shape
    reach = dilation * (size - 1) + 1
    out = np.zeros((maps, *((n - reach) // stride + 1 for n in x.shape[1:])))
    for m, y, z in np.ndindex(out.shape):
        first = m // (maps // groups) * depth
        window = x[first : first + depth, y * stride :, z * stride :][:, :reach:dilation, :reach:dilation]
        out[m, y, z] = (window * weight[m]).sum()
    return out


def stage(kind, x, random):
    """A node, and what it makes of x."""
    if kind == "dense":
        weight, bias = random.normal(size=(3, x.size)), random.normal(size=3)
        return nir.Affine(weight, bias), weight @ x.ravel() + bias
    if kind == "flat":
        return nir.Flatten({"input": np.array(x.shape)}, 0), x.ravel()
    if kind in ("sum", "mean", "overlap"):
        size, share = (3, 1) if kind == "overlap" else (2, 0.25 if kind == "mean" else 1)
        node = (nir.AvgPool2d if kind == "mean" else nir.SumPool2d)(np.array([size] * 2), np.array([2, 2]), np.zeros(2))
        return node, correlate(x, np.full((len(x), 1, size, size), share), 2, groups=len(x))
    stride, padding, dilation, groups = {"conv": (1, 1, 1, 1), "odd": (2, 2, 2, 2)}[kind]
    weight, bias = random.normal(size=(4, len(x) // groups, 3, 3)), random.normal(size=4)
    node = nir.Conv2d(x.shape[1:], weight, stride, padding, dilation, groups, bias)
    return node, correlate(x, weight, stride, padding, dilation, groups) + bias[:, None, None]


@pytest.mark.parametrize(
    ("chain", "wiring"),
    [
        ("odd", "convolution"),
        ("conv mean", "convolution"),
        ("sum conv", "convolution"),
        ("mean odd overlap", "convolution"),
        ("sum mean flat dense", "convolution"),
        ("overlap", "convolution"),
        ("conv conv", "listed"),
        ("conv flat dense", "listed"),
    ],
)
def test_a_chain_of_windows_is_one_projection(chain, wiring, tmp_path):
    random = np.random.default_rng(len(chain))
    x = sample = random.normal(size=(2, 13, 11))
    nodes = {"in": nir.Input(np.array(x.shape))}
    for kind in chain.split():
        nodes[f"n{len(nodes)}"], x = stage(kind, x, random)
    nodes["sum"] = nir.I(np.ones(x.shape))
    edges = list(zip(nodes, list(nodes)[1:], strict=False))
    nir.write(tmp_path / "net.nir", nir.NIRGraph(nodes, edges, type_check=False))
    np.save(tmp_path / "samples.npy", sample[None])
    np.save(tmp_path / "labels.npy", [0])
    source = [tmp_path / "net.nir", "--encoding", "values", "--readout", "last-potential", "--steps", 1]
    source += ["--samples", tmp_path / "samples.npy", "--labels", tmp_path / "labels.npy"]
    ask("run", *source, "--out", tmp_path)
    np.testing.assert_allclose(np.load(tmp_path / "scores.npy")[0], x.ravel(), atol=1e-10)

    ask("export", *source, "-o", tmp_path / "net.yaml")
    assert ("kind: convolution" in (tmp_path / "net.yaml").read_text()) == (wiring == "convolution")
    ask("export", *source, "--profile", "generic-32", "-o", tmp_path / "net.pb")
    image = spikefix.load(tmp_path / "net.pb")
    projection = image.projections["in->sum"]
    sums = np.broadcast_to(image.populations["sum"].constants["bias"].real(), x.size).copy()
    np.add.at(sums, projection.synapses.target, projection.real_weights() * sample.ravel()[projection.synapses.sender])
    np.testing.assert_allclose(sums, x.ravel(), atol=1e-4)
    assert image.populations["in"].options == {"graded": "true"} and "payload" in projection.variables


@pytest.mark.parametrize("profile", ["generic-16", "generic-8-stochastic"])
def test_the_c_runtime_gives_the_same_bits(profile):
    stochastic = ["--set", "profile.input.rounding=stochastic"] if "stochastic" in profile else []
    ask("compare", CLASSIFIER, "--profile", profile, *stochastic, "--device", "c-runtime", "--require", "identical")


def test_the_loader_reads_format_2():
    maps = spikefix.load(CLASSIFIER.with_suffix(".pb")).populations["maps"]
    assert maps.options["reset"] == "subtract-late"
    assert maps.constants["lower_bound"].real().tolist() == [-0.25]
