"""A network compiled for spinnaker1 runs in PyNN, on Brian2, with rates close to ours."""

import brian2
import numpy as np
import pyNN.brian2 as sim
import pytest
from image_runs import Run
from spikefix import UnsupportedError, load, pynn

# Brian2 computes in float and orders a step differently, so only rates can agree.
TOLERANCE = 0.1
DT_MS, STEPS = 0.25, 2000


@pytest.fixture(autouse=True)
def no_compiler(monkeypatch):
    monkeypatch.setitem(brian2.prefs, "codegen.target", "numpy")
    # PyNN's spike sources take Brian2's default clock, which other tests have set.
    brian2.defaultclock.dt = DT_MS * brian2.ms


def network():
    lif = {"model": "lif", "tau_ms": 20, "rest": -65, "threshold": -50, "resistance": 40, "refractory_ms": 2}

    def link(source, target, receptor, low, high):
        wiring = {"connect": {"kind": "random", "probability": 0.5}, "delay_ms": {"uniform": [1, 5], "per": "synapse"}}
        return {"from": source, "to": target, "receptor": receptor, "weight": {"uniform": [low, high]}, **wiring}

    def conductance(tau_ms, reversal):
        return {"kind": "conductance", "tau_ms": tau_ms, "reversal": reversal}

    return {
        "dt_ms": DT_MS,
        "populations": {
            "in": {"size": 60, "neuron": {"model": "source"}},
            "currents": {
                "size": 40,
                "neuron": {**lif, "tau_ms": {"uniform": [10, 30]}},
                "receptors": {"e": {"tau_ms": {"uniform": [3, 7]}}, "i": {"tau_ms": 10}},
            },
            "jumps": {"size": 20, "neuron": lif},
            "conductances": {
                "size": 30,
                "neuron": {**lif, "integrator": "euler", "reset_to": -70},
                "receptors": {"e": conductance(5, 0), "i": conductance(10, -80)},
            },
        },
        "projections": {
            "feed": link("in", "currents", "e", 0.1, 0.3),
            "onward": link("currents", "conductances", "e", 0.002, 0.008),
            "back": link("conductances", "currents", "i", -0.06, -0.01),
            "brake": link("in", "conductances", "i", 0.001, 0.003),
            "direct": {"from": "in", "to": "jumps", "weight": {"uniform": [-0.5, 1.8]}, "delay_ms": 1},
        },
        "inputs": {"drive": {"kind": "poisson", "to": "in", "rate_hz": 30}},
        "protocol": {"steps": STEPS},
    }


def test_rates_are_close(spikefix, tmp_path):
    run = Run(spikefix, tmp_path, "spinnaker1", network())
    sim.setup(timestep=DT_MS)
    built = pynn.build(run.image, sim, run.inputs())
    for name in run.cells:
        built.populations[name].record("spikes")
    sim.run(STEPS * DT_MS)
    for name in run.cells:
        ours = run.spikes(name).sum(axis=0)
        counts = built.populations[name].get_spike_counts()
        theirs = [counts[int(cell)] for cell in built.populations[name]]
        print(f"{name}: {ours.sum()} spikes here, {sum(theirs)} in PyNN")
        assert ours.mean() > 10
        assert sum(theirs) == pytest.approx(ours.sum(), rel=TOLERANCE)
        assert np.corrcoef(ours, theirs)[0, 1] > 0.9
    sim.end()


def test_refuses_by_name(spikefix, tmp_path):
    spikefix("export", "spinnaker-stdp", "--profile", "spinnaker1", "-o", tmp_path / "x.pb")
    image, inputs = load(tmp_path / "x.pb"), {"inputs": np.eye(60)}
    sim.setup(timestep=0.1)
    with pytest.raises(ValueError, match="timestep=1.0"):
        pynn.build(image, sim, inputs)
    sim.setup(timestep=1.0)
    with pytest.raises(UnsupportedError, match="feed: .*deferred"):
        pynn.build(image, sim, inputs)
    with pytest.raises(UnsupportedError, match="brakes: .*Izhikevich"):
        pynn.build(image, sim, inputs, learning=False)
