"""What ratios.py gives each peer script, and what it gets back.

    python PEER.py IMAGE SPIKES STEPS REPEATS OUT

IMAGE holds the network, and SPIKES is a spikes.csv of ours, from which the sources are played. The peer leaves
report.json and its own spikes.csv in OUT. A peer with noise also leaves the spikes of a run without it in OUT/twin.
"""

import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from spikefix import Image, Spikes, load, read_spikes


@dataclass(frozen=True)
class Task:
    image: Image
    sources: dict[str, Spikes]
    steps: int
    repeats: int
    out: Path

    def source_counts(self) -> dict[str, NDArray[np.int64]]:
        return {name: each.counts(self.steps, self.image.populations[name].size) for name, each in self.sources.items()}

    def write_spikes(self, fired: Mapping[str, Spikes], subfolder: str = "") -> None:
        """Write these spikes and those of the sources, byte for byte as spikefix would."""
        rows = sorted(
            (step, name, neuron)
            for name, spikes in {**self.sources, **fired}.items()
            for step, neuron in zip(spikes.step.tolist(), spikes.neuron.tolist(), strict=True)
        )
        (folder := self.out / subfolder).mkdir(exist_ok=True)
        lines = [f"{step},{name},{neuron}\n" for step, name, neuron in rows]
        (folder / "spikes.csv").write_text("step,population,neuron\n" + "".join(lines))

    def report(self, peer: str, seconds: list[float], fired: Mapping[str, Spikes]) -> None:
        self.write_spikes(fired)
        (self.out / "report.json").write_text(json.dumps({"peer": peer, "seconds": seconds}))


def given() -> Task:
    if len(sys.argv) != 6:
        sys.exit(__doc__)
    stored, played, steps, repeats, out = sys.argv[1:]
    image = load(stored)
    sources = {name: read_spikes(played, name) for name, each in image.populations.items() if each.dynamics == "source"}
    return Task(image, sources, int(steps), int(repeats), Path(out))


def from_counts(counts: NDArray[np.int64]) -> Spikes:
    """Turn a steps × neurons array into one entry for each spike."""
    step, neuron = np.nonzero(counts)
    return Spikes(np.repeat(step, counts[step, neuron]), np.repeat(neuron, counts[step, neuron]))
