"""The float engine against Brian2: the same spikes, and the same potentials and final weights within 1e-9."""

import csv
import json

import numpy as np
import pytest
from brian2_network import simulate
from brian2_synapses import TIES

# A step other than 1 ms shows up any mix of steps and milliseconds.
DT_MS, STEPS, SENDERS, CELLS = 0.5, 500, 12, 6
TOLERANCE = {"rtol": 0, "atol": 1e-9, "equal_nan": False}

# Brian2 uses names that pyparsing has deprecated.
pytestmark = pytest.mark.filterwarnings("ignore::pyparsing.PyparsingDeprecationWarning")


def uniform(low, high, *shape):
    return np.random.default_rng(shape).uniform(low, high, shape).tolist()


def feed(high, **keys):
    return {"from": "senders", "to": "cells", "weight": uniform(high / 10, high, SENDERS, CELLS), **keys}


def loop(low, high, **keys):
    return {"from": "cells", "to": "cells", "weight": uniform(low, high, CELLS, CELLS), **keys}


def network(neuron, *projections, inputs=(), before=None, **keys):
    """Senders that fire a fixed 80 Hz train, then the populations `before`, then the cells under test."""
    cells = {"neuron": neuron, **keys} | ({} if "shape" in keys else {"size": CELLS})
    moving = (before or {}) | {"cells": cells}
    trains = [(np.flatnonzero(np.array(row) < 0.04) * DT_MS).tolist() for row in uniform(0, 1, SENDERS, STEPS)]
    inputs = [{"kind": "spikes", "to": "senders", "times_ms": trains}, *inputs]
    return {
        "dt_ms": DT_MS,
        "populations": {"senders": {"size": SENDERS, "neuron": {"model": "source"}}, **moving},
        "projections": {f"p{n}": projection for n, projection in enumerate(projections)},
        "inputs": {f"i{n}": spec for n, spec in enumerate(inputs)},
        "protocol": {"steps": STEPS},
        "record": {name: {"v": "all"} for name in moving},
    }


def current(low, high, size=CELLS):
    return [{"kind": "current", "to": "cells", "value": uniform(low, high, size)}]


def lif(**keys):
    return {"model": "lif", "tau_ms": 10, **keys}


def driven(neuron):
    return network(neuron, feed(0.4), loop(-0.15, 0.15), inputs=current(0.1, 0.6))


def filtered(neuron, high, *receptors, **keys):
    """Excitation through the first receptor, and recurrence through the last."""
    named = {f"g{n}": receptor for n, receptor in enumerate(receptors)}
    projections = feed(high, receptor="g0"), loop(0, high / 4, receptor=list(named)[-1])
    return network(neuron, *projections, receptors=named, **keys)


def learning(rule, inputs=(), **keys):
    """A delayed feed and a loop that both learn, so that a wrong weight also moves spikes."""
    rule = {"bounds": [-0.04, 0.4], **rule, **keys}
    projections = feed(0.38, plasticity=rule, delay_ms=1.5), loop(0.02, 0.06, plasticity=rule)
    return network(lif(refractory_ms=2), *projections, inputs=inputs)


EXCITE = {"kind": "conductance", "tau_ms": 5, "reversal": 0}
INHIBIT = {"kind": "conductance", "tau_ms": 8, "reversal": -80, "integrator": "euler"}
MILLIVOLTS = lif(integrator="euler", rest=-65, threshold=-52, reset_to=-60, refractory_ms=2)
IZHIKEVICH = {"model": "izhikevich", "a": uniform(0.02, 0.1, CELLS), "b": 0.2, "c": -65, "d": uniform(2, 8, CELLS)}
IZHIKEVICH_2007 = {"model": "izhikevich-2007", "capacitance": 100, "k": 0.7, "rest": -60, "threshold": -40}
IZHIKEVICH_2007 |= {"a": 0.03, "b": -2, "c": -50, "d": 100, "peak": 35}
PER_NEURON = {"tau_ms": (5, 20), "rest": (-0.2, 0.2), "threshold": (0.8, 1.3), "resistance": (0.5, 2)}
PER_NEURON |= {"initial": (0, 0.7), "reset_to": (-0.3, 0.3)}
# One arrival lifts a cell at rest to exactly the threshold.
EXACT_HITS = feed(1, weight=np.eye(SENDERS, CELLS).tolist())
LAYER = {"layer": {"size": CELLS, "neuron": lif()}}
INTO_LAYER = feed(0.4, to="layer")
FROM_LAYER = {"from": "layer"}

