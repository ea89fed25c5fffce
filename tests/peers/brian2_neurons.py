"""The populations of docs/config.md in Brian2, written from the manual alone.

Brian2 moves all groups at once; spikefix moves one after another. So each population gets its own stretch of
the "groups" slot, which starts at its `order` and is laid out as below.
"""

import brian2 as b2
import numpy as np
from brian2 import ms

ARRIVE, SCORE, CONTEST, AWARD, INTEGRATE, AFTER, TEST, RESET, STRETCH = range(9)
DEFAULTS = {
    "lif": {"rest": 0, "threshold": 1, "resistance": 1, "integrator": "exact", "test": ">=", "reset": "value"},
    "izhikevich": {"peak": 30, "substeps": 2, "initial": -65},
}


def fires_first(population):
    neuron = population["neuron"]
    return neuron["model"] == "source" or neuron.get("reset") in ("subtract-and-skip", "peak")


def lif(p, current, receptors):
    p.setdefault("initial", p["rest"])
    p.setdefault("reset_to", p["rest"])
    # Brian2 counts the step of the spike as refractory too.
    refractory = p.pop("refractory_ms", 0) * ms + b2.defaultclock.dt
    if p["reset"] == "peak":
        refractory = max(refractory, 2 * b2.defaultclock.dt)
    # Brian2's exact solution copes with a receptor as slow as the cell only if the cell's rate is a plain number.
    held = "(unless refractory)" if refractory > b2.defaultclock.dt or fires_first({"neuron": p}) else ""
    tau = "tau_ms" if isinstance(p["tau_ms"], list) else p["tau_ms"]
    return {
        "model": f"dv/dt = (rest - v + resistance * ({current})) / ({tau} * ms) : 1 {held}",
        "method": p["integrator"],
        "after": "v += D",
        "threshold": f"v {p['test']} threshold",
        "reset": {"value": "v = reset_to", "peak": "v = peak"}.get(p["reset"], "v -= threshold"),
        "refractory": refractory,
        "events": {"fall": "timestep(t - lastspike, dt) == 1"} if p["reset"] == "peak" else {},
    }


def izhikevich(p, current, receptors):
    n = p.pop("substeps")
    substep = f"v = clip(v + dt / ms / {n} * (0.04 * v**2 + 5 * v + 140 - u + {current} + D), -inf, peak)\n"
    return {
        "model": "v : 1\nu : 1",
        "step": n * substep + "u += dt / ms * a * (b * v - u)",
        "threshold": "v >= peak",
        "reset": "v = c; u += d",
        "u": "b * v",
    }


def izhikevich_2007(p, current, receptors):
    p.setdefault("initial", p["rest"])
    dv = f"(k * (v - rest) * (v - threshold) - u + {current} + D) / (capacitance * ms)"
    du = "a * (b * (v - rest) - u) / ms"
    spike = {"threshold": "v >= peak", "reset": "v = c; u += d", "u": "b * (v - rest)"}
    if not p.pop("implicit", False):
        return {"model": f"dv/dt = {dv} : 1\ndu/dt = {du} : 1", "method": "euler", **spike}
    # Backward Euler in the conductances is forward Euler, damped by their sum.
    total = " + ".join(name for name, r in receptors.items() if r.get("kind") == "conductance")
    step = f"du = dt * {du}\nv += dt * {dv} / (1 + dt / ms * ({total}) / capacitance)\nu += du"
    return {"model": "v : 1\nu : 1", "step": step, **spike}


def stochastic(p, current, receptors):
    return {"model": "v : 1", "step": f"v = {current} + D", "threshold": "rand() < (v - silent) / (certain - silent)"}


MODELS = {"lif": lif, "izhikevich": izhikevich, "izhikevich-2007": izhikevich_2007, "stochastic": stochastic}


def receptor_current(name, receptor):
    g = f"scale * {name}" if receptor.get("scaled") else name
    return f"{g} * ({receptor['reversal']} - v)" if receptor.get("kind") == "conductance" else g


