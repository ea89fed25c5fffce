"""A xylo-audio2 image in xylosim."""

import time
from importlib.metadata import version

import numpy as np
from spikefix import Spikes, xylo
from task import Task, from_counts, given


def simulate(task: Task) -> tuple[float, dict[str, Spikes]]:
    network, inputs = xylo.build(task.image), task.source_counts()
    counts = np.hstack([inputs[name] for name in network.inputs]).tolist()
    start = time.process_time()
    out = network.layer.evolve(counts)
    seconds = time.process_time() - start
    sides = (network.hidden, np.array(network.layer.rec_recurrent_spikes)), (network.readout, np.array(out))
    return seconds, {name: from_counts(spikes[:, place]) for places, spikes in sides for name, place in places.items()}


def main() -> None:
    task = given()
    runs = [simulate(task) for _ in range(task.repeats)]
    task.report(f"xylosim {version('xylosim')}", [seconds for seconds, _ in runs], runs[-1][1])


if __name__ == "__main__":
    main()
