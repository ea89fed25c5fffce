"""The projections of docs/config.md in Brian2, written from the manual alone."""

import brian2 as b2
import numpy as np
from brian2 import ms

# Each side of a synapse writes the weight, and marks its spike for the other side. A tie is their order.
TIES = {
    "ignore": ["depress", "potentiate", "mark_pre", "mark_post"],
    "pre-first": ["depress", "mark_pre", "potentiate", "mark_post"],
    "post-first": ["potentiate", "mark_post", "depress", "mark_pre"],
}
LONG_AGO = -10 * b2.second


def steps(time_ms):
    return round(time_ms * ms / b2.defaultclock.dt)


def lag(time):
    return f"timestep(t - {time}, dt)"


def signal(spec, times_ms):
    if not isinstance(spec, dict):
        values = [spec]
    elif "points" in spec:
        values = np.interp(times_ms, *np.transpose(spec["points"]), left=0, right=0)
    else:
        values = spec["mean"] + spec["amplitude"] * np.cos(2 * np.pi * (times_ms - spec["peak_ms"]) / spec["period_ms"])
    return b2.TimedArray(values, dt=b2.defaultclock.dt)


def pair(p):
    return {
        "model": f"""dx/dt = -x / ({p["tau_plus_ms"]} * ms) : 1 (event-driven)
                     dy/dt = -y / ({p["tau_minus_ms"]} * ms) : 1 (event-driven)""",
        "up": f"{p['a_plus']} * x",
        "down": f"{p['a_minus']} * y",
        "mark_pre": "x += 1",
        "mark_post": "y += 1",
    }


def latest(up, down, depth=1):
    """A rule that knows the times of the last `depth` arrivals and spikes, newest first."""

    def push(name):
        return "".join(f"{name}{n} = {name}{n - 1}\n" for n in range(depth - 1, 0, -1)) + f"{name}0 = t"

    times = [f"{name}{n}" for name in ("arrived", "fired") for n in range(depth)]
    return {
        "model": "\n".join(f"{time} : second" for time in times),
        "initial": dict.fromkeys(times, LONG_AGO),
        "up": up,
        "down": down,
        "mark_pre": push("arrived"),
        "mark_post": push("fired"),
    }


def decay(p, tau, n):
    tau = f"({p[tau]} * ms)"
    curve = f"(1 - dt / {tau})**({n})" if p.get("integrator") == "euler" else f"exp(-({n}) * dt / {tau})"
    return f"{curve} * int({n} <= {steps(p['window_ms'])})" if "window_ms" in p else curve


def nearest(p):
    up, down = decay(p, "tau_plus_ms", lag("arrived0")), decay(p, "tau_minus_ms", lag("fired0"))
    return latest(f"{p['a_plus']} * {up}", f"{p['a_minus']} * {down}")


def triplet(p):
    rule = nearest(p)
    rule["model"] += "\ndep : 1"
    rule["up"] = f"({p['a_plus']} + {p.get('triplet_gain', 1)} * dep) * {decay(p, 'tau_plus_ms', lag('arrived0'))}"
    rule["on_depress"] = f"\ndep = depression(t) * {rule['down']}"
    return rule


def soft_bound(p):
    low, high = p["bounds"]
    rule = nearest(p)
    rule["up"] += f" * ({high} - w)"
    rule["down"] += f" * (w - {low})"
    if p.get("repeat"):
        gap = f"({lag('arrived0')} - {lag('fired0')})"
        live = " and ".join(f"{lag(t)} <= {steps(p['window_ms'])}" for t in ("arrived0", "fired0"))
        causal, acausal = {"pre-first": (">=", "<"), "post-first": (">", "<=")}.get(p.get("tie"), (">", "<"))
        up = f"int({gap} {causal} 0) * {p['a_plus']} * {decay(p, 'tau_plus_ms', f'abs({gap})')} * ({high} - w)"
        down = f"int({gap} {acausal} 0) * {p['a_minus']} * {decay(p, 'tau_minus_ms', f'abs({gap})')} * (w - {low})"
        # The one write of each step takes the place of those at an arrival and at a spike.
        rule |= {"up": 0, "down": 0, "each_step": f"w = clip(w + int({live}) * ({up} - {down}), low, high)"}
    return rule


