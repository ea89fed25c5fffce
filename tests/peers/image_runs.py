"""Exports a config and runs it, for tests that replay the image in another simulator."""

import json

import numpy as np
from spikefix import load, read_spikes


class Run:
    def __init__(self, tool, folder, profile, config, *options):
        cells = [name for name, each in config["populations"].items() if each["neuron"]["model"] != "source"]
        path = folder / "net.yaml"
        path.write_text(json.dumps({"record": {name: {"v": "all"} for name in cells}, "runaway_hz": 1e9, **config}))
        tool("export", path, "--profile", profile, *options, "-o", folder / "net.pb")
        tool("run", path, "--profile", profile, *options, "--out", folder)
        self.folder, self.cells, self.steps = folder, cells, config["protocol"]["steps"]
        self.image = load(folder / "net.pb")

    def spikes(self, name):
        return read_spikes(self.folder / "spikes.csv", name).counts(self.steps, self.image.populations[name].size)

    def inputs(self):
        return {name: self.spikes(name) for name in self.image.populations if name not in self.cells}

    def v(self, name):
        form = self.image.populations[name].variables["v"]
        return np.rint((np.load(self.folder / f"state-{name}.v.npy") - form.offset) / form.scale).astype(int)


def spike_file(path, counts):
    """An input that plays steps × neurons spike counts."""
    rows = [f"{step},{neuron}\n" * count for (step, neuron), count in np.ndenumerate(counts)]
    path.write_text("step,neuron\n" + "".join(rows))
    return {"kind": "spikes", "file": path.name}
