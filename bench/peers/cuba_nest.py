"""The CUBA benchmark in NEST, on one thread."""

import time

import cuba
import nest
import numpy as np
from spikefix import Image, Spikes
from task import given

NEURON = {
    "C_m": cuba.TAU,  # A resistance of 1, so that currents are in mV as ours are.
    "tau_m": cuba.TAU,
    "E_L": cuba.REST,
    "V_th": cuba.THRESHOLD,
    "V_reset": cuba.RESET,
    "t_ref": cuba.REFRACTORY,
    "tau_syn_ex": cuba.RECEPTOR_TAU["ge"],
    "tau_syn_in": cuba.RECEPTOR_TAU["gi"],
}


def simulate(image: Image, steps: int) -> tuple[float, Spikes]:
    nest.ResetKernel()
    nest.set(resolution=image.dt_ms, local_num_threads=1)
    initial = cuba.initial(image)
    cells = nest.Create("iaf_psc_exp", len(initial), NEURON)
    cells.V_m = initial.tolist()
    first = cells[0].global_id
    for name, weight in cuba.WEIGHT.items():
        # NEST's smallest synapse: one weight for all, and an index in place of a pointer.
        nest.CopyModel("static_synapse_hom_w_hpc", name, {"weight": weight, "delay": image.dt_ms})
        sender, target = cuba.wiring(image, name)
        nest.Connect(sender + first, target + first, "one_to_one", {"synapse_model": name})
    recorder = nest.Create("spike_recorder", params={"time_in_steps": True})
    nest.Connect(cells, recorder, syn_spec={"delay": image.dt_ms})
    with nest.RunManager():  # Entering it builds the connection tables, which is not part of the loop.
        start = time.process_time()
        nest.Run(steps * image.dt_ms)
        seconds = time.process_time() - start
    events = recorder.events
    # NEST stamps a spike with the end of its step.
    return seconds, Spikes(np.array(events["times"], np.int64) - 1, np.array(events["senders"], np.int64) - first)


def main() -> None:
    task = given()
    runs = [simulate(task.image, task.steps) for _ in range(task.repeats)]
    task.report(f"NEST {nest.__version__}", [seconds for seconds, _ in runs], cuba.split(task.image, runs[-1][1]))


if __name__ == "__main__":
    main()
