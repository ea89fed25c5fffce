"""configs/cuba.yaml as one group of neurons, excitatory first, which suits both peers. Units are ms and mV."""

import numpy as np
from numpy.typing import NDArray
from spikefix import Image, Spikes

TAU, REST, THRESHOLD, RESET, REFRACTORY = 20.0, -49.0, -50.0, -60.0, 5.0
RECEPTOR_TAU = {"ge": 5.0, "gi": 10.0}
WEIGHT = {"ge": 1.62, "gi": -9.0}
FIRST = {"excitatory": 0, "inhibitory": 3200}


def initial(image: Image) -> NDArray[np.float64]:
    return np.concatenate([image.populations[name].constants["initial"].real() for name in FIRST])


def wiring(image: Image, receptor: str) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the senders and targets of a receptor's synapses, by sender, so that delivery reads memory in order."""
    parts = [each for each in image.projections.values() if each.receptor == receptor]
    sender = np.concatenate([each.synapses.sender + FIRST[each.source.name] for each in parts])
    target = np.concatenate([each.synapses.target + FIRST[each.target.name] for each in parts])
    order = np.lexsort((target, sender))
    return sender[order], target[order]


def split(image: Image, spikes: Spikes) -> dict[str, Spikes]:
    parts = {}
    for name, first in FIRST.items():
        inside = (spikes.neuron >= first) & (spikes.neuron < first + image.populations[name].size)
        parts[name] = Spikes(spikes.step[inside], spikes.neuron[inside] - first)
    return parts
