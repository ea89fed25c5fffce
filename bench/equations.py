"""Times a network of 4,000 AdEx neurons, given as equations, in Brian2's C++ mode and in spikefix.

    PYTHONPATH=export/python python bench/equations.py [SECONDS]

Both get the same Brian2 network, and a figure is the best of three step loops, ours with its warm-up. Our float run
must fire Brian2's spikes in the first 200 ms, and each run as many within 5 %. Needs Brian2 and a C++ compiler.
"""

import sys
import tempfile
from typing import Any

import brian2
import numpy as np
import spikefix
from brian2 import mV, nS, pA, pF

SIZE = 4000
REPEATS = 3
CHECKED_STEPS = 2000


def network() -> tuple[Any, Any]:
    """The neuron of Brette and Gerstner (2005), with the sparse wiring of CUBA."""
    draws = np.random.default_rng(1)
    constants = {"C": 281 * pF, "gL": 30 * nS, "EL": -70.6 * mV, "VT": -50.4 * mV, "DT": 2 * mV, "a": 4 * nS}
    cells = brian2.NeuronGroup(
        SIZE,
        """dv/dt = (gL*(EL - v) + gL*DT*exp((v - VT)/DT) + drive + syn - w) / C : volt
        dw/dt = (a*(v - EL) - w) / (144*ms) : amp
        dsyn/dt = -syn / (5*ms) : amp
        drive : amp (constant)""",
        threshold="v > VT + 5*DT",
        reset="v = EL; w += 80.5*pA",
        method="euler",
        namespace=constants,
        name="cells",
    )
    cells.v = draws.uniform(-70, -55, SIZE) * mV
    cells.drive = draws.uniform(650, 900, SIZE) * pA
    senders, targets = np.nonzero(draws.random((SIZE, SIZE)) < 0.02)
    links = brian2.Synapses(cells, cells, "strength : amp", on_pre="syn_post += strength")
    links.connect(i=senders, j=targets)
    links.strength = np.where(senders < 0.8 * SIZE, 20, -100) * pA
    spikes = brian2.SpikeMonitor(cells)
    return brian2.Network(cells, links, spikes), spikes


def main() -> None:
    duration = float(sys.argv[1] if sys.argv[1:] else 10) * brian2.second
    brian2.prefs.codegen.target = "numpy"
    experiment = spikefix.from_brian2(network()[0], duration).with_options(quiet=True, threads=1)
    with tempfile.TemporaryDirectory() as folder:
        brian2.set_device("cpp_standalone", directory=folder)
        net, spikes = network()
        net.run(duration)
        step, neuron = np.rint(spikes.t / brian2.defaultclock.dt), spikes.i[:]
        seconds: dict[str, list[float]] = {"Brian2": [], "float": [], "generic-16": []}
        for _ in range(REPEATS):
            brian2.device.run(with_output=False)
            seconds["Brian2"].append(brian2.device._last_run_time)
            for profile in ("float", "generic-16"):
                run = experiment.run(profile)
                ours = run.spikes["cells"]
                same = np.array_equal(ours.neuron[ours.step < CHECKED_STEPS], neuron[step < CHECKED_STEPS])
                if abs(len(ours.step) / len(step) - 1) > 0.05 or (profile == "float" and not same):
                    sys.exit(f"{profile} fires other spikes than Brian2: {len(ours.step)} for {len(step)}")
                seconds[profile].append(run.loop_seconds)
    for name, times in seconds.items():
        print(f"{name:12}{min(times):6.2f} s{min(seconds['Brian2']) / min(times):6.2f} times as fast")


if __name__ == "__main__":
    main()
