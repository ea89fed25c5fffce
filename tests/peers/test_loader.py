"""The Python package reads what the tool writes, and so does protoc."""

import json
import os
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

import neo
import numpy as np
import pytest
from spikefix import ImageError, load, read_spikes

EXPORT = Path(__file__).resolve().parents[2] / "export"
DENSE = np.random.default_rng(1).uniform(0.1, 0.6, (5, 12))
TABLE = [[0, 0.125, 0], [0.25, 0, -0.125], [0, 0, 0.0625]]
LIST = [(0, 7, 1, 0.5), (0, 11, 1, -0.25), (0, 2, 3, 0.125), (4, 0, 2, 0.75)]
STDP = {"rule": "pair", "a_plus": 0.004, "a_minus": 0.004, "bounds": [-1, 1]}
CONFIG = {
    "dt_ms": 0.5,
    "populations": {
        "in": {"size": 5, "neuron": {"model": "source"}},
        "sheet": {"shape": [3, 4], "neuron": {"model": "lif", "tau_ms": 10}, "receptors": {"syn": {"tau_ms": 3}}},
    },
    "projections": {
        "dense": {"from": "in", "to": "sheet", "weight": DENSE.tolist(), "plasticity": STDP},
        "sparse": {"from": "in", "to": "sheet", "receptor": "syn", "connect": {"kind": "list", "file": "list.csv"}},
        "near": {"from": "sheet", "to": "sheet", "connect": {"kind": "stencil", "weights": TABLE}, "plasticity": STDP},
    },
    "inputs": {"drive": {"kind": "poisson", "to": "in", "rate_hz": 60}},
    "protocol": {"duration_ms": 300},
}