STDP = {"a_plus": 0.012, "a_minus": 0.014, "tau_plus_ms": 12, "tau_minus_ms": 17}
PAIR, NEAREST = {"rule": "pair", **STDP}, {"rule": "nearest", **STDP}
TABLE = {"rule": "tabulated", "a_plus": 0.007, "a_minus": 0.005, "table": [1, 0.9, 0.7, 0.8, 0.4, 0.3, 0.2, 0.1]}
RULES = {
    "nearest": NEAREST,
    "triplet": {"rule": "triplet", **STDP, "a_plus": 0.004, "triplet_gain": 0.7, "window_ms": 15},
    "soft-bound": {"rule": "soft-bound", **STDP},
    "soft-bound-repeat": {"rule": "soft-bound", **STDP, "repeat": True, "window_ms": 6},
    "tabulated-all": {**TABLE, "pairs": "all", "depression_table": [0.5, 1, 0.6, 0.3, 0.2, 0.1]},
    "tabulated-nearest": {**TABLE, "pairs": "nearest"},
    "inhibitory": {"rule": "inhibitory", "near": 0.01, "far": -0.006, "near_ms": 2, "far_ms": 6},
}
MODULATION = {
    "kind": "modulation",
    "to": "p0",
    "potentiation": {"points": [[20, 0.5], [100, 2], [220, 0.2]]},
    "depression": {"period_ms": 80, "mean": 1, "amplitude": 0.8, "peak_ms": 15},
}
LIST = {"from": "senders", "to": "cells", "connect": {"kind": "list", "file": "list.csv"}}
# Lopsided, so that a mirrored or transposed table fails.
STENCIL = {"kind": "stencil", "weights": [[0.1, 0, 0.25], [0.05, 0, -0.1], [0, 0.2, 0.15]]}

CASES = {
    "lif-exact": driven(lif()),
    "lif-euler": driven(lif(integrator="euler")),
    "lif-at-threshold": network(lif(test=">="), EXACT_HITS),
    "lif-above-threshold": network(lif(test=">"), EXACT_HITS),
    "lif-per-neuron": driven(lif(**{key: uniform(*span, CELLS) for key, span in PER_NEURON.items()})),
    **{
        f"lif-{reset}-refractory-{refractory_ms}": driven(lif(reset=reset, refractory_ms=refractory_ms, **keys))
        for reset, keys in {
            "value": {"reset_to": -0.2},
            "subtract": {"threshold": 0.6},
            "subtract-and-skip": {"threshold": 0.6},
            "peak": {"peak": 3, "reset_to": -0.2},
        }.items()
        for refractory_ms in (0, 2)
    },
    "current-exact": filtered(lif(refractory_ms=2), 1, {"tau_ms": 5}, {"tau_ms": 3}),
    "current-as-slow-as-the-cell": filtered(lif(resistance=2), 0.3, {"tau_ms": 10}),
    "current-euler": filtered(lif(integrator="euler"), 1, {"tau_ms": 5, "integrator": "euler"}, {"tau_ms": 3}),
    "current-euler-in-exact-cell": filtered(lif(), 1, {"tau_ms": 5, "integrator": "euler"}),
    "conductance": filtered(MILLIVOLTS, 0.3, EXCITE, INHIBIT),
    "kernel": filtered(lif(), 1.5, {"kind": "kernel", "taps": [0.5, 2, 1.5, 1, 0.25]}),
    "izhikevich": network(IZHIKEVICH, feed(25), loop(-10, 10), inputs=current(4, 10)),
    "izhikevich-substeps": filtered(IZHIKEVICH | {"substeps": 3, "initial": -70, "peak": 25}, 0.1, EXCITE, INHIBIT),
    "izhikevich-2007": network(IZHIKEVICH_2007, feed(900), loop(-200, 200), inputs=current(100, 300)),
    "izhikevich-2007-explicit": filtered(IZHIKEVICH_2007, 5, EXCITE, INHIBIT),
    "izhikevich-2007-implicit": filtered(IZHIKEVICH_2007 | {"implicit": True}, 5, EXCITE, INHIBIT),
    # Random draws cannot be shared, so the ramp is too narrow to land on.
    "stochastic": network(
        {"model": "stochastic", "silent": 1, "certain": 1 + 1e-12},
        feed(0.26, receptor="g"),
        loop(-0.2, 0.1),
        receptors={"g": {"tau_ms": 5}},
        inputs=current(0, 0.3),
    ),
    "homeostasis": filtered(
        lif(), 1, {"tau_ms": 5, "scaled": True}, {"tau_ms": 3}, homeostasis={"target_hz": 40, "tau_s": 5, "initial": 2}
    ),
    "homeostasis-at-zero": filtered(
        MILLIVOLTS, 0.3, EXCITE | {"scaled": True}, homeostasis={"target_hz": 40, "tau_s": 0.5, "initial": 1}
    ),
    "winner-take-all": network(
        lif(),
        INTO_LAYER,
        loop(0, 1, carries="potential", weight=(np.eye(CELLS) + uniform(0, 0.2, CELLS, CELLS)).tolist(), **FROM_LAYER),
        before=LAYER,
        winner_take_all={"current": 6, "inhibition": 0.3},
    ),
    "two-layers": network(lif(), INTO_LAYER, loop(0, 0.6, **FROM_LAYER), loop(-0.1, 0, to="layer"), before=LAYER),
    "short-term-defaults": network(lif(), feed(1.5, short_term={})),
    "short-term": network(
        lif(), feed(0.6, short_term={"utilisation": 0.2, "facilitation_ms": 40, "depression_ms": 25, "scale": 3})
    ),
    "delays": network(lif(), LIST, loop(-0.2, 0.2, delay_ms=3)),
    "delays-pair": network(lif(), LIST | {"plasticity": PAIR | {"bounds": [0, 0.6]}}),
    "delays-nearest": network(lif(), LIST | {"plasticity": NEAREST | {"bounds": [0, 0.6]}}),
    **{
        name: network(lif(), {"from": "cells", "to": "cells", **keys}, shape=[4, 5], inputs=current(1, 2, 20))
        for name, keys in {
            "stencil": {"connect": STENCIL},
            "stencil-nearest": {"connect": STENCIL, "plasticity": NEAREST | {"bounds": [-0.2, 0.3]}},
        }.items()
    },
    "pair": learning(PAIR),
    "pair-relative-bounds": learning(PAIR, bounds={"relative": 0.18}),
    "nearest-euler-window": learning(NEAREST, integrator="euler", window_ms=5),
    **{f"{name}-{tie}": learning(rule, tie=tie) for name, rule in RULES.items() for tie in TIES},
    **{
        f"{name}-modulated": learning(RULES[name], [MODULATION], tie="pre-first")
        for name in ("nearest", "triplet", "tabulated-all")
    },
}


