"""Build and time a Brian2 network as C++ standalone, on one thread."""

from pathlib import Path

import brian2 as b2
import numpy as np
from spikefix import Spikes

NAME = f"Brian2 {b2.__version__}"
# Kept between runs, so that make compiles only what has changed.
BUILDS = Path(__file__).resolve().parents[1] / "target/brian2"


def start(dt_ms: float) -> None:
    b2.set_device("cpp_standalone", build_on_run=False)
    # Brian2's default flags are kept: -O3 -march=native -ffast-math -fno-finite-math-only.
    b2.prefs.devices.cpp_standalone.openmp_threads = 0
    b2.prefs.devices.cpp_standalone.extra_make_args_unix = ["-j1"]  # The default takes every core.
    # Given to the linker too, it flushes subnormal numbers to zero. Decaying variables reach them, and they are slow.
    b2.prefs.codegen.cpp.extra_link_args = ["-ffast-math"]
    b2.defaultclock.dt = dt_ms * b2.ms


def build(name: str, network: b2.Network, steps: int, constants: dict[str, object]) -> None:
    # Brian2 times its loop by the wall clock, which other programs on the core would stretch.
    b2.device.insert_code("before_network_run", "const std::clock_t began = std::clock();")
    b2.device.insert_code(
        "after_network_run", "Network::_last_run_time = double(std::clock() - began) / CLOCKS_PER_SEC;"
    )
    network.run(steps * b2.defaultclock.dt, namespace=constants)
    b2.device.build(directory=str(BUILDS / name), run=False, with_output=False)


def run(values: dict[object, float] | None = None) -> float:
    """Run the binary, with these variables set, and return the CPU time of its step loop."""
    b2.device.run(with_output=False, run_args=values)
    return float(b2.device._last_run_time)  # Brian2 has no public accessor for it.


def spikes(monitor: b2.SpikeMonitor) -> Spikes:
    """Return those of the latest run."""
    return Spikes(np.rint(monitor.t[:] / b2.defaultclock.dt).astype(np.int64), monitor.i[:].astype(np.int64))
