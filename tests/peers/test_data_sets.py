"""Arrays that are read a piece at a time, as h5py and NumPy store them."""

import h5py
import numpy as np
import pytest

NETWORK = """
populations:
  inputs: {size: 700, neuron: {model: source}}
  counters: {size: 7, neuron: {model: if, threshold: 1000000}}
projections:
  count: {from: inputs, to: counters, weight: {file: weights.npy}, delay_ms: 0}
protocol: {kind: classify, readout: last-potential}
"""
RANDOM = np.random.default_rng(1)
WEIGHTS = RANDOM.integers(9, size=(700, 7))
# More than a million numbers, so that a compressed array is unpacked in parts.
COUNTS = RANDOM.poisson(0.02, (61, 45, 700))
COUNTS[20:30] = 0


def scores(spikefix, folder):
    (folder / "net.yaml").write_text(NETWORK)
    np.save(folder / "weights.npy", WEIGHTS)
    np.save(folder / "labels.npy", np.zeros(len(COUNTS)))
    spikefix(
        "run", folder / "net.yaml", "--samples", folder / "data", "--labels", folder / "labels.npy", "--out", folder
    )
    return np.load(folder / "scores.npy")


@pytest.mark.parametrize(
    ("dtype", "options"), [(">f4", {}), (">i2", {"chunks": (5, 7, 300), "compression": "gzip", "shuffle": True})]
)
def test_an_hdf5_array(spikefix, tmp_path, dtype, options):
    with h5py.File(tmp_path / "data", "w") as file:
        array = file.create_dataset("samples", COUNTS.shape, dtype, **options)
        # Chunks that were never written stand for zeros.
        array[:20], array[30:] = COUNTS[:20], COUNTS[30:]
    assert np.array_equal(scores(spikefix, tmp_path), COUNTS.sum(1) @ WEIGHTS)


def test_lists_of_varying_length(spikefix, tmp_path):
    with h5py.File(tmp_path / "data", "w") as file:
        times = file.create_dataset("spikes/times", (len(COUNTS),), h5py.vlen_dtype(np.float32))
        units = file.create_dataset("spikes/units", (len(COUNTS),), h5py.vlen_dtype(np.uint16), chunks=(9,))
        for sample, counts in enumerate(COUNTS):
            step, neuron = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), 700)
            times[sample], units[sample] = (step + 0.5) / 1000, neuron
    assert np.array_equal(scores(spikefix, tmp_path), COUNTS.sum(1) @ WEIGHTS)


def test_a_compressed_numpy_archive(spikefix, tmp_path):
    with open(tmp_path / "data", "wb") as file:
        np.savez_compressed(file, samples=COUNTS.astype(np.float16))
    assert np.array_equal(scores(spikefix, tmp_path), COUNTS.sum(1) @ WEIGHTS)
