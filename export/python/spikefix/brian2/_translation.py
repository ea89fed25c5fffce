"""One run of a Brian2 network as a config. Brian2 has made the arrays, checked the units and done the algebra."""

import ast
from typing import Any

import brian2
import numpy as np
from brian2.core.variables import ArrayVariable
from brian2.groups.group import CodeRunner
from brian2.groups.neurongroup import Resetter, StateUpdater, Thresholder
from brian2.monitors.spikemonitor import EventMonitor
from brian2.synapses import synapses
from brian2.utils.stringtools import get_identifiers

from .._arguments import Arguments
from .._errors import SpikefixError
from .._experiment import Experiment
from ._model import Indices, Model, in_ms, refusal, statements, whole

MONITORS = (brian2.StateMonitor, EventMonitor, brian2.PopulationRateMonitor)
NEURONS = (brian2.NeuronGroup, brian2.PoissonGroup, brian2.SpikeGeneratorGroup)
UPDATERS = (StateUpdater, synapses.StateUpdater)
METHODS = {"euler": "euler", "rk2": "rk2", "rk4": "rk4", "exponential_euler": "exponential-euler"}
LONG_AGO = -(2**30)


def _is_regular(part: Any) -> bool:
    return isinstance(part, CodeRunner) and part.template == "stateupdate" and not isinstance(part, UPDATERS)


def _check(part: Any) -> None:
    if isinstance(part, brian2.SpatialNeuron):
        raise refusal(part, "compartments; only point neurons are run")
    if isinstance(part, brian2.NetworkOperation):
        raise refusal(part, "a Python function within the run; use run_regularly, or change things between runs")
    if getattr(part, "event", "spike") != "spike":
        raise refusal(part, f"the custom event '{part.event}'")
    if isinstance(part, UPDATERS) and "gsl" in str(part.method_choice).lower():
        raise refusal(part, f"the method '{part.method_choice}'; use rk4")
    known = (*MONITORS, *NEURONS, *UPDATERS, Thresholder, Resetter, brian2.Synapses, brian2.Subgroup)
    runs = type(part).run is not brian2.BrianObject.run or (isinstance(part, CodeRunner) and not _is_regular(part))
    if runs and not isinstance(part, (*known, synapses.SynapticPathway, synapses.SummedVariableUpdater)):
        raise refusal(part, "an object of a kind that it does not know")


def _condition(text: str) -> str:
    top = ast.parse(text, mode="eval").body
    return text if isinstance(top, ast.Compare | ast.BoolOp | ast.UnaryOp) else f"({text}) != 0"


