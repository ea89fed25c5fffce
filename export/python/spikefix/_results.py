"""What the methods of an Experiment return."""

import csv
import html
import math
from functools import cached_property
from typing import Any
from urllib.parse import unquote

import numpy as np

from ._image import Floats
from ._process import Answer
from ._spikes import Spikes


def _number(value: float | None) -> float:
    return math.nan if value is None else value


class Run(Answer):
    """One run. Its arrays are read when they are first asked for."""

    @property
    def measures(self) -> dict[str, float]:
        """What the protocol measured. NaN stands for "did not occur"."""
        return {name: _number(value) for name, value in self.json["measures"].items()}

    @property
    def series(self) -> dict[str, Floats]:
        """Measures with one value for each trial or sample, such as a classifier's `answer`."""
        return {name: np.array(values, dtype=np.float64) for name, values in self.json["series"].items()}

    @property
    def costs(self) -> dict[str, Any] | None:
        """A classifier's footprint, sparsities and synaptic operations, as NeuroBench defines them."""
        return None if self.json["costs"] is None else dict(self.json["costs"])

    @property
    def loop_seconds(self) -> float:
        """The time of the steps alone."""
        return float(self.json["loop_seconds"])

    @cached_property
    def spikes(self) -> dict[str, Spikes]:
        """By population, silent ones included. Steps count from 0, through the whole protocol."""
        rows: dict[str, list[str]] = {name: [] for name in self.json["populations"]}
        with (self._scratch.path / "spikes.csv").open(newline="", encoding="utf-8") as file:
            next(file)
            for step, name, neuron in csv.reader(file):
                # A name that looks like a formula is written with an apostrophe before it.
                rows[name if name in rows else name[1:]] += step, neuron
        return {name: Spikes(*np.array(pairs, dtype=np.int64).reshape(-1, 2).T) for name, pairs in rows.items()}

    @cached_property
    def weights(self) -> dict[str, Floats]:
        """The final weights, by projection: senders × targets; height × width × offsets on a lattice; or a kernel."""
        return self._arrays("weights-")

    @cached_property
    def states(self) -> dict[str, Floats]:
        """What the config's `record` names, as steps × indices, by keys such as "cells.v"."""
        return self._arrays("state-")

    @cached_property
    def final(self) -> dict[str, Floats]:
        """The variables of equations after the last step, by keys such as "cells.v"."""
        return self._arrays("final-")

    @cached_property
    def scores(self) -> Floats | None:
        """A classifier's, as samples × outputs; None for another protocol."""
        file = self._scratch.path / "scores.npy"
        return np.load(file) if file.exists() else None

    def _arrays(self, prefix: str) -> dict[str, Floats]:
        files = sorted(self._scratch.path.glob(f"{prefix}*.npy"))
        return {unquote(file.stem.removeprefix(prefix)): np.load(file) for file in files}

    def to_neo(self) -> Any:
        """A `neo.Segment` with one spike train for each neuron, annotated with its `population` and `neuron`."""
        import neo

        segment = neo.Segment(name=self.json["source"])
        for name, size in self.json["populations"].items():
            trains = self.spikes[name].to_neo(size, self.json["dt_ms"], self.json["steps"])
            for train in trains:
                train.annotate(population=name)
            segment.spiketrains.extend(trains)
        return segment


class Comparison(Answer):
    """Float against one or more profiles. The attributes are those of the first; a notebook shows the whole report."""

    @property
    def result(self) -> dict[str, Any]:
        """All that `json` holds of the first profile."""
        return dict(self.json["results"][0])

    @property
    def verdict(self) -> str:
        """One of kept, lost, false-success and undecided."""
        return str(self.result["verdict"])

    @property
    def verdicts(self) -> dict[str, str]:
        """By profile."""
        return {result["profile"]: result["verdict"] for result in self.json["results"]}

    @property
    def findings(self) -> list[dict[str, Any]]:
        """What the arithmetic did, each with its `kind`, `text`, and whether it is an `alarm`."""
        return list(self.result.get("findings", []))

    @property
    def blame(self) -> list[dict[str, Any]]:
        """Each `suspect` that was run on its own, and whether it is `guilty`."""
        return list(self.result.get("blame", []))

    @property
    def advice(self) -> list[dict[str, Any]]:
        """Changes that restored the outcome when they were run. Each one's `set` can be given as that option."""
        return list(self.result.get("advice", []))

    @property
    def report(self) -> str:
        """The report, as one page of HTML that needs no network."""
        return (self._scratch.path / "report.html").read_text(encoding="utf-8")

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles and scripts apart from the notebook's.
        page = html.escape(self.report)
        return f'<iframe srcdoc="{page}" sandbox="allow-scripts" style="width: 100%; height: 48em; border: 0"></iframe>'


class Fit(Answer):
    """Whether a network fits a chip. It is true if it does."""

    @property
    def fits(self) -> bool:
        return bool(self.json["fits"])

    def __bool__(self) -> bool:
        return self.fits

    @property
    def refusals(self) -> list[dict[str, Any]]:
        """Each `feature` that the chip lacks, with its `owner` and the `adaptation` that would mend it."""
        return list(self.json["refusals"])

    @property
    def limits(self) -> list[dict[str, Any]]:
        """Each resource by `name`, with what is `used` and `available`."""
        return list(self.json["limits"])

    @property
    def adaptations(self) -> list[str]:
        return list(self.json["adaptations"])

    @property
    def chips(self) -> dict[str, dict[str, Any]]:
        """If no profile was named, this takes the place of the three lists: a row for each chip."""
        return {row["profile"]: row for row in self.json.get("chips", [])}


class Tuning(Answer):
    """What tuning did. The outcomes are from samples or seeds that it did not see."""

    @property
    def in_float(self) -> float:
        return _number(self.json["float"])

    @property
    def before(self) -> float:
        return _number(self.json["before"])

    @property
    def after(self) -> float:
        return _number(self.json["after"])

    @property
    def changes(self) -> list[str]:
        return list(self.json["changes"])


class Search(Answer):
    """The fewest bits that keep the outcome."""

    @property
    def found(self) -> bool:
        return bool(self.json["found"])

    @property
    def bits(self) -> dict[str, int]:
        """By quantity; empty if none were found."""
        return dict(self.json.get("bits", {}))

    @property
    def profile(self) -> str | None:
        """The text of a profile with those widths, to save as a file."""
        return self.json.get("profile")


class Sweep(Answer):
    """Every combination of some settings. The last key varies fastest."""

    @property
    def keys(self) -> list[str]:
        return list(self.json["keys"])

    @property
    def points(self) -> list[list[str]]:
        """Each point's value for each key."""
        return [point["values"] for point in self.json["points"]]

    @property
    def outcomes(self) -> Floats:
        """Points × seeds."""
        return np.array([point["outcomes"] for point in self.json["points"]], dtype=np.float64)
