"""The tool's spikes.csv."""

import csv
import os
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._image import Floats, Ints


@dataclass(frozen=True, eq=False)
class Spikes:
    """One entry for each spike of a population."""

    step: Ints
    neuron: Ints

    def counts(self, steps: int, size: int) -> Ints:
        """A steps × size array of the spikes in the first `steps` steps."""
        self._check(size)
        counts = np.zeros((steps, size), dtype=np.int64)
        early = self.step < steps
        np.add.at(counts, (self.step[early], self.neuron[early]), 1)
        return counts

    def trains(self, size: int, dt_ms: float) -> list[Floats]:
        """Each neuron's spike times in ms, in order."""
        self._check(size)
        order = np.lexsort((self.step, self.neuron))
        times = self.step[order].astype(np.float64) * dt_ms
        return list(np.split(times, np.searchsorted(self.neuron[order], np.arange(1, size))))

    def to_neo(self, size: int, dt_ms: float, steps: int) -> list[Any]:
        """A `neo.SpikeTrain` for each neuron of a run of so many steps. Needs the package neo."""
        import neo

        trains = enumerate(self.trains(size, dt_ms))
        return [neo.SpikeTrain(times, units="ms", t_stop=steps * dt_ms, neuron=neuron) for neuron, times in trains]

    def _check(self, size: int) -> None:
        if self.neuron.size and self.neuron.max() >= size:
            raise ValueError(f"neuron {self.neuron.max()} fired, but the size is {size}")


def read_spikes(path: str | os.PathLike[str], population: str) -> Spikes:
    """Read one population's spikes. The file does not name silent populations, so an unknown name only warns."""
    with open(path, newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file, restval="")
        if not {"step", "population", "neuron"} <= set(rows.fieldnames or ()):
            raise ValueError(f"{path}: expected the columns step, population and neuron")
        pairs = []
        names = set()
        for row in rows:
            if not (row["step"].isdecimal() and row["neuron"].isdecimal()):
                raise ValueError(f"{path}, line {rows.line_num}: step and neuron must be whole numbers from 0")
            names.add(row["population"])
            if row["population"] == population:
                pairs.append((int(row["step"]), int(row["neuron"])))
    if names and not pairs:
        warnings.warn(f"{path}: {population!r} has no spikes; those that have: {sorted(names)}", stacklevel=2)
    table = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    return Spikes(table[:, 0], table[:, 1])
