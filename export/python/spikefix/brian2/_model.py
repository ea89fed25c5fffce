"""A group of Brian2 in the making of a population or projection: its variables, and the meaning of its names."""

import inspect
import re
from typing import Any

import numpy as np
from brian2 import BinomialFunction, Subgroup, TimedArray
from brian2.core.functions import DEFAULT_FUNCTIONS, Function
from brian2.core.variables import ArrayVariable, Subexpression
from brian2.stateupdaters.base import StateUpdateMethod, UnsupportedEquationsException
from brian2.stateupdaters.exponential_euler import get_conditionally_linear_system
from numpy.typing import NDArray
from sympy import sympify

from .._errors import UnsupportedError

Indices = NDArray[np.intp]
NAME = re.compile(r"(?<![\w.])([^\W\d]\w*)(\(\s*\))?")
ASSIGNMENT = re.compile(r"([^\W\d]\w*)\s*(\*\*|//|[-+*/%]|)=(?!=)(.*)")
WORDS = {"and", "or", "not", "True", "False"}
NUMBERS = {"pi": np.pi, "e": np.e}
# Brian2's `lastspike` of a neuron that has not fired.
NEVER = -1e4
# They have a meaning of their own in our equations, or in a config.
RESERVED = {"t", "dt", "xi", "inf", "lastspike", "lastupdate", "not_refractory", "file", "samples", "labels"}


def refusal(owner: Any, feature: str) -> UnsupportedError:
    return UnsupportedError(f"spikefix cannot run '{owner.name}' ({owner.__class__.__name__}): {feature}")


def statements(code: str) -> list[tuple[str, str, str]]:
    """The target, operator and value of each."""
    lines = [line.strip() for line in re.split("[\n;]", re.sub("#.*", "", code)) if line.strip()]
    return [(found[1], found[2], found[3].strip()) for line in lines if (found := ASSIGNMENT.fullmatch(line))]


def whole(group: Any) -> Any:
    return group.source if isinstance(group, Subgroup) else group


def entries(group: Any, name: str) -> Indices:
    """For each member of the whole group, the entry of a variable that it means by this name."""
    index = group.variables.indices[name]
    if index == "0":
        return np.zeros(len(whole(group)), np.intp)
    if index in ("_idx", "_sub_idx"):
        return np.arange(len(whole(group)))
    return np.asarray(group.variables[index].get_value(), np.intp)[entries(group, index)]


