"""Saves this folder's files with the real libraries: `python record.py nest tonic`, and so on. See README.md."""

import importlib
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np

# The spikes that most files hold, at steps of 0.1 ms.
STEPS = np.array([3, 23, 23, 57, 104, 2501])
NEURONS = np.array([1, 0, 3, 2, 2, 1])


def library(name: str) -> Any:
    """Imported only when asked for, since no one environment holds them all."""
    return importlib.import_module(name)


def nest() -> None:
    sim = library("nest")
    sim.set(resolution=0.1, overwrite_files=True)
    # A generator stamps a spike as a neuron does, with the end of its step.
    times = [{"spike_times": np.round((STEPS[n == NEURONS] + 1) * 0.1, 1)} for n in range(4)]
    sources = sim.Create("spike_generator", 4, times)
    memory = sim.Create("spike_recorder")
    for recorder in (memory, sim.Create("spike_recorder", {"record_to": "ascii", "label": "nest"})):
        sim.Connect(sources, recorder)
    meter = sim.Create("voltmeter", {"record_to": "ascii", "label": "nest-voltmeter", "stop": 3.0})
    sim.Connect(meter, sim.Create("iaf_psc_alpha", 4))
    sim.Simulate(260)
    np.savez("nest.npz", **memory.events)
    library("pandas").DataFrame(memory.events).to_csv("nest-pandas.csv")


def brian2() -> None:
    b2 = library("brian2")
    b2.prefs.codegen.target = "numpy"
    group = b2.SpikeGeneratorGroup(4, NEURONS, STEPS * 0.1 * b2.ms)
    monitor = b2.SpikeMonitor(group)
    b2.Network(group, monitor).run(260 * b2.ms)
    np.savez_compressed("brian2.npz", i=monitor.i, t=monitor.t)
    np.savez("brian2-float32.npz", i=monitor.i, t=np.float32(monitor.t_[:]))
    np.savetxt("brian2.txt", np.column_stack([monitor.i, monitor.t_]), header="i t")


def pynn() -> None:
    sim = library("pyNN.mock")
    sim.setup(timestep=0.1)
    cells = [sim.Population(4, sim.IF_curr_exp()) for _ in range(2)]
    rows = [(0, 2, 1.5, 2.0), (1, 0, 0.25, 1.0), (3, 1, 1.5, 0.5)]
    projection = sim.Projection(*cells, sim.FromListConnector(rows), sim.StaticSynapse())
    projection.save(["weight", "delay"], "pynn.conn", format="list")


def tonic() -> None:
    lib = library("tonic")
    random = np.random.default_rng(1)
    x, y, p = (random.integers(size, size=60) for size in (4, 3, 2))
    t = np.sort(np.r_[0, random.integers(5000, size=58), 5000])
    events = lib.io.make_structured_array(x, y, t, p)
    np.save("tonic.npy", events)
    frames = lib.transforms.ToFrame((4, 3, 2), time_window=1000)(events)
    np.save("tonic-frames.npy", np.r_[frames, lib.transforms.ToFrame((4, 3, 2), n_event_bins=1)(events[-1:])])
    for label, name in ((0, 2), (1, 10), (1, 9)):
        Path(f"tonic-set/{label}").mkdir(parents=True, exist_ok=True)
        np.save(f"tonic-set/{label}/{name}.npy", lib.io.make_structured_array([label] * 2, 0, [0, 2500], 0))


def nir() -> None:
    lib = library("nir")
    grid = np.zeros((1, 2600, 4), bool)
    grid[0, STEPS, NEURONS] = True
    gridded = lib.TimeGriddedData(grid, 1e-4)
    three = lib.TimeGriddedData(np.eye(4, dtype=bool)[[[2, 2], [0, 0], [3, 3]]], 1e-4)
    for name, data in (
        ("gridded", gridded),
        ("events", gridded.to_event(8)),
        ("gridded-set", three),
        ("events-set", three.to_event(3, time_shift=5e-5)),
    ):
        lib.write_data(f"nir-{name}.h5", lib.NIRGraphData({"inputs": lib.NIRNodeData({"spikes": data})}))


def arrays() -> None:
    h5py = library("h5py")
    with h5py.File("heidelberg.h5", "w") as file:
        times = file.create_dataset("spikes/times", (4,), h5py.vlen_dtype(np.float16))
        units = file.create_dataset("spikes/units", (4,), h5py.vlen_dtype(np.uint16))
        for k, unit in enumerate([2, 0, 3]):
            times[k], units[k] = [0.00025, 0.00125, 0.00255][: k + 1], [unit] * (k + 1)
        file["labels"] = np.uint16([2, 0, 3, 1])
        file["extra/keys"] = np.array([b"a", b"b", b"c", b"d"])
    with h5py.File("weights.h5", "w") as file:
        file.create_dataset("w", data=np.float16([[1, 2, 3], [4, 5, 6]]), compression="gzip")
    with h5py.File("vast.h5", "w") as file:
        file.create_dataset("w", (1 << 20, 1 << 20), "f8", compression="gzip")
    samples = np.eye(4, dtype=np.uint8)[[[2, 2], [0, 0], [3, 3]]]
    np.savez("set.npz", samples=samples, labels=[2, 0, 3], names=["a", "b", "c"])
    np.save("time-first.npy", samples.swapaxes(0, 1))
    np.savez("weights.npz", weight=np.asfortranarray([[1, 2, 3], [4, 5, 6]], ">f4"), bias=[0, 0])
    np.save("pickled.npy", np.array([[1], [2, 3]], object))


if __name__ == "__main__":
    os.chdir(Path(__file__).parent)
    for tool in sys.argv[1:]:
        globals()[tool]()
