"""What Brian2's monitors ask of a run, and how its results reach them."""

from collections.abc import Callable
from typing import Any

import brian2
import numpy as np
from brian2.core.variables import ArrayVariable
from numpy.typing import NDArray

from .._results import Run
from ._model import Indices, Model, entries, in_ms, refusal, whole
from ._translation import MONITORS, Translation

Rows = Callable[[Run], NDArray[Any]]


def _append(variable: Any, values: NDArray[Any]) -> None:
    """To an array that has been lengthened for them."""
    if len(values):
        variable.get_value()[-len(values) :] = np.rint(values) if variable.is_integer else values


class Monitor:
    """Adds what it needs to the translation, before that becomes a config."""

    def __init__(self, monitor: Any, translation: Translation) -> None:
        self.monitor, self.translation = monitor, translation
        source = monitor.source
        self.start = int(source.start) if isinstance(source, brian2.Subgroup) else 0
        self.every = translation.every(monitor)
        first = translation.first
        self.steps = np.arange(first + -first % self.every, first + translation.steps, self.every)
        self.copies: list[str] = []
        if isinstance(monitor, brian2.StateMonitor):
            members, names = np.asarray(monitor.record, np.intp), monitor.record_variables
        else:
            members, names = np.arange(len(source)), set(getattr(monitor, "record_variables", ())) - {"i", "t"}
            translation.check_order(monitor, whole(source))
            if self.every > 1:
                raise refusal(monitor, "it has a dt of its own")
        model = translation.model(source)
        self.rows = {name: self._ask(model, name, self.start + members) for name in sorted(names)}
        if self.copies:
            translation.regular(monitor, model, "\n".join(self.copies), model.group)

    def _ask(self, model: Model, name: str, members: Indices) -> Rows:
        """spikefix records after a step. What a monitor sees elsewhere in it is the last step's, or needs a copy."""
        translation, scope, count = self.translation, self.monitor.source, len(self.steps)
        variable = scope.variables[name]
        if not len(members) or not count:
            return lambda run: np.zeros((count, len(members)))
        plain = isinstance(variable, ArrayVariable) and name not in ("t", "lastspike", "not_refractory", "lastupdate")
        start = np.array(variable.get_value()[entries(scope, name)[members]]) if plain else np.zeros(0)
        if plain and variable not in model.changing:
            return lambda run: np.broadcast_to(start, (count, len(members)))
        place = translation.parts.index(self.monitor)
        writers = [k for k, part in enumerate(translation.parts) if variable in translation.writes[part.name]]
        record = translation.record.setdefault(model.group.name, {})
        ours, lag = model.name(name, scope), 0
        own = plain and model.variables.get(variable) == ours
        key = "weight" if own and ours == model.weight else ours
        if own and key not in record and (min(writers) > place or max(writers) < place):
            lag = int(min(writers) > place)
        else:
            key = model.claim(f"recorded_{name}", (self.monitor.name, name))
            model.lines[key] = f"{key} : 1"
            self.copies.append(f"{key} = {ours}")
        offset = int(self.steps[0]) - translation.first - lag
        record[key] = {
            "indices": np.argsort(model.order)[members],
            "every_ms": self.every * in_ms(translation.dt),
            "from_ms": (offset % self.every if offset < 0 else offset) * in_ms(translation.dt),
        }

        def rows(run: Run) -> NDArray[Any]:
            recorded = run.states[f"{model.group.name}.{key}"]
            return (np.vstack([start, recorded]) if offset < 0 else recorded)[:count]

        return rows

    def fill(self, run: Run) -> None:
        monitor, variables = self.monitor, self.monitor.variables
        times = self.steps // self.every * float(monitor.clock.dt_)
        columns = {name: rows(run) for name, rows in self.rows.items()} | {"t": times}
        added = len(times)
        if not isinstance(monitor, brian2.StateMonitor):
            spikes = run.spikes[whole(monitor.source).name]
            own = (spikes.neuron >= self.start) & (spikes.neuron < self.start + len(monitor.source))
            step, neuron = spikes.step[own], spikes.neuron[own] - self.start
            if isinstance(monitor, brian2.PopulationRateMonitor):
                columns["rate"] = np.bincount(step, minlength=added) / self.translation.dt / len(monitor.source)
            else:
                variables["count"].get_value()[:] += np.bincount(neuron, minlength=len(monitor.source))
                known = {"i": neuron, "t": times[step]}
                columns = {
                    name: known[name] if name in known else columns[name][step, neuron]
                    for name in monitor.record_variables
                }
                added = len(step)
        size = int(variables["N"].get_value().item()) + added
        monitor.resize(size)
        variables["N"].set_value(size)
        for name, values in columns.items():
            _append(variables[name], values)


def monitors(translation: Translation) -> list[Monitor]:
    return [Monitor(part, translation) for part in translation.parts if isinstance(part, MONITORS)]