@pytest.fixture(scope="module")
def folder(spikefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("images")
    (folder / "net.yaml").write_text(json.dumps(CONFIG))
    np.savetxt(folder / "list.csv", LIST, "%g", ",", header="source,target,delay_ms,weight", comments="")
    source = folder / "net.yaml", "--profile", "generic-16"
    spikefix("export", *source, "-o", folder / "fresh.pb")
    spikefix("export", *source, "--trained", "-o", folder / "trained.pb")
    spikefix("run", *source, "--out", folder)
    return folder


def test_populations(folder):
    image = load(folder / "fresh.pb")
    assert (image.target, image.profile, image.dt_ms) == ("generic", "generic-16", 0.5)
    source, sheet = image.populations.values()
    assert (source.dynamics, sheet.dynamics, sheet.shape, sheet.receptors) == ("source", "leaky", (3, 4), ("syn",))
    assert sheet.options["reset"] == "value"
    assert sheet.constants["decay"].real() == pytest.approx(np.exp(-0.05), abs=1e-4)
    assert sheet.variables["v"].real(sheet.codes("threshold")).tolist() == [1] * 12


def test_dense(folder):
    dense = load(folder / "fresh.pb").projections["dense"]
    matrix = np.zeros_like(DENSE)
    matrix[dense.synapses.sender, dense.synapses.target] = dense.real_weights()
    assert np.abs(matrix - DENSE).max() <= dense.constants["weight"].format.real(1) / 2
    assert (dense.receptor, dense.learning) == (None, "traces")


def test_list(folder):
    sparse = load(folder / "fresh.pb").projections["sparse"]
    sender, target, delay, _ = sparse.synapses
    assert list(zip(sender, target, delay * 0.5, sparse.real_weights(), strict=True)) == LIST
    assert sparse.receptor == "syn"


def test_stencil(folder):
    near = load(folder / "fresh.pb").projections["near"]
    expected = {
        (y * 4 + x, (y + row - 1) % 3 * 4 + (x + column - 1) % 4, 1, weight)
        for y, x in np.ndindex(3, 4)
        for (row, column), weight in np.ndenumerate(TABLE)
        if weight
    }
    assert sorted(zip(*near.synapses[:3], near.real_weights(), strict=True)) == sorted(expected)


@pytest.mark.parametrize("name", ["near", "dense"])
def test_trained(folder, name):
    fresh, trained = (load(folder / file).projections[name].real_weights() for file in ("fresh.pb", "trained.pb"))
    assert np.any(trained > fresh) and np.any(trained < fresh)
    np.testing.assert_array_equal(trained, np.load(folder / f"weights-{name}.npy").ravel())


def attempt(folder, data):
    (folder / "bad.pb").unlink(missing_ok=True)  # Overwriting makes some file systems flush.
    (folder / "bad.pb").write_bytes(data)
    return load(folder / "bad.pb")


def sealed(data):
    return data[:-4] + zlib.crc32(data[:-4]).to_bytes(4, "little")


def flipped(data, at, bit):
    return data[:at] + bytes([data[at] ^ 1 << bit]) + data[at + 1 :]


def test_cut_off_or_damaged(folder):
    data = (folder / "trained.pb").read_bytes()
    for at in range(len(data)):
        for bad in data[:at], flipped(data, at, at % 8):
            with pytest.raises(ImageError, match="bad.pb"):
                attempt(folder, bad)


def test_foreign_or_too_new(folder):
    data = (folder / "fresh.pb").read_bytes()
    with pytest.raises(ImageError, match="not a spikefix image"):
        attempt(folder, (folder / "weights-near.npy").read_bytes())
    with pytest.raises(ImageError, match="newer"):
        attempt(folder, sealed(data[:11] + b"\x03" + data[12:]))


def test_damage_behind_a_good_checksum_is_refused_or_harmless(folder):
    data, refused = (folder / "trained.pb").read_bytes(), 0
    for at in range(12, len(data) - 4, 3):
        try:
            image = attempt(folder, sealed(flipped(data, at, at % 8)))
        except ImageError:
            refused += 1
            continue
        for each in image.projections.values():
            assert len({part.size for part in each.synapses}) == 1
            assert np.all((each.synapses.target >= 0) & (each.synapses.target < each.target.size))
    assert refused > 20


def test_spikes_load_into_neo(folder):
    spikes = read_spikes(folder / "spikes.csv", "sheet")
    trains = [neo.SpikeTrain(times, units="ms", t_stop=300) for times in spikes.trains(12, dt_ms=0.5)]
    rows = [line.split(",") for line in (folder / "spikes.csv").read_text().splitlines()]
    expected = [[int(row[0]) / 2 for row in rows if row[1:3] == ["sheet", str(n)]] for n in range(12)]
    assert all(expected) and [train.magnitude.tolist() for train in trains] == expected
    assert spikes.counts(600, 12).sum(axis=0).tolist() == [len(each) for each in expected]
    assert [each.size for each in read_spikes(folder / "spikes.csv", "silent").trains(2, 1)] == [0, 0]
    with pytest.raises(ValueError, match="columns"):
        read_spikes(folder / "list.csv", "sheet")


def test_pip_installs_it(folder, tmp_path):
    copy = shutil.copytree(EXPORT / "python", tmp_path / "source")
    site = tmp_path / "site"
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, copy], check=True)
    script = (
        "import sys, spikefix, spikefix.lava, spikefix.pynn, spikefix.xylo\n"
        "assert not {'lava', 'pyNN', 'xylosim', 'google.protobuf'} & set(sys.modules)\n"
        "print(spikefix.__file__, spikefix.load(sys.argv[1]).profile)"
    )
    env = {**os.environ, "PYTHONPATH": str(site)}
    said = subprocess.check_output([sys.executable, "-c", script, folder / "fresh.pb"], env=env, cwd=site, text=True)
    assert said == f"{site / 'spikefix' / '__init__.py'} generic-16\n"
    assert (site / "spikefix" / "py.typed").exists()


def test_protoc_reads_it(folder):
    command = ["protoc", "--decode", "spikefix.ImageFile", "-I", EXPORT, "spikefix.proto"]
    text = subprocess.check_output(command, input=(folder / "trained.pb").read_bytes()).decode()
    assert text.startswith('magic: "spikefix"\nformat: 1\n')
    assert all(part in text for part in ('name: "sheet"', "stencil {", "listed {", "changes:", "checksum:"))
