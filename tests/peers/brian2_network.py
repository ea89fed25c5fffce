"""Runs a spikefix config in Brian2."""

import brian2 as b2
import numpy as np
from brian2 import ms
from brian2_neurons import ARRIVE, STRETCH, fires_first, neurons
from brian2_synapses import signal, synapses

b2.prefs.codegen.target = "numpy"


def wiring(projection, shape, folder, default_delay_ms):
    """Senders, targets, weights and delays."""
    connect, delay_ms = projection.get("connect", {}), projection.get("delay_ms", default_delay_ms)
    if connect.get("kind") == "list":
        rows = np.genfromtxt(folder / connect["file"], delimiter=",", names=True)
        return rows["source"].astype(int), rows["target"].astype(int), rows["weight"], rows["delay_ms"]
    if connect.get("kind") == "stencil":
        table, (height, width) = np.array(connect["weights"]), shape
        reach_y, reach_x = np.array(table.shape) // 2
        rows = [
            (y * width + x, (y + row - reach_y) % height * width + (x + column - reach_x) % width, table[row, column])
            for y, x in np.ndindex(height, width)
            for row, column in np.argwhere(table)
        ]
        return *map(np.array, zip(*rows, strict=True)), delay_ms
    weight = np.array(projection["weight"])
    i, j = np.indices(weight.shape).reshape(2, -1)
    return i, j, weight.ravel(), delay_ms


def simulate(config, folder):
    """Gives the spikes as (step, population, neuron), the recorded states, and each projection's weights."""
    b2.defaultclock.dt = dt = config["dt_ms"] * ms
    times_ms = np.arange(config["protocol"]["steps"]) * config["dt_ms"]
    populations, inputs = config["populations"], {(i["kind"], i["to"]): i for i in config["inputs"].values()}
    order = {name: n * STRETCH for n, name in enumerate(populations)}
    network, groups, links = b2.Network(), {}, {}

    for name, population in populations.items():
        if population["neuron"]["model"] == "source":
            trains = inputs["spikes", name]["times_ms"]
            indices = np.repeat(range(len(trains)), list(map(len, trains)))
            made = [b2.SpikeGeneratorGroup(len(trains), indices, np.concatenate(trains) * ms, when="start")]
        else:
            made = neurons(population, inputs.get(("current", name), {}).get("value", 0), order[name])
        groups[name] = made[0]
        network.add(made)

    for name, p in config["projections"].items():
        sender, target = p["from"], p["to"]
        late = order[sender] >= order[target] and not fires_first(populations[sender])
        wires = wiring(p, populations[target].get("shape"), folder, late * config["dt_ms"])
        receptor = populations[target].get("receptors", {}).get(p.get("receptor"), {})
        modulation = inputs.get(("modulation", name), {})
        gains = {key: signal(modulation.get(key, 1), times_ms) for key in ("potentiation", "depression")}
        s = synapses(p, groups[sender], groups[target], receptor, wires, gains, order[target] + ARRIVE, late)
        links[name] = s, wires

    spikes = {name: b2.SpikeMonitor(group, when="end") for name, group in groups.items()}
    states = {name: b2.StateMonitor(groups[name], list(v), True, when="end") for name, v in config["record"].items()}
    network.add([s for s, _ in links.values()], spikes, states)
    network.run(len(times_ms) * dt, namespace={})
    return (
        sorted(
            (int(step), name, int(i))
            for name, monitor in spikes.items()
            for step, i in zip(np.rint(monitor.t / dt), monitor.i[:], strict=True)
        ),
        {f"{name}.{v}": getattr(monitor, v).T for name, monitor in states.items() for v in config["record"][name]},
        {name: (i, j, start, s.w[:]) for name, (s, (i, j, start, _)) in links.items()},
    )