class Model:
    """`changing` holds every variable that the run writes, and `models` all the network's models by name."""

    def __init__(
        self, group: Any, changing: set[Any], models: dict[str, "Model"], namespace: dict[str, Any], dt: float
    ) -> None:
        self.dt = dt
        self.group, self.changing, self.models, self.namespace = group, changing, models, namespace
        self.label: str = group.name
        # Our number of a synapse is its place in `order`.
        self.order: Indices = np.arange(len(group))
        self.ends: dict[str, tuple[Model, Indices]] = {}
        # The presynaptic pathways that it runs, and their delays in steps.
        self.paths: list[Any] = []
        self.delays: Indices = np.zeros(len(group), np.intp)
        self.weight = ""
        self.weights: Any = None
        self.lines: dict[str, str] = {}
        self.keys: dict[str, Any] = {}
        self.variables: dict[Any, str] = {}
        self.random = False
        self._meanings: dict[str, object] = {}

    def section(self, key: str) -> dict[str, Any]:
        section: dict[str, Any] = self.keys.setdefault(key, {})
        return section

    def claim(self, name: str, meaning: object) -> str:
        """A name that means nothing else here. Subgroups, and several runs of code, may use one for two things."""
        name = re.sub("^_+", "", name) or "x"
        taken = RESERVED | ({"w", "weight"} - {self.weight} if self.ends else set())
        while name in taken or self._meanings.setdefault(name, meaning) != meaning:
            name += "_"
        return name

    def declare(self) -> None:
        """Its own variables that change, and a synapse's weight."""
        for name, variable in self.group.variables.items():
            own = isinstance(variable, ArrayVariable) and variable.owner.name == self.group.name
            if own and name == variable.name and (variable in self.changing or name == self.weight):
                ours = self.variables[variable] = self.claim(name, id(variable))
                values = self.finite(name, variable.get_value()[slice(None) if variable.scalar else self.order])
                if name == self.weight:
                    self.weights = values
                    continue
                self.section("initial")[ours] = values
                self.lines[ours] = f"{ours} : 1{self.flags(variable)}"

    def all_names(self) -> Any:
        """What each name in its equations means to Brian2."""
        names = self.group.equations.names | self.group.equations.identifiers | {"dt"}
        return self.group.resolve_all(names, self.namespace, user_identifiers=set())

    def is_linear(self) -> bool:
        """Brian2's exponential Euler also takes a variable within a function, which ours refuses."""
        system = get_conditionally_linear_system(self.group.equations, self.all_names())
        return not any(
            name == symbol.name
            for name, parts in system.items()
            for part in parts
            for symbol in sympify(part).free_symbols
        )

    def is_exact(self, methods: Any) -> bool:
        """Whether Brian2 has chosen one of the methods that it tries before Euler's."""
        for method in methods[: list(methods).index("euler")]:
            try:
                StateUpdateMethod.apply_stateupdater(self.group.equations, self.all_names(), method)
            except UnsupportedEquationsException:
                continue
            return True
        return False

    def flags(self, variable: Any) -> str:
        event_driven = getattr(self.group, "event_driven", None)
        if event_driven is not None and variable.name in event_driven.diff_eq_names:
            return " (event-driven)"
        if variable.conditional_write is not None:
            return " (unless refractory)"
        return " (shared)" if variable.scalar else ""

    def formula(self, text: str, scope: Any = None, local: Any = (), more: Any = None) -> str:
        """`scope` is the group or subgroup that gives the names their meaning."""

        def ours(found: re.Match[str]) -> str:
            name, brackets = found[1], found[2] or ""
            if name in local:
                return "_" + name
            meant = name if name in WORDS else self.name(name, scope or self.group, more)
            return meant if meant.endswith(")") else meant + brackets

        return NAME.sub(ours, " ".join(re.sub("#.*", "", text).split()))

    def code(self, text: str, scope: Any = None, more: Any = None) -> str:
        scope, local, lines = scope or self.group, set[str](), []
        for target, operator, value in statements(text):
            variable = scope.variables.get(target)
            if variable is not None and variable.is_integer and not self._is_whole(operator + value, scope):
                operator, value = "", f"int({target} {operator} ({value}))" if operator else f"int({value})"
            value = self.formula(value, scope, local, more)
            local |= {target} if variable is None else set()
            lines.append(f"{self.formula(target, scope, local)} {operator}= {value}")
        return "\n".join(lines)

    @staticmethod
    def _is_whole(text: str, scope: Any) -> bool:
        names = [scope.variables.get(name) for name, _ in NAME.findall(text)]
        return not re.search(r"[./]|\de", text) and all(one is not None and one.is_integer for one in names)

    def name(self, name: str, scope: Any, more: Any = None) -> str:
        """What our equations say for a name of Brian2's."""
        if name == "xi" or name.startswith("xi_"):
            self.random = True
            return name
        meant = scope.resolve_all([name], self.namespace, user_identifiers=set(), additional_variables=more)[name]
        if isinstance(meant, Function):
            return self._function(name, meant)
        if isinstance(meant, Subexpression):
            text = self.formula(meant.expr, scope)
            ours = self.claim(name, text)
            self.lines[ours] = f"{ours} = {text}"
            return ours
        if not isinstance(meant, ArrayVariable):
            return name if NUMBERS.get(name) == meant.get_value() else self._constant(name, meant.get_value())
        if meant.owner.name == self.group.clock.name or hasattr(meant.owner, "set_interval"):
            self.check_clock(meant.owner)
            return {"t": "t", "dt": "dt", "timestep": "t_in_timesteps"}[meant.name]
        places = np.zeros(len(self.group), np.intp) if meant.scalar else entries(scope, name)
        if meant not in self.changing and meant not in self.variables and not self._is_kept(meant):
            return self._constant(name, meant.get_value()[places][self.order])
        return self._variable(name, meant, places)

    def _is_kept(self, variable: Any) -> bool:
        """Whether it is one of those that our engine keeps by itself."""
        owner = variable.owner
        if variable.name == "lastupdate":
            return getattr(owner, "event_driven", None) is not None
        return variable.name in ("lastspike", "not_refractory") and getattr(owner, "_refractory", False) is not False

    def check_clock(self, clock: Any) -> None:
        """A clock of another step does no harm, as long as nothing reads it."""
        if abs(float(clock.dt_) / self.dt - 1) > 1e-9:
            raise refusal(self.group, f"it reads a clock with a different dt; give it dt={in_ms(self.dt)}*ms")

    def check_grid(self, name: str) -> None:
        """Our engine keeps such a time as a whole number of steps."""
        times = self.group.variables[name].get_value()
        steps = times[times > NEVER] / float(self.group.clock.dt_)
        if (np.abs(steps - np.rint(steps)) > 1e-4).any():
            raise refusal(self.group, f"'{name}' holds times between two steps; take a dt that divides the earlier one")

    def finite(self, name: str, values: Any) -> Any:
        if not np.isfinite(values).all():
            raise refusal(self.group, f"'{name}' holds NaN or infinity; give it a finite value that is out of reach")
        return values

    def _variable(self, name: str, variable: Any, places: Indices) -> str:
        owner = self if variable in self.variables else self.models[variable.owner.name]
        if self._is_kept(variable) and variable.name != "not_refractory":
            owner.check_grid(variable.name)
        theirs = variable.name if self._is_kept(variable) else owner.variables[variable]
        if owner is self and (variable.scalar or np.array_equal(places, np.arange(len(places)))):
            return str(theirs)
        for side, (end, members) in sorted(self.ends.items(), key=lambda item: not name.endswith(item[0])):
            for other, candidate in end.group.variables.items():
                if candidate is variable and np.array_equal(entries(end.group, other)[members], places):
                    return end.name(other, end.group) + side
        if self._is_kept(variable):
            raise refusal(self.group, f"'{name}' is linked to '{variable.name}' of '{owner.group.name}'")
        ours = self.claim(name, (id(variable), places.tobytes()))
        self.section("linked")[ours] = {
            "of": owner.label,
            "variable": theirs,
            "neurons": np.argsort(owner.order)[places][self.order],
        }
        return ours

    def _constant(self, name: str, value: Any) -> str:
        values = np.atleast_1d(np.asarray(value, np.float64))
        if np.isinf(values).all() and (values == values[0]).all():
            return "inf" if values[0] > 0 else "(-inf)"
        self.finite(name, values)
        if self.ends and not self.weight and name == "w":
            self.weight, self.weights = name, values
        ours = self.claim(name, values.tobytes())
        if ours != self.weight:
            self.section("parameters")[ours] = values
        return ours

    def _function(self, name: str, function: Any) -> str:
        if isinstance(function, TimedArray):
            ours = self.claim(name, id(function))
            values = self.finite(name, np.asarray(function.values, np.float64))
            self.section("timed_arrays")[ours] = {"values": values, "every_ms": in_ms(function.dt)}
            return ours
        self.random |= not function.stateless
        if isinstance(function, BinomialFunction):
            sampler = inspect.getclosurevars(function.implementations["numpy"].get_code(None)).nonlocals
            if "loc" in sampler:
                return f"({float(sampler['loc'])!r} + {float(sampler['scale'])!r} * randn())"
            return f"binomial({int(sampler['n'])}, {float(sampler['p'])!r})"
        for ours, known in DEFAULT_FUNCTIONS.items():
            if known is function:
                return str(ours)
        raise refusal(self.group, f"'{name}' is a function of your own; write it out as a subexpression")


def in_ms(seconds: float) -> float:
    """The shortest number that gives these very seconds back."""
    ms = float(seconds) * 1000
    near = [float(f"{ms:.12g}"), ms, float(np.nextafter(ms, 0)), float(np.nextafter(ms, np.inf))]
    return next((one for one in near if one * 0.001 == seconds), near[0])