class Translation:
    """Prepares the network as `run` would, and refuses what spikefix cannot do. It runs no step."""

    def __init__(self, network: Any, duration: Any, namespace: dict[str, Any]) -> None:
        self.parts = [part for part in network.sorted_objects if part.active]
        for part in self.parts:
            _check(part)
        if brian2.prefs.legacy.refractory_timing:
            raise refusal(network, "the preference legacy.refractory_timing")
        self._prepare(network, duration, namespace)
        groups = [part for part in network.sorted_objects if isinstance(part, (*NEURONS, brian2.Synapses))]
        if not any(isinstance(group, NEURONS) for group in groups):
            raise SpikefixError(f"'{network.name}' holds no neurons")
        clock = min((group.clock for group in groups if isinstance(group, NEURONS)), key=lambda one: float(one.dt_))
        self.dt, self.first = float(clock.dt_), int(clock.timestep[:])
        self.steps = int(clock._i_end) - self.first
        self.files = Arguments()
        self.writes = {part.name: self._written(part) for part in self.parts}
        changing = set().union(*self.writes.values())
        self.models: dict[str, Model] = {}
        self.models.update((group.name, Model(group, changing, self.models, namespace, self.dt)) for group in groups)
        self.inputs: dict[str, Any] = {}
        self.record: dict[str, Any] = {}
        # By the name of Brian2's object.
        self.actions: dict[str, str] = {}
        self.idle: list[str] = []
        for model in list(self.models.values()):
            if isinstance(model.group, brian2.Synapses):
                self._wire(model)
            model.declare()
        for part in self.parts:
            self._add(part)
        for model in self.models.values():
            self._complete(model)

    @staticmethod
    def _prepare(network: Any, duration: Any, namespace: dict[str, Any]) -> None:
        if not brian2.have_same_dimensions(duration, brian2.second) or duration < 0 * brian2.second:
            raise SpikefixError(f"the duration must be a time of at least 0, such as 100*ms, not {duration!r}")
        network._clocks = {part.clock for part in network.sorted_objects}
        for clock in network._clocks:
            clock.set_interval(network.t, network.t + duration)
        # None of the code that this makes is run, so none is worth compiling.
        target, brian2.prefs.codegen.target = brian2.prefs.codegen.target, "numpy"
        try:
            network.before_run(namespace)
        finally:
            brian2.prefs.codegen.target = target

    @staticmethod
    def _written(part: Any) -> set[Any]:
        if isinstance(part, synapses.SummedVariableUpdater):
            return {part.target_var}
        if not isinstance(part, CodeRunner) or isinstance(part, (*MONITORS, *NEURONS)):
            return set()
        own = ("not_refractory",) + (("lastupdate",) if getattr(part.group, "event_driven", None) is not None else ())
        targets = {target for target, _, _ in statements(part.abstract_code)}
        return {part.group.variables[name] for name in targets if name in part.group.variables and name not in own}

    def model(self, group: Any) -> Model:
        return self.models[whole(group).name]

    def every(self, part: Any) -> int:
        """Its clock's step, in the network's."""
        ratio = float(part.clock.dt_) / self.dt
        if abs(ratio - round(ratio)) > 1e-6 or round(ratio) < 1:
            raise refusal(part, f"its dt is no multiple of the network's, {self.dt * brian2.second}")
        return round(ratio)

    def check_order(self, part: Any, sender: Any) -> None:
        """Before the threshold, it would act on the spikes of the last step."""
        firing = sender if isinstance(sender, brian2.SpikeGeneratorGroup) else sender.thresholder.get("spike")
        if any(one is firing for one in self.parts[self.parts.index(part) :]):
            raise refusal(part, f"it is scheduled before the threshold of '{sender.name}'")

    def pathways(self, group: Any, side: str) -> list[Any]:
        return [path for path in group._pathways if path.active and path.prepost == side]

    def _end(self, group: Any) -> Model:
        """Where synapses end on synapses, a silent neuron stands in for each of those, linked to its variables."""
        model = self.model(group)
        if not isinstance(group, brian2.Synapses):
            return model
        stand_in = Model(group, model.changing, self.models, model.namespace, self.dt)
        stand_in.label = f"{group.name}-members"
        return self.models.setdefault(stand_in.label, stand_in)

    def _wire(self, model: Model) -> None:
        group = model.group
        pre, post = (np.asarray(group.variables[f"_synaptic_{side}"].get_value(), np.intp) for side in ("pre", "post"))

        def delays(path: Any) -> Indices:
            steps: Indices = (np.asarray(path._delays.get_value()) / self.dt + 0.5).astype(np.intp)
            return np.broadcast_to(steps, pre.shape) if len(steps) else np.zeros_like(pre)

        sent = model.paths or self.pathways(group, "pre")
        model.delays = delays(sent[0]) if sent else model.delays
        model.paths = [path for path in sent if np.array_equal(delays(path), model.delays)]
        later = [path for path in sent if not np.array_equal(delays(path), model.delays)]
        if any(delays(path).any() for path in self.pathways(group, "post")):
            raise refusal(group, "a delay on a postsynaptic pathway")
        model.order = np.lexsort((post, model.delays, pre))
        model.ends = {"_pre": (self._end(group.source), pre), "_post": (self._end(group.target), post)}
        lines = [*group.equations.values(), *(group.event_driven or {}).values()]
        own = [line.varname for line in lines if line.type != "subexpression" and "shared" not in line.flags]
        # What is linked from elsewhere, or changed from elsewhere, cannot be the weight.
        others = [part for part in self.parts if self.writes[part.name] and whole(part.group).name != group.name]
        foreign = set().union(*(self.writes[part.name] for part in others))
        found = {name: group.variables[name] for name in own if name in group.variables}
        mine = [name for name, one in found.items() if isinstance(one, ArrayVariable) and one.owner.name == group.name]
        own = [name for name in mine if found[name] not in foreign]
        plain = [
            name for name in own if name in group.equations.parameter_names and name not in ("delay", "lastupdate")
        ]
        plain = [name for name in plain if name in group.variables and not group.variables[name].is_boolean]
        model.weight = next((name for name in ("w", "weight") if name in own), plain[0] if plain else "")
        if later:
            # A projection has one delay for each synapse. Synapses without state can be there twice.
            if group.event_driven is not None or any(one.owner.name == group.name for one in model.changing):
                raise refusal(group, "pathways with different delays, in synapses whose variables change")
            twin = Model(group, model.changing, self.models, model.namespace, self.dt)
            twin.label, twin.paths = f"{group.name}-{later[0].objname}", later
            self._wire(self.models.setdefault(twin.label, twin))
            twin.declare()

    def _add(self, part: Any) -> None:
        if isinstance(part, brian2.SpikeGeneratorGroup):
            self._play(part)
        if not isinstance(part, CodeRunner) or isinstance(part, (*MONITORS, *NEURONS)):
            return
        model = self.model(part.group)
        if self.every(part) > 1 and not _is_regular(part):
            raise refusal(model.group, "groups with different dt")
        members = len(part.group) if isinstance(part.group, brian2.Subgroup) else len(model.order)
        if not 0 < members == len(model.order) and any(variable.scalar for variable in self.writes[part.name]):
            raise refusal(part, "a shared variable is changed by a subgroup, or by a group without members")
        if not len(model.order):
            if isinstance(part, synapses.SummedVariableUpdater):
                raise refusal(model.group, "a summed variable without any synapse")
        elif isinstance(part, UPDATERS):
            self._update(part, model)
        elif isinstance(part, Thresholder):
            self._threshold(part, model)
        elif isinstance(part, Resetter):
            self.check_order(part, model.group)
            self._act(part, model, "reset", model.code(part.abstract_code))
        elif isinstance(part, synapses.SynapticPathway):
            self._pathway(part, model)
        elif isinstance(part, synapses.SummedVariableUpdater):
            name = model.name(part.target_varname, model.group)
            model.lines[name] = f"{name} = {model.formula(part.expression.code)} (summed)"
            if isinstance(part.target, brian2.Subgroup):
                model.section("summed_into")[name] = [int(part.target.start), int(part.target.stop) - 1]
            self.actions[part.name] = f"{model.label}.{name}"
        else:
            code = model.code(part.abstract_code, part.group, getattr(part, "variables", None))
            self.regular(part, model, code, part.group)

    def _complete(self, model: Model) -> None:
        """A config needs a threshold for a reset or refractoriness, and an action for synapses that others change."""
        name = model.group.name
        if model.keys.keys() & {"reset", "refractory"} and "threshold" not in model.keys:
            model.keys["threshold"] = "False"
            self.idle.append(f"{name}.threshold")
        elif not self.is_run(model) and len(model.order) and model.changing & model.variables.keys():
            model.section("regular")["idle"] = {"code": "_idle = 0"}
            self.idle.append(f"{name}.idle")

    def _act(self, part: Any, model: Model, key: str, code: str) -> None:
        model.keys[key] = code
        self.actions[part.name] = f"{model.label}.{key}"

    def _action_name(self, model: Model, name: str) -> str:
        name, taken = name[-56:], ("update", "threshold", "reset", "spike", "on_pre", "on_post")
        while name in taken or f"{model.label}.{name}" in self.actions.values():
            name += "_"
        return name

    def regular(self, part: Any, model: Model, code: str, scope: Any) -> None:
        name = self._action_name(model, part.name.removeprefix(model.group.name + "_"))
        keys = model.section("regular")[name] = {"code": code, "every_ms": self.every(part) * in_ms(self.dt)}
        if isinstance(scope, brian2.Subgroup):
            keys["neurons"] = [int(scope.start), int(scope.stop) - 1]
        self.actions[part.name] = f"{model.label}.{name}"

    def _derivatives(self, model: Model, equations: Any) -> None:
        for name in [name for name in equations if name in equations.diff_eq_names]:
            variable = model.group.variables[name]
            ours = model.variables[variable]
            model.lines[ours] = f"d{ours}/dt = {model.formula(equations[name].expr.code)}{model.flags(variable)}"

    def _update(self, part: Any, model: Model) -> None:
        group, code = model.group, part.abstract_code
        if getattr(group, "_refractory", False) is not False:
            test, _, code = code.partition("\n")
            given = group._refractory
            text = model.formula(given) if isinstance(given, str) else repr(float(given))
            model.keys["refractory"] = text if "timestep(t - lastspike" in test else _condition(text)
            model.section("initial")["not_refractory"] = group.variables["not_refractory"].get_value()
            # After a change of dt, a spike may lie between two steps. Brian2 then counts from the later one.
            last = np.ceil(group.variables["lastspike"].get_value() / self.dt - 1e-3)
            model.section("initial")["last_spike_step"] = np.maximum(last, LONG_AGO)
            self.actions[part.name] = f"{group.name}.update"
        if not group.equations.diff_eq_names:
            return
        method = part.method_choice
        if isinstance(method, tuple | list) and "euler" in method and not model.is_exact(method):
            method = "heun" if group.equations.stochastic_type == "multiplicative" else "euler"
        ours = (
            isinstance(method, str) and method in METHODS and (method == "euler" or not group.equations.is_stochastic)
        )
        if ours and (method != "exponential_euler" or model.is_linear()):
            self._derivatives(model, getattr(group, "user_equations", group.equations))
            self._act(part, model, "method", METHODS[method])
        else:
            model.keys["update"] = model.code(code)
        self.actions[part.name] = f"{group.name}.update"

    def _threshold(self, part: Any, model: Model) -> None:
        group = model.group
        if isinstance(group, brian2.PoissonGroup) and not hasattr(group.variables["rates"], "expr"):
            hertz = np.clip(group.variables["rates"].get_value(), 0, None)
            others = [one for one in self.parts if _is_regular(one) and whole(one.group).name == group.name]
            if not model.variables and not others and hertz.max() * self.dt < 1:
                self.inputs[group.name] = {"kind": "poisson", "to": group.name, "rate_hz": hertz}
                model.random = True
                return
        if group._refractory is not False and not group.state_updater.active:
            raise refusal(group, "refractoriness without an active state updater")
        self._act(part, model, "threshold", _condition(model.formula(group.events["spike"])))

    def _pathway(self, part: Any, model: Model) -> None:
        model = next((one for one in self.models.values() if any(path is part for path in one.paths)), model)
        group, code = model.group, part.code
        sender = whole(part.source)
        if not isinstance(sender, NEURONS):
            raise refusal(part, f"events of '{sender.name}', which are no spikes")
        self.check_order(part, sender)
        if group.event_driven is not None:
            model.check_clock(group.clock)
            names = group.event_driven.diff_eq_names
            lines = group.event_driven.get_substituted_expressions()
            if all(get_identifiers(line.code) & names <= {name} for name, line in lines):
                self._derivatives(model, group.event_driven)
            else:
                code = part.abstract_code.removesuffix("lastupdate = t\n")
            model.check_grid("lastupdate")
            last = group.variables["lastupdate"].get_value()[model.order]
            model.section("initial")["last_update_step"] = np.rint(last / self.dt)
        key, code = f"on_{part.prepost}", model.code(code, more={"delay": part.variables["delay"]})
        if len(model.paths if part.prepost == "pre" else self.pathways(group, "post")) == 1:
            self._act(part, model, key, code)
        else:
            name = self._action_name(model, part.objname)
            model.section(key)[name] = code
            self.actions[part.name] = f"{model.label}.{name}"

    def in_flight(self, model: Model) -> tuple[Indices, Indices]:
        """The spikes in Brian2's queue: their synapses, and their steps from now. Its head is due in the next step."""
        waiting, *others = [
            [(one, k) for k in range(len(queue)) for one in queue[(now + k) % len(queue)]]
            for now, queue in (path.queue._full_state() for path in model.paths)
        ] or [[]]
        if any(other != waiting for other in others):
            raise refusal(model.group, "pathways with different spikes on their way; switch them on and off together")
        found, steps = np.array(waiting, np.intp).reshape(-1, 2).T
        return found, steps

    def _play(self, group: Any) -> None:
        if self.every(group) > 1:
            raise refusal(group, "groups with different dt")
        steps, neurons = (
            np.asarray(group.variables[name].get_value(), np.int64) for name in ("_timebins", "neuron_index")
        )
        if period := int(group.variables["_period_bins"].get_value().item()):
            starts = period * np.arange(self.first // period, (self.first + self.steps) // period + 1)
            steps, neurons = np.add.outer(starts, steps).ravel(), np.tile(neurons, len(starts))
        within = (steps >= self.first) & (steps < self.first + self.steps)
        if within.any():
            file = self.files.new_file("spikes.npz")
            np.savez(file, step=steps[within] - self.first, neuron=neurons[within])
            self.inputs[group.name] = {"kind": "spikes", "to": group.name, "file": str(file)}

    def is_source(self, model: Model) -> bool:
        return isinstance(model.group, brian2.SpikeGeneratorGroup) or model.group.name in self.inputs

    def is_run(self, model: Model) -> bool:
        """False for synapses that do nothing."""
        actions = [*self.idle, *self.actions.values()]
        return not model.ends or any(action.startswith(model.label + ".") for action in actions)

    def _equations(self, model: Model) -> dict[str, Any]:
        return {"time_unit": "s", "equations": "\n".join(model.lines.values()), **model.keys}

    def _projection(self, model: Model) -> dict[str, Any]:
        (source, pre), (target, post) = model.ends.values()
        synapse = self._equations(model)
        if model.weight:
            synapse["weight_name"] = model.weight
        found, steps = self.in_flight(model)
        if len(found):
            synapse["in_flight"] = {"synapse": np.argsort(model.order)[found], "step": steps}
        return {
            "from": source.label,
            "to": target.label,
            "connect": {"kind": "list", "source": pre[model.order], "target": post[model.order]},
            "weight": 1 if model.weights is None else model.weights,
            "delay_ms": model.delays[model.order] * in_ms(self.dt),
            "synapse": synapse,
        }

    def experiment(self) -> Experiment:
        neurons = {name: model for name, model in self.models.items() if not model.ends}
        links = {name: model for name, model in self.models.items() if model.ends and self.is_run(model)}
        config = {
            "format": 1,
            "dt_ms": in_ms(self.dt),
            "populations": {
                name: {
                    "size": len(model.group),
                    "neuron": {"model": "source"}
                    if self.is_source(model)
                    else {"model": "equations", **self._equations(model)},
                }
                for name, model in neurons.items()
            },
            "projections": {name: self._projection(model) for name, model in links.items()},
            "inputs": self.inputs,
            "protocol": {"steps": self.steps},
            "record": self.record,
            # Brian2 lets a network fire as it will.
            "runaway_hz": 2 / self.dt,
        }
        if self.actions:
            ordered = [self.actions[part.name] for part in self.parts if part.name in self.actions]
            config["schedule"] = self.idle + ordered
            config["start_ms"] = self.first * in_ms(self.dt)
        experiment = Experiment(self._plain("", config))
        experiment._owners += (self.files,)
        return experiment

    def _plain(self, key: str, value: Any, numbers: bool = False) -> Any:
        """One number where all members have the same, and else a file."""
        if isinstance(value, dict):
            return {name: self._plain(name, inner, key in ("parameters", "initial")) for name, inner in value.items()}
        if not isinstance(value, np.ndarray):
            return value
        values = np.asarray(value, np.float64)
        if (numbers or key in ("weight", "delay_ms", "rate_hz")) and (values == values[0]).all():
            return float(values[0])
        return {"file": self.files.data(key, values)}
