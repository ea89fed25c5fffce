"""A loihi2 image with one population, `cells`, in Lava's fixed-point simulation.

The connections are Dense, which at this size is faster than Sparse: both pick the columns of the senders that fired.
"""

import mmap
import time
from importlib.metadata import version

import numpy as np
from lava.magma.core.run_conditions import RunSteps
from lava.magma.core.run_configs import Loihi2SimCfg
from lava.proc.io.sink import PyReceiveModelFixed, RingBuffer
from spikefix import Spikes, lava
from task import Task, from_counts, given


def simulate(task: Task) -> tuple[float, Spikes]:
    # Lava hands a variable over one number at a time, which takes minutes, so the sink writes to shared memory.
    steps, size = task.steps, task.image.populations["cells"].size
    spikes = np.frombuffer(mmap.mmap(-1, steps * size), dtype=np.uint8).reshape(steps, size)

    class Sink(PyReceiveModelFixed):  # type: ignore[misc]
        def run_spk(self) -> None:
            spikes[self.time_step - 1] = self.a_in.recv()

    cells = lava.build(task.image, task.source_counts()).populations["cells"]
    sink = RingBuffer(shape=cells.v.shape, buffer=1)
    cells.s_out.connect(sink.a_in)
    config = Loihi2SimCfg(select_tag="fixed_pt", exception_proc_model_map={RingBuffer: Sink})
    try:
        cells.run(RunSteps(1), config)  # The first call compiles, and starts the processes.
        start = time.perf_counter()
        cells.run(RunSteps(steps - 1), config)
        seconds = (time.perf_counter() - start) * steps / (steps - 1)
        return seconds, from_counts(spikes.astype(np.int64))
    finally:
        cells.stop()


def main() -> None:
    task = given()
    runs = [simulate(task) for _ in range(task.repeats)]
    task.report(f"Lava {version('lava-nc')}", [seconds for seconds, _ in runs], {"cells": runs[-1][1]})


if __name__ == "__main__":
    main()
