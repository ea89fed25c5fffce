"""`check` against sPyNNaker's own mapping, on its virtual board, which contacts no machine."""

import json
import os
import types
from contextlib import contextmanager

import numpy as np
import pytest
from spikefix import Experiment, load, pynn

NETWORKS = int(os.environ.get("SPYNNAKER_NETWORKS", 16))
LIF = {"model": "lif", "tau_ms": 20, "rest": -65, "threshold": -50, "resistance": 20, "integrator": "euler"}
STDP = {"rule": "deferred", "a_plus": 0.001, "a_minus": 0.001, "bounds": [0, 0.04]}
REFUSALS = "DelayExtensionException", "SynapseRowTooBigException"


@pytest.fixture
def board(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "HOME", "XDG_CONFIG_HOME", "XDG_CONFIG_DIRS":
        (tmp_path / name).mkdir()
    (tmp_path / "HOME/.spynnaker.cfg").write_text(
        "[Machine]\nvirtual_board = True\nversion = 5\nwidth = 8\nheight = 8\n[Mode]\nmode = Production\n"
    )

    @contextmanager
    def session(dt):
        with monkeypatch.context() as patch:
            for name in "HOME", "XDG_CONFIG_HOME", "XDG_CONFIG_DIRS":
                patch.setenv(name, str(tmp_path / name))
            import spynnaker.pyNN as sim

            sim.setup(timestep=dt)
            try:
                yield sim
            finally:
                sim.end()

    return session


def network(seed):
    rng = np.random.default_rng(seed)
    dt = float(rng.choice([1, 1, 0.1, 0.1, 0.5]))
    sizes = {f"n{k}": int(rng.choice([7, 40, 100, 200, 255, 300, 700, 1100])) for k in range(rng.integers(1, 4))}
    cells = list(sizes)
    populations = {name: {"size": sizes[name], "neuron": LIF, "receptors": {"syn": {"tau_ms": 5}}} for name in cells}
    sources, inputs, projections = {}, {}, {}

    def connect(source, target, kind, steps):
        wiring = {"kind": kind}
        if kind == "random":
            wiring["probability"] = float(rng.choice([0.1, 0.3, 0.6]))
        elif kind == "list":
            pairs = rng.random((sizes[source], sizes[target])) < min(0.9, 30 / sizes[source])
            pairs[0, 0] = True
            wiring["source"], wiring["target"] = (each.tolist() for each in np.nonzero(pairs))
        made = {"from": source, "to": target, "receptor": "syn", "connect": wiring, "delay_ms": round(steps * dt, 6)}
        plastic = rng.random() < 0.25
        made |= {"weight": 0.02, "plasticity": STDP} if plastic else {"weight": float(rng.choice([0.02, -0.05]))}
        projections[f"p{len(projections)}"] = made

    for k in range(rng.integers(1, 4)):
        name, target, direct = f"s{k}", str(rng.choice(cells)), rng.random() < 0.4
        sizes[name] = sizes[target] if direct else int(rng.choice([20, 300, 600, 1200]))
        sources[name] = {"size": sizes[name], "neuron": {"model": "source"}}
        if rng.random() < 0.75:
            inputs[f"drive{k}"] = {"kind": "poisson", "to": name, "rate_hz": float(rng.choice([5, 200]))}
        kind = "one-to-one" if direct else str(rng.choice(["all-to-all", "random", "list"]))
        connect(name, target, kind, int(rng.choice([1, 1, 1, 3, 50])))
    for _ in range(rng.integers(1, 5)):
        kind = str(rng.choice(["all-to-all", "random", "random", "list"]))
        connect(
            str(rng.choice(cells)), str(rng.choice(cells)), kind, int(rng.choice([1, 5, 32, 33, 70, 150, 288, 300]))
        )
    return {"dt_ms": dt, "populations": sources | populations, "projections": projections, "inputs": inputs}


def mapped(sim, config):
    """The cores that sPyNNaker places for the same network, written as a PyNN user would."""
    from spinn_front_end_common.utility_models import DataSpeedUpPacketGatherMachineVertex as Gatherer
    from spinn_front_end_common.utility_models import ExtraMonitorSupportMachineVertex as Monitor
    from spynnaker.pyNN.data import SpynnakerDataView

    rates, made = {each["to"]: each["rate_hz"] for each in config["inputs"].values()}, {}
    for name, each in config["populations"].items():
        cell = sim.SpikeSourcePoisson(rate=rates[name]) if name in rates else sim.SpikeSourceArray(spike_times=[1])
        made[name] = sim.Population(each["size"], sim.IF_curr_exp() if "receptors" in each else cell)
    for each in config["projections"].values():
        wiring, usual = each["connect"], {"weight": abs(each["weight"]), "delay": each["delay_ms"]}
        match wiring["kind"]:
            case "all-to-all":
                connector = sim.AllToAllConnector()
            case "one-to-one":
                connector = sim.OneToOneConnector()
            case "random":
                connector = sim.FixedProbabilityConnector(wiring["probability"])
            case _:
                connector = sim.FromListConnector(list(zip(wiring["source"], wiring["target"], strict=True)))
        rule = sim.SpikePairRule(A_plus=0.001, A_minus=0.001), sim.AdditiveWeightDependence(w_min=0, w_max=0.04)
        synapse = sim.STDPMechanism(*rule, **usual) if "plasticity" in each else sim.StaticSynapse(**usual)
        receptor = "excitatory" if each["weight"] > 0 else "inhibitory"
        sim.Projection(made[each["from"]], made[each["to"]], connector, synapse, receptor_type=receptor)
    sim.run(0)
    return sum(not isinstance(each.vertex, Gatherer | Monitor) for each in SpynnakerDataView.iterate_placemements())


def test_the_same_cores_and_refusals(board, tmp_path):
    ours, theirs = {}, {}
    for seed in range(NETWORKS):
        config = network(seed)
        fit = Experiment(config, quiet=True).check("spinnaker1", set={"profile.cores": 48 * 18})
        ours[seed] = fit.limits[0]["used"] if fit else "refused"
        try:
            with board(config["dt_ms"]) as sim:
                theirs[seed] = mapped(sim, config)
        except Exception as error:
            if type(error).__name__ not in REFUSALS:
                raise
            theirs[seed] = "refused"
    print(theirs)
    assert ours == theirs
    assert NETWORKS / 8 <= list(theirs.values()).count("refused") <= NETWORKS * 2 / 3


def shifted(seed):
    """Populations with currents and with conductances, of which half have spread delays."""
    rng = np.random.default_rng(seed)
    populations, projections = {"s": {"size": 400, "neuron": {"model": "source"}}}, {}
    for k in range(16):
        conductance = k % 4 == 3
        receptors = {
            "up": {"kind": "conductance", "tau_ms": 5, "reversal": 0},
            "down": {"kind": "conductance", "tau_ms": 5, "reversal": -80},
        }
        receptors = receptors if conductance else {"up": {"tau_ms": 5}}
        populations[f"n{k}"] = {"size": 20, "neuron": LIF, "receptors": receptors}
        for j in range(2):
            size = 10 ** rng.uniform(-2.5, 0.3) / (30 if conductance else 1)
            projections[f"p{k}_{j}"] = {
                "from": "s",
                "to": f"n{k}",
                "receptor": list(receptors)[j * conductance],
                "connect": {"kind": "random", "probability": float(rng.uniform(0.02, 0.9))},
                "weight": {"uniform": [0 if conductance else -size * rng.uniform(0, 2), size]},
                "delay_ms": {"uniform": [1, 9]} if k < 8 else 2,
            }
    return {"dt_ms": [1, 0.1][seed % 2], "populations": populations, "projections": projections, "network_seed": seed}


@pytest.mark.parametrize("seed", [0, 1])
def test_ring_buffer_shifts(spikefix, board, tmp_path, seed):
    (tmp_path / "net.yaml").write_text(json.dumps(shifted(seed)))
    found = []
    for theirs in 0, 1:
        flags = "--profile", "spinnaker1", "--set", f"profile.spynnaker_shifts={theirs}"
        spikefix("export", tmp_path / "net.yaml", *flags, "-o", tmp_path / "net.pb")
        image = load(tmp_path / "net.pb")
        cells = [name for name in image.populations if name != "s"]
        with board(image.dt_ms) as sim:
            # Under another name, sPyNNaker is not told our shifts, and chooses its own.
            shown = types.SimpleNamespace(**vars(sim) | {"__name__": "other"}) if theirs else sim
            built = pynn.build(image, shown, {"s": np.eye(3, 400)})
            chosen = [built.populations[name]._vertex.get_ring_buffer_shifts() for name in cells]
        assert chosen == [image.populations[name].constants["shift"].codes.tolist() for name in cells]
        found.append(chosen)
    assert found[0] != found[1] and np.unique(found[1]).size > 4
