"""The Python API, as its users call it."""

import gc
import html
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nir
import numpy as np
import pytest
from spikefix import Experiment, SpikefixError, load

SHAPES = Path(__file__).parents[2] / "configs/shapes"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """No temporary file outlives its result."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    gc.collect()
    assert list(folder.iterdir()) == []


class Tensor:
    """What the package uses of a PyTorch tensor that needs a gradient."""

    def __init__(self, array, attached=True):
        self.array, self.attached, self.dtype = array, attached, "torch.float32"

    def detach(self):
        return Tensor(self.array, attached=False)

    def cpu(self):
        return self

    def __array__(self, dtype=None, copy=None):
        assert not self.attached
        return self.array


def relay(weight, **options):
    """Sender 0 fires at 2 ms and sender 1 at 5 ms. A weight of 1 or more fires its target in the same step."""
    config = {
        "dt_ms": 0.5,
        "populations": {
            "in": {"size": 2, "neuron": {"model": "source"}},
            "=größe 1": {"size": np.int64(3), "neuron": {"model": "lif", "tau_ms": np.array([5.0, 6, 7])}},
            "idle": {"size": 1, "neuron": {"model": "if"}},
        },
        "projections": {"a->b": {"from": "in", "to": "=größe 1", "weight": weight}},
        "inputs": {"cue": {"kind": "spikes", "to": "in", "times_ms": [[2], [5]]}},
        "record": {"idle": {"v": "all"}},
        "protocol": {"duration_ms": 10},
    }
    return Experiment(config, **options)


WEIGHT = np.array([[0, 1.5, 0], [1.25, 0, 0.25]])


def test_a_dict_with_a_tensor_gives_arrays():
    run = relay(Tensor(WEIGHT)).run("generic-16")
    assert (run.spikes["=größe 1"].step.tolist(), run.spikes["=größe 1"].neuron.tolist()) == ([4, 10], [1, 0])
    assert run.spikes["idle"].step.size == 0 and run.scores is None and run.loop_seconds > 0
    assert (run.weights["a->b"] == WEIGHT).all() and run.states["idle.v"].shape == (20, 1)
    assert run.measures["rate_hz"] == 2 / 4 / 0.01
    trains = [train for train in run.to_neo().spiketrains if train.annotations["population"] == "=größe 1"]
    assert [train.rescale("ms").magnitude.tolist() for train in trains] == [[5], [2], []]


def test_set_and_input_take_arrays():
    counts = np.zeros((20, 2))
    counts[7, 0] = 1
    run = relay(0, set={"projections.a->b.weight": WEIGHT, "inputs": None}).run(input=counts)
    assert run.spikes["=größe 1"].step.tolist() == [7]


def test_a_graph_is_tuned_on_arrays(tmp_path):
    samples, labels = np.load(SHAPES / "samples.npy"), np.load(SHAPES / "labels.npy")
    graph = nir.read(SHAPES / "graph.nir")
    network = Experiment(graph, framework="snntorch", samples=samples, labels=labels, set={"profile.weight.bits": 3})
    assert (network.run().scores == np.load(SHAPES / "scores.npy")).all()
    tuned = network.tune("generic-16", samples=samples[:200], labels=labels[:200])
    del network
    assert tuned.tuning.after > tuned.tuning.before and tuned.tuning.changes
    assert tuned.run("generic-16", samples=samples[200:], labels=labels[200:]).measures["accuracy"] >= 0.97
    image = load(tuned.export(tmp_path / "net.pb", "generic-16"))
    assert image.projections["pixels->hidden"].variables["weight"].bits == 3


def test_compare_check_search_and_sweep():
    network = relay(WEIGHT)
    comparison = network.compare(["generic-16", "generic-8"])
    assert comparison.verdict == "kept" and list(comparison.verdicts) == ["generic-16", "generic-8"]
    assert html.escape(comparison.report) in comparison._repr_html_() and "generic-16" in repr(comparison)
    assert not network.check("loihi2") and network.check("loihi2", adapt=True).adaptations
    assert network.search(keep="spikes").bits["weight"] <= 4
    sweep = network.sweep({"projections.a->b.weight": np.array([0, 1.5])}, seeds=2)
    assert sweep.outcomes.tolist() == [[0, 0], [150, 150]]


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (lambda: Experiment("first-exampel").run(), "did you mean 'first-example'"),
        (lambda: relay(np.ones((3, 2))).run(), "2 senders and 3 targets"),
        (lambda: relay(np.array(["a"])), "real numbers"),
        (lambda: relay(1, sample=1), "did you mean 'samples'"),
        (lambda: relay(1).check("loihi2", seeds=2), "no option 'seeds'"),
        (lambda: relay(1, device="c-runtime").compare("generic-16"), "would not use the device"),
        (lambda: Experiment(3), "not int"),
    ],
)
def test_bad_input_raises_one_exception(work, words):
    with pytest.raises(SpikefixError, match=words):
        work()


def test_long_work_shows_progress_and_ends_at_an_interrupt(scratch):
    script = "import spikefix; spikefix.Experiment('first-example', set={'protocol.trials': 50000}).run()"
    with subprocess.Popen(
        [sys.executable, "-c", script],
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as python:
        assert "/50000 trials" in python.stderr.readline()
        (java,) = Path(f"/proc/{python.pid}/task/{python.pid}/children").read_text().split()
        python.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in python.stderr.read()
    time.sleep(0.1)
    assert not Path("/proc", java).exists()
