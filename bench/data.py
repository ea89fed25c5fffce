"""Classify large data sets of each layout with a 512 MB heap: python bench/data.py [LAYOUT ...]

Needs NumPy and h5py, and 3 GB in the temporary folder. Each output neuron counts the spikes of one input in ten, so the
scores are checked against sums that NumPy took from the data.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray
from shell import ROOT, output, timed

SAMPLES, STEPS, SHAPE, CLASSES = 10_000, 100, (2, 24, 24), 10
WIDTH = int(np.prod(SHAPE))
EVENTS = 8_000  # About as many as a Heidelberg digit has.
Counts = NDArray[np.int64]
NETWORK = f"""
populations:
  inputs: {{shape: {list(SHAPE)}, neuron: {{model: source}}}}
  counters: {{size: {CLASSES}, neuron: {{model: if, threshold: 1000000}}}}
projections:
  count: {{from: inputs, to: counters, weight: {{file: weights.npy}}, delay_ms: 0}}
protocol: {{kind: classify, readout: last-potential}}
"""


def events(sample: int) -> tuple[Counts, Counts]:
    """Return the steps and the neurons of a sample's spikes."""
    random = np.random.default_rng(sample)
    return np.sort(random.integers(STEPS, size=EVENTS)), random.integers(WIDTH, size=EVENTS)


def raster() -> NDArray[np.uint8]:
    counts = np.zeros((SAMPLES, STEPS, WIDTH), np.uint8)
    for sample in range(SAMPLES):
        step, neuron = events(sample)
        counts[sample] = np.bincount(step * WIDTH + neuron, minlength=STEPS * WIDTH).reshape(STEPS, WIDTH)
    return counts


def npy(path: Path) -> None:
    with path.open("wb") as file:
        np.save(file, raster())


def npz(path: Path) -> None:
    with path.open("wb") as file:
        np.savez(file, samples=raster())


def hdf5(path: Path, compression: str | None = None) -> None:
    with h5py.File(path, "w") as file:
        file.create_dataset("samples", data=raster(), compression=compression)


def heidelberg(path: Path) -> None:
    with h5py.File(path, "w") as file:
        times = file.create_dataset("spikes/times", (SAMPLES,), h5py.vlen_dtype(np.float32))
        units = file.create_dataset("spikes/units", (SAMPLES,), h5py.vlen_dtype(np.uint16))
        for sample in range(SAMPLES):
            step, units[sample] = events(sample)
            times[sample] = (step + 0.5) / 1000


def tonic(path: Path) -> None:
    path.mkdir()
    for sample in range(SAMPLES):
        step, neuron = events(sample)
        rows = np.zeros(EVENTS, [("x", "i2"), ("y", "i2"), ("t", "i8"), ("p", "?")])
        rows["p"], rows["y"], rows["x"] = np.unravel_index(neuron, SHAPE)
        rows["t"] = 1000 * step + 500
        np.save(path / f"{sample}.npy", rows)


LAYOUTS: dict[str, Callable[[Path], None]] = {
    "npy": npy,
    "npz": npz,
    "hdf5": hdf5,
    "hdf5-gzip": partial(hdf5, compression="gzip"),
    "heidelberg": heidelberg,
    "tonic": tonic,
}


def measure(layout: str, folder: Path) -> None:
    data = folder / "data"
    # In a process of its own, or the peak memory below would start from this one's.
    output(sys.executable, __file__, "--write", layout, data)
    (folder / "net.yaml").write_text(NETWORK)
    np.save(folder / "weights.npy", np.eye(CLASSES)[np.arange(WIDTH) % CLASSES])
    command = [ROOT / "spikefix", "run", folder / "net.yaml", "--samples", data, "--out", folder / "out"]
    wanted = [np.bincount(events(sample)[1] % CLASSES) for sample in range(SAMPLES)]
    np.save(folder / "labels.npy", np.argmax(wanted, axis=1))
    command += ["--labels", folder / "labels.npy"]
    run = timed(*command, env=os.environ | {"JAVA_OPTS": "-Xmx512m"})
    if not np.array_equal(np.load(folder / "out/scores.npy"), wanted):
        sys.exit(f"{layout} gave other scores")
    size = sum(file.stat().st_size for file in (data.iterdir() if data.is_dir() else [data])) >> 20
    print(f"{layout:12}{size:6} MB{run.seconds:7.1f} s{run.cpu:7.1f} s of CPU{run.megabytes:6} MB at most", flush=True)


def main() -> None:
    if sys.argv[1:2] == ["--write"]:
        LAYOUTS[sys.argv[2]](Path(sys.argv[3]))
        return
    if not set(sys.argv[1:]) <= set(LAYOUTS):
        sys.exit(f"{__doc__}\nThe layouts are {', '.join(LAYOUTS)}.")
    output(ROOT / "spikefix", "--version")
    for layout in sys.argv[1:] or LAYOUTS:
        with tempfile.TemporaryDirectory() as folder:
            measure(layout, Path(folder))


if __name__ == "__main__":
    main()
