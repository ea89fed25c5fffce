"""A spinnaker1 image as a PyNN network."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._building import require_target, single, source_counts
from ._errors import UnsupportedError
from ._image import Floats, Image, Ints, Population, Projection

__all__ = ["Network", "build"]

IZHIKEVICH = 1
CURRENT, DELTA, CONDUCTANCE = 0, 1, 2
RECEPTORS = ("excitatory", "inhibitory")
ONE = 2**15


@dataclass(frozen=True)
class Network:
    """PyNN's objects, by the names in the image. A projection has one part for each receptor type that it feeds."""

    populations: dict[str, Any]
    projections: dict[str, list[Any]]


def build(image: Image, sim: Any, inputs: Mapping[str, ArrayLike], *, learning: bool = True) -> Network:
    """Call after `sim.setup(timestep=image.dt_ms)`. `inputs` has steps × neurons spike counts for each source."""
    require_target(image, "spinnaker1")
    if not math.isclose(sim.get_time_step(), image.dt_ms):
        raise ValueError(f"call sim.setup(timestep={image.dt_ms}) first")
    for each in image.projections.values():
        if learning and each.learning != "static":
            raise UnsupportedError(
                f"{each.name}: the rule '{each.learning}' is not built; learning=False keeps the weights fixed"
            )
    counts = source_counts(image, inputs)
    populations = {
        name: _source(sim, name, counts[name], image.dt_ms) if name in counts else _neurons(sim, each)
        for name, each in image.populations.items()
    }
    projections = {name: _parts(sim, each, populations, image.dt_ms) for name, each in image.projections.items()}
    return Network(populations, projections)


def _source(sim: Any, name: str, counts: Ints, dt_ms: float) -> Any:
    times = np.arange(len(counts)) * dt_ms
    trains = [np.repeat(times, column).tolist() for column in counts.T]
    return sim.Population(len(trains), sim.SpikeSourceArray(spike_times=trains), label=name)


def _neurons(sim: Any, population: Population) -> Any:
    def real(*names: str) -> dict[str, Floats | float]:
        codes = {name: population.constants[name].codes / ONE for name in names}
        return {name: float(each[0]) if each.size == 1 else each for name, each in codes.items()}

    def pair(constant: str, prefix: str) -> dict[str, Floats | float]:
        codes = population.constants[constant].codes
        halves = np.broadcast_to(codes, max(2, codes.size)).reshape(2, -1) / ONE
        return {f"{prefix}_{end}": float(x[0]) if x.size == 1 else x for end, x in zip("EI", halves, strict=True)}

    syn = single(population, "syn")
    synapses = {} if syn == DELTA else pair("tau_syn", "tau_syn")
    if syn == CONDUCTANCE:
        synapses |= pair("e_rev", "e_rev")
    initial = {"v": real("v0")["v0"]}
    if single(population, "model") == IZHIKEVICH:
        # Standard PyNN steps this neuron's potential at a spike. Only sPyNNaker gives it decaying currents.
        if syn != CURRENT or "tau_syn_E" not in sim.Izhikevich.default_parameters:
            raise UnsupportedError(f"{population.name}: {sim.__name__} lacks SpiNNaker's Izhikevich neuron")
        cell = sim.Izhikevich(**real("a", "b", "c", "d", "i_offset"), **synapses)
        initial["u"] = real("u0")["u0"]
    else:
        kind = {CURRENT: "IF_curr_exp", DELTA: "IF_curr_delta", CONDUCTANCE: "IF_cond_exp"}[syn]
        if not hasattr(sim, kind):
            raise UnsupportedError(f"{population.name}: {sim.__name__} lacks {kind}")
        membrane = real("tau_m", "cm", "v_rest", "v_reset", "v_thresh", "tau_refrac", "i_offset")
        cell = getattr(sim, kind)(**membrane, **synapses)
    own = {}
    if sim.__name__ in ("pyNN.spiNNaker", "spynnaker.pyNN"):
        # sPyNNaker takes the least shift that holds this sum, so the weights keep the words that were simulated.
        sums = (
            0.75 * 2.0 ** np.broadcast_to(population.constants["shift"].codes, 2) / (1024 if syn == CONDUCTANCE else 1)
        )
        own["additional_parameters"] = {"max_expected_summed_weight": sums.tolist()}
    return sim.Population(population.size, cell, initial_values=initial, label=population.name, **own)


def _parts(sim: Any, projection: Projection, populations: dict[str, Any], dt_ms: float) -> list[Any]:
    sender, target, delay, code = projection.synapses
    conductance = single(projection.target, "syn") == CONDUCTANCE
    size = np.abs(code) * 2.0 ** (single(projection, "word_shift") - 15) / (1024 if conductance else 1)
    receptor = np.where(code < 0, 1, single(projection, "receptor"))
    # PyNN wants inhibitory currents negative, and all conductances positive.
    weight = size if conductance else np.where(receptor == 1, -size, size)
    table = np.column_stack((sender, target, weight, delay * dt_ms))
    return [
        sim.Projection(
            populations[projection.source.name],
            populations[projection.target.name],
            sim.FromListConnector(table[receptor == k], column_names=("weight", "delay")),
            sim.StaticSynapse(),
            receptor_type=RECEPTORS[k],
            label=f"{projection.name}.{RECEPTORS[k]}",
        )
        for k in np.unique(receptor)
    ]
