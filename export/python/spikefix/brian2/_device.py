"""Brian2's runtime sets a network up and keeps its state. Only its runs come here, each as a config of its own."""

import gc
import os
import sys
import time
from pathlib import Path
from typing import Any

import brian2
import numpy as np
from brian2.core.namespace import get_local_namespace
from brian2.core.network import TextReport
from brian2.devices.device import RuntimeDevice, runtime_device

from .._errors import SpikefixError
from .._experiment import Experiment
from .._results import Run
from ._model import Model
from ._monitors import monitors
from ._translation import Translation

USUAL_PROFILE = "generic-16"


class SpikefixDevice(RuntimeDevice):  # type: ignore[misc]
    """`profile` is the arithmetic, or None for float. With `report`, each run is also compared with float."""

    def __init__(self) -> None:
        super().__init__()
        # One store with the runtime, so that a script may change the device at any point.
        self.__dict__.update(
            {key: value for key, value in vars(runtime_device).items() if key == "arrays" or "buffer" in key}
        )
        self._reports = 0
        self._told: set[str] = set()

    def activate(self, build_on_run: bool = True, **options: Any) -> None:
        for name in sorted(set(options) - {"profile", "report", "directory"}):
            raise SpikefixError(f"the device has no option {name!r}; use 'profile' or 'report'")
        # One clock too, or a later `defaultclock.dt` would miss the groups that were made before.
        self.defaultclock = runtime_device.defaultclock
        super().activate(build_on_run, **options)
        self._reports = 0

    def network_run(
        self,
        network: Any,
        duration: Any,
        report: Any = None,
        report_period: Any = None,
        namespace: dict[str, Any] | None = None,
        profile: bool | None = None,
        level: int = 0,
    ) -> None:
        # As Brian2 does. Objects that are gone free their names, and names decide the order within a step.
        gc.collect()
        began, start = time.monotonic(), network.t
        namespace = get_local_namespace(level + 2) if namespace is None else namespace
        if not network.sorted_objects:
            return
        translation = Translation(network, duration, namespace)
        watching = monitors(translation)
        if isinstance(report, str):
            report = TextReport(sys.stderr if report == "stderr" else sys.stdout)
        if report:
            report(0 * brian2.second, 0.0, start, duration)
        if translation.steps:
            run = self._run(translation)
            for monitor in watching:
                monitor.fill(run)
            for model in filter(translation.is_run, translation.models.values()):
                _keep(model, run, translation)
        translation.models.clear()
        for clock in network._clocks:
            clock.variables["timestep"].set_value(clock._i_end)
            clock.variables["t"].set_value(clock._i_end * clock.dt_)
        network.t_ = float(start + duration)
        self._last_run_time, self._last_run_completed_fraction = time.monotonic() - began, 1.0
        network._profiling_info = [("spikefix", self._last_run_time * brian2.second)] if profile else None
        if report:
            report(self._last_run_time * brian2.second, 1.0, start, duration)
        network.after_run()

    def _run(self, translation: Translation) -> Run:
        experiment = translation.experiment()
        # Only a network that draws takes a number from Brian2's generator, as in Brian2.
        random = any(model.random for model in translation.models.values())
        seed = int(np.random.randint(2**31 - 1)) if random else 1
        run = experiment.run(self.build_options.get("profile"), seed, quiet=True)
        if run.json["runaway"]:
            raise SpikefixError(f"stopped by {run.json['runaway']}")
        for message in [one for one in run.messages if one not in self._told]:
            self._told.add(message)
            print(f"spikefix: {message}", file=sys.stderr)
        if self.build_options.get("report"):
            self._report(experiment, Path(self.build_options["report"]))
        return run

    def _report(self, experiment: Experiment, file: Path) -> None:
        self._reports += 1
        file = file.with_stem(f"{file.stem}-{self._reports}") if self._reports > 1 else file
        comparison = experiment.compare(self.build_options.get("profile") or USUAL_PROFILE, set={"record": None})
        draft = file.with_name(f".{file.name}.{os.getpid()}")
        file.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(comparison.report, encoding="utf-8")
        draft.replace(file)
        print(f"{comparison.text}\nThe report is {file}")


def _keep(model: Model, run: Run, translation: Translation) -> None:
    """Gives Brian2 the state in which the run ended."""
    group, final, dt = model.group, run.final, translation.dt

    def put(variable: Any, ours: str, unit: float = 1, changed: Any = slice(None)) -> None:
        values = final[f"{group.name}.{ours}"] * unit
        values = np.rint(values) if variable.is_integer else values
        variable.get_value()[slice(None) if variable.scalar else model.order[changed]] = values[
            0 if variable.scalar else changed
        ]

    for variable, ours in model.variables.items():
        if variable in model.changing:
            put(variable, "weight" if ours == model.weight else ours)
    initial = model.keys.get("initial", {})
    for ours, theirs in {"last_spike_step": "lastspike", "last_update_step": "lastupdate"}.items():
        if ours in initial:
            put(group.variables[theirs], ours, dt, final[f"{group.name}.{ours}"] != initial[ours])
    if "not_refractory" in initial:
        put(group.variables["not_refractory"], "not_refractory")
    if model.ends:
        _keep_queue(model, run, translation)
    elif "_spikespace" in group.variables:
        spikes, space = run.spikes[group.name], group.variables["_spikespace"].get_value()
        last = spikes.neuron[spikes.step == translation.steps - 1]
        space[: len(last)], space[-1] = last, len(last)


def _keep_queue(model: Model, run: Run, translation: Translation) -> None:
    """The spikes that are still on their way go into Brian2's queue, where `store` and the next run find them."""
    delays, (source, senders) = model.delays, model.ends["_pre"]
    found, steps = translation.in_flight(model)
    longest = max(int(delays.max()), int(steps.max(initial=0)) + 1 - translation.steps)
    queue: list[list[int]] = [[] for _ in range(longest + 1)]
    waiting = list(zip(found, steps, strict=True))
    if delays.any():
        by_sender = np.argsort(senders, kind="stable")
        starts = np.searchsorted(senders[by_sender], np.arange(len(source.group) + 1))
        spikes = run.spikes[source.group.name]
        late = spikes.step + longest >= translation.steps
        for step, neuron in zip(spikes.step[late], spikes.neuron[late], strict=True):
            own = by_sender[starts[neuron] : starts[neuron + 1]]
            own = own[step + delays[own] >= translation.steps]
            waiting += zip(own, step + delays[own], strict=True)
    for synapse, step in waiting:
        if step >= translation.steps:
            queue[step - translation.steps].append(int(synapse))
    for path in model.paths:
        path.queue._restore_from_full_state((0, queue))
