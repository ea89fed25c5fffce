"""configs/episode-recall.yaml in Brian2's C++ standalone mode. Units are ms, mV, nS, pA and pF.

Brian2 draws its own noise current, but is spared drawing the input spikes and scoring the recall.
"""

import math

import brian2 as b2
import numpy as np
import standalone
from numpy.typing import ArrayLike
from spikefix import Population, Projection, Spikes
from task import given

DT_MS = 0.5
LONG_AGO = -1 * b2.second  # Beyond the inhibitory windows, and 40 time constants of the excitatory one.
TWIN_GROWTH = 0.3 * DT_MS / 1000 / 600  # target_hz dt / tau_s
CONSTANTS: dict[str, object] = {
    "h": DT_MS,
    "tau": 25 * b2.ms,
    "fade": math.exp(-DT_MS / 25),
    # Half a step off the edges of the windows, so that rounding of times cannot move a lag across one.
    "near": (40 - DT_MS / 2) * b2.ms,
    "far": (700 + DT_MS / 2) * b2.ms,
}
# Arrivals come before the neurons move, and the writes at a target's spike after them: the tie is pre-first.
SCHEDULE = ["start", "synapses", "groups", "thresholds", "resets", "end"]


def inhibitory_write(partner: str) -> str:
    return f"w = clip(w + 0.02 * int(t - {partner} < far) - 0.07 * int(t - {partner} < near), 0.5, 0.8)"


# For each projection: its variables, what an arrival does, and what a target's spike does.
SYNAPSES = {
    "drive": ("", "gx_post += 2.5", None),
    "gamma": ("", "go_post += 1.5", None),
    "excitation": (
        "w : 1\ndep : 1\narrived : second",
        "ge_post += w; dep = 0.024 * trace_post; w = clip(w - dep, 0, inf); arrived = t",
        "w = clip(w + (0.02 + dep) * exp(clip((arrived - t) / tau, -40, 0)), -inf, 0.8)",
    ),
    "inhibition": (
        "w : 1\narrived : second",
        f"gi_post += w; {inhibitory_write('fired_post')}; arrived = t",
        inhibitory_write("arrived"),
    ),
}


def make_cells(population: Population) -> b2.NeuronGroup:
    state = [f"{name} : 1" for name in ("v", "u", "ge", "gi", "gx", "go", "scale", "growth", "trace", "noise")]
    cells = b2.NeuronGroup(
        population.size,
        "\n".join([*state, "fired : second", "sd : 1 (shared, constant)"]),
        threshold="v >= 40",
        reset="v = -40; u += 55; scale = clip(scale - 1.0 / 600, 0, inf); trace = fade; fired = t",
        name="cells",
    )
    # The draws have a loop of their own, so that the next one vectorises.
    cells.run_regularly("noise = sd * randn()", when="start", name="draw")
    cells.run_regularly(
        """
        closing = gi + go
        pushed = v + h / 50 * (0.5 * (v + 60) * (v + 45) - u + noise - 81 * closing)
        u += h * 0.02 * (0.5 * (v + 60) - u)
        v = pushed / (1 + h / 50 * (scale * (ge + gx) + closing))
        ge *= 1 - h / 35
        gx *= 1 - h / 35
        gi *= 1 - h / 50
        go *= 1 - h / 4
        scale += growth
        trace *= fade
        """,
        when="groups",
        name="integrate",
    )
    cells.v, cells.scale, cells.fired, cells.sd = -60, 3, LONG_AGO, 80
    cells.growth = population.constants["scale_growth"].real()
    return cells


def make_source(population: Population, spikes: Spikes) -> b2.SpikeGeneratorGroup:
    times = spikes.step * DT_MS * b2.ms
    return b2.SpikeGeneratorGroup(population.size, spikes.neuron, times, when="start", name=population.name)


def make_synapses(projection: Projection, groups: dict[str, b2.Group]) -> b2.Synapses:
    model, on_pre, on_post = SYNAPSES[projection.name]
    sender, target = groups[projection.source.name], groups[projection.target.name]
    synapses = b2.Synapses(sender, target, model, on_pre=on_pre, on_post=on_post, name=projection.name)
    synapses.connect(i=projection.synapses.sender, j=projection.synapses.target)
    # The cells fire after the arrivals, so their spikes are a step old when the queue takes them.
    synapses.pre.delay = (projection.synapses.delay - (sender is target)) * DT_MS * b2.ms
    if on_post:
        synapses.post.when = "end"
        synapses.w, synapses.arrived = projection.real_weights(), LONG_AGO
    return synapses


def matrix(projection: Projection, weights: ArrayLike) -> ArrayLike:
    """Lay weights out as `spikefix run --out` does."""
    table = np.zeros((projection.source.size, projection.target.size))
    table[projection.synapses.sender, projection.synapses.target] = weights
    return table


def main() -> None:
    task = given()
    standalone.start(DT_MS)
    b2.seed(1)
    populations, projections = task.image.populations, task.image.projections
    cells = make_cells(populations["cells"])
    groups = {name: make_source(populations[name], spikes) for name, spikes in task.sources.items()} | {"cells": cells}
    links = {name: make_synapses(projection, groups) for name, projection in projections.items()}
    monitor = b2.SpikeMonitor(cells)
    network = b2.Network(groups, links, monitor)
    network.schedule = SCHEDULE
    standalone.build("episode", network, task.steps, CONSTANTS)

    standalone.run({cells.sd: 0, cells.growth: TWIN_GROWTH})
    task.write_spikes({"cells": standalone.spikes(monitor)}, "twin")
    seconds = [standalone.run() for _ in range(task.repeats)]
    task.report(standalone.NAME, seconds, {"cells": standalone.spikes(monitor)})
    for name in ("excitation", "inhibition"):
        np.save(task.out / f"start-{name}.npy", matrix(projections[name], projections[name].real_weights()))
        np.save(task.out / f"weights-{name}.npy", matrix(projections[name], links[name].w[:]))


if __name__ == "__main__":
    main()