def receptor_decay(name, receptor, method):
    """An equation, and a statement for when the neuron's own method cannot do the decay."""
    if receptor.get("kind") == "kernel":
        return f"{name} : 1", f"{name} = 0"
    tau, integrator = f"({receptor['tau_ms']} * ms)", receptor.get("integrator", "exact")
    if integrator == method:
        return f"d{name}/dt = -{name} / {tau} : 1", ""
    return f"{name} : 1", f"{name} *= exp(-dt / {tau})" if integrator == "exact" else f"{name} *= 1 - dt / {tau}"


def contest(group, inhibition, order):
    """Counts, for each neuron, the rivals that beat it."""
    rivals = b2.Synapses(
        group,
        group,
        f"""inhibited_post = {inhibition} * v_pre : 1 (summed)
        beaten_post = int(lead > 0 or (lead == 0 and i < j)) : 1 (summed)
        lead = (bid_pre - inhibited_pre) - (bid_post - inhibited_post) : 1""",
    )
    rivals.connect("i != j")
    rivals.summed_updaters["inhibited_post"].order = order + SCORE
    rivals.summed_updaters["beaten_post"].order = order + CONTEST
    return rivals


def neurons(population, injected, order):
    """The NeuronGroup of a population, followed by whatever else it needs in the network."""
    p = DEFAULTS.get(population["neuron"]["model"], {}) | population["neuron"]
    receptors, wta = population.get("receptors", {}), population.get("winner_take_all")
    currents = ["injected", *(receptor_current(*item) for item in receptors.items())]
    if wta:
        currents.append("prize")
    spec = MODELS[p["model"]](p, " + ".join(currents), receptors)
    initial, u, step = p.pop("initial", 0), spec.pop("u", None), spec.pop("step", None)
    values = {key: value for key, value in p.items() if not isinstance(value, str)} | {"injected": injected}

    equations = [spec.pop("model"), "D : 1", *(f"{key} : 1 (constant)" for key in values)]
    after = [spec.pop("after", ""), "D = 0"]
    for name, receptor in receptors.items():
        equation, statement = receptor_decay(name, receptor, spec.get("method"))
        equations.append(equation)
        after.append(statement)
    if wta:
        equations += ["bid : 1", "inhibited : 1", "beaten : 1", "prize : 1"]
    if homeostasis := population.get("homeostasis"):
        equations.append("scale : 1")
        after.append(f"scale += {homeostasis['target_hz']} * dt / ({homeostasis['tau_s']} * second)")
        spec["reset"] += f"; scale = clip(scale - 1 / {homeostasis['tau_s']}, 0, inf)"

    size = population.get("size") or int(np.prod(population["shape"]))
    group = b2.NeuronGroup(size, "\n".join(equations), order=order + INTEGRATE, **spec)
    group.set_states(values | {"v": initial})
    if u:
        group.u = u
    if homeostasis:
        group.scale = homeostasis["initial"]
    if wta:
        group.run_regularly(f"prize = {wta['current']} * int(beaten == 0)", when="groups", order=order + AWARD)
    if step:
        group.run_regularly(step, when="groups", order=order + INTEGRATE)
    group.run_regularly("\n".join(after), when="groups", order=order + AFTER)

    slot = "start" if fires_first(population) else "groups"
    group.set_event_schedule("spike", when=slot, order=order + TEST)
    if "reset" in spec:
        group.resetter["spike"].when, group.resetter["spike"].order = slot, order + RESET
    if slot == "start":
        # Brian2 ends the refractory period as it integrates, which is too late for a test that comes first.
        steps = round(spec["refractory"] / b2.defaultclock.dt)
        group.run_regularly(f"not_refractory = timestep(t - lastspike, dt) >= {steps}", when="before_start")
    if p.get("reset") == "peak":
        group.run_on_event("fall", "v = reset_to")
    return [group, contest(group, wta["inhibition"], order)] if wta else [group]