def write_list(path):
    rng = np.random.default_rng(1)
    pairs = rng.permutation(list(np.ndindex(SENDERS, CELLS)))[:55]
    rows = [f"{i},{j},{rng.uniform(0.1, 0.5)},{rng.integers(12) * DT_MS}" for i, j in pairs]
    path.write_text("\n".join(["source,target,weight,delay_ms", *rows]))


@pytest.fixture(scope="module")
def folder(spikefix, tmp_path_factory):
    """Runs all cases side by side as one network, because starting the tool takes longer than any of them."""
    folder = tmp_path_factory.mktemp("brian2")
    config = {"dt_ms": DT_MS, "protocol": {"steps": STEPS}}
    for case, own in CASES.items():
        for section in ("populations", "projections", "inputs", "record"):
            for name, spec in own[section].items():
                ends = {end: f"{case}_{spec[end]}" for end in ("from", "to") if end in spec}
                config.setdefault(section, {})[f"{case}_{name}"] = spec | ends
    write_list(folder / "list.csv")
    (folder / "config.yaml").write_text(json.dumps(config))
    spikefix("run", folder / "config.yaml", "--out", folder / "out")
    return folder


@pytest.fixture(scope="module")
def spikes_by_case(folder):
    spikes = {case: [] for case in CASES}
    with open(folder / "out" / "spikes.csv") as file:
        for row in csv.DictReader(file):
            case, population = row["population"].split("_")
            spikes[case].append((int(row["step"]), population, int(row["neuron"])))
    return spikes


@pytest.mark.parametrize("case", CASES)
def test_agrees(folder, spikes_by_case, case):
    config, out = CASES[case], folder / "out"
    spikes, states, weights = simulate(config, folder)

    assert sorted(spikes_by_case[case]) == spikes
    for name in config["record"]:
        fired = [neuron for _, population, neuron in spikes if population == name]
        assert 40 <= len(fired) <= STEPS * CELLS / 3, "too quiet or too busy to prove much"
        assert len(set(fired)) >= CELLS - 1
    for name, values in states.items():
        np.testing.assert_allclose(np.load(out / f"state-{case}_{name}.npy"), values, **TOLERANCE, err_msg=name)
    for name, (i, j, start, end) in weights.items():
        projection, saved = config["projections"][name], np.load(out / f"weights-{case}_{name}.npy")
        saved = saved.ravel() if projection.get("connect") == STENCIL else saved[i, j]
        np.testing.assert_allclose(saved, end, **TOLERANCE, err_msg=name)
        if "plasticity" in projection:
            assert np.mean(abs(end - start) > 1e-4) > 0.7, "too few weights moved"
            assert np.mean((end > end.min()) & (end < end.max())) > 0.5, "too many weights ended on a bound"


def test_threshold_cases_land_on_the_threshold(folder):
    assert (np.load(folder / "out" / "state-lif-above-threshold_cells.v.npy") == 1).any()