def tabulated(p):
    tables = {"plus": p["table"], "minus": p.get("depression_table", p["table"])}
    depth = max(map(len, tables.values())) if p["pairs"] == "all" else 1
    up = " + ".join(f"plus(t - arrived{n})" for n in range(depth))
    down = " + ".join(f"minus(t - fired{n})" for n in range(depth))
    rule = latest(f"{p['a_plus']} * ({up})", f"{p['a_minus']} * ({down})", depth)
    # A TimedArray holds its last value for ever.
    return rule | {"namespace": {k: b2.TimedArray([*v, 0], dt=b2.defaultclock.dt) for k, v in tables.items()}}


def inhibitory(p):
    def change(n):
        near, far = steps(p["near_ms"]), steps(p["far_ms"])
        return f"({p['near']} * int({n} < {near}) + {p['far']} * int({n} >= {near} and {n} <= {far}))"

    return latest(change(lag("arrived0")), "-" + change(lag("fired0")))


RULES = {
    "pair": pair,
    "nearest": nearest,
    "triplet": triplet,
    "soft-bound": soft_bound,
    "tabulated": tabulated,
    "inhibitory": inhibitory,
}


def synapses(projection, sender, target, receptor, wiring, gains, order, late):
    """`wiring` holds i, j, weight and delay in ms. `late` says that the sender moves after the target."""
    i, j, weight, delay_ms = wiring
    into = projection.get("receptor", "bid" if "bid" in target.variables else "D") + "_post"
    model, initial, namespace = ["w : 1"], {"w": weight}, dict(gains)
    on_pre, on_post, rule = {}, {}, {}

    if projection.get("carries") == "potential":
        model.append(f"{into} = w * v_pre : 1 (summed)")
    elif "short_term" in projection:
        p = {"utilisation": 0.5, "facilitation_ms": 5, "depression_ms": 110} | projection["short_term"]
        model.append(f"du/dt = -u / ({p['facilitation_ms']} * ms) : 1 (event-driven)")
        model.append(f"dr/dt = (1 - r) / ({p['depression_ms']} * ms) : 1 (event-driven)")
        initial["r"] = 1
        on_pre["deliver0"] = f"""u += {p["utilisation"]} * (1 - u)
                                 {into} += w * {p.get("scale", 1 / p["utilisation"])} * u * r
                                 r -= u * r"""
    else:
        on_pre = {f"deliver{n}": f"{into} += w * {tap}" for n, tap in enumerate(receptor.get("taps", [1]))}
    deliveries = list(on_pre)

    if plasticity := projection.get("plasticity"):
        rule, bounds = RULES[plasticity["rule"]](plasticity), plasticity["bounds"]
        if "relative" in bounds:
            bounds = [weight + sign * bounds["relative"] * abs(weight) for sign in (-1, 1)]
        model += [rule["model"], "low : 1 (constant)", "high : 1 (constant)"]
        initial |= rule.get("initial", {}) | {"low": bounds[0], "high": bounds[1]}
        namespace |= rule.get("namespace", {})
        up, down = f"potentiation(t) * {rule['up']}", f"depression(t) * {rule['down']}"
        depress = f"w = clip(w - {down}, low, high)" + rule.get("on_depress", "")
        on_pre |= {"depress": depress, "mark_pre": rule["mark_pre"]}
        on_post = {"potentiate": f"w = clip(w + {up}, low, high)", "mark_post": rule["mark_post"]}

    s = b2.Synapses(sender, target, "\n".join(model), on_pre=on_pre, on_post=on_post, namespace=namespace)
    s.connect(i=i, j=j)
    s.set_states(initial)
    for updater in s.summed_updaters.values():
        updater.order = order
    for n, name in enumerate(deliveries):
        pathway = getattr(s, name)
        pathway.when, pathway.order = "groups", order
        # A pathway that runs before its sender reads the last step's spikes, so one step has passed already.
        pathway.delay = delay_ms * ms + (n - late) * b2.defaultclock.dt
    if rule:
        s.depress.delay = s.mark_pre.delay = delay_ms * ms
        for n, name in enumerate(TIES[plasticity.get("tie", "ignore")]):
            getattr(s, name).order = n
    if "each_step" in rule:
        s.run_regularly(rule["each_step"], when="after_synapses")
    return s
