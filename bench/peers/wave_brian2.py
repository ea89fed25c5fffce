"""The noiseless wave-conditioning protocol (Palmer and Gong 2014) in Brian2's C++ standalone mode."""

import math

import brian2 as b2
import numpy as np
import standalone
from numpy.typing import NDArray
from task import given

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

SIDE = 80
NEURONS = SIDE * SIDE
Y, X = np.divmod(np.arange(NEURONS, dtype=np.int64), SIDE)
RADIUS = 15
REST = 0.84
DECAY = math.exp(-1 / 20)  # V and the traces share one time constant.

GAP_STEPS = 300
PAIRED_STEPS = GAP_STEPS + 110
PROBE_STEPS = 130
TRIAL_STEPS = PAIRED_STEPS + PROBE_STEPS

CONSTANTS = {
    "rest": REST,
    "decay": DECAY,
    "drive": REST * (1 - DECAY),
    "amplitude": 0.00025,
    "leeway": 0.18,
    "U": 0.5,
    "tau_u": 5 * b2.ms,
    "tau_r": 110 * b2.ms,
    "paired_steps": PAIRED_STEPS,
    "trial_steps": TRIAL_STEPS,
}

# One step runs in these slots: start (restart, stimuli), thresholds, resets (depression),
# synapses (input, STDP), groups (V, traces), end (absorber).
SCHEDULE = ["start", "thresholds", "resets", "synapses", "groups", "end"]


def coupling() -> tuple[Ints, Ints, Floats]:
    """Return the x offset, y offset and initial weight of each synapse that leaves a neuron."""
    span = np.arange(-RADIUS, RADIUS + 1, dtype=np.int64)
    dy, dx = np.meshgrid(span, span, indexing="ij")
    squared = dx**2 + dy**2
    near = (squared > 0) & (squared < RADIUS**2)
    weight = 0.4 * np.exp(-squared[near] / 14) - 0.1 * np.exp(-squared[near] / 42)
    weight[weight > 0] *= 1.6 / weight[weight > 0].sum()
    weight[weight < 0] *= -2.1 / weight[weight < 0].sum()
    return dx[near], dy[near], weight


def make_sheet() -> b2.NeuronGroup:
    """Return the neurons. They hold traces and depression, so only the weight changes in a synapse."""
    sheet = b2.NeuronGroup(
        NEURONS,
        """
        v : 1
        inflow : 1
        trace : 1
        u : 1
        r : 1
        efficacy : 1
        last : second
        learning = t_in_timesteps % trial_steps < paired_steps : boolean (shared)
        """,
        threshold="v >= 1",
        # An event of its own lets probes skip potentiation, whose scattered writes are the largest cost.
        events={"learn": "learning and v >= 1"},
        # r goes first because it needs the old u. From u = 0 and r = 1, a first spike gets u = U and r = 1.
        reset="""
        r = 1 + (r - r * u - 1) * exp((last - t) / tau_r)
        u = U + u * (1 - U) * exp((last - t) / tau_u)
        efficacy = 2 * u * r
        last = t
        """,
        name="sheet",
    )
    # Besides the two event tests, this is the only pass over all neurons. It has no branch, so it vectorises.
    sheet.run_regularly(
        """
        fired = 1.0 * int(v >= 1)
        v = fired * (v - 1) + (1 - fired) * (decay * v + drive + inflow)
        trace = (trace + fired) * decay
        inflow = 0
        """,
        when="groups",
    )
    return sheet


def make_recurrent(sheet: b2.NeuronGroup) -> b2.Synapses:
    """Return the plastic synapses, stored by source so that delivery reads memory in order."""
    dx, dy, weight = coupling()
    synapses = b2.Synapses(
        sheet,
        sheet,
        """
        w : 1
        w0 : 1 (constant)
        rate = amplitude * int(learning_pre) : 1 (shared)
        """,
        # Brian2 runs on_pre before on_post, which is the order the model asks for.
        on_pre="""
        low = w0 - leeway * abs(w0)
        high = w0 + leeway * abs(w0)
        w = clip(w, -inf, high)
        inflow_post += w * efficacy_pre
        w = clip(w - rate * trace_post, low, inf)
        """,
        # Gains only add, so capping them when the weight is next read is exact, and saves a cache miss on w0 here.
        on_post="w += amplitude * trace_pre",
        on_event={"pre": "spike", "post": "learn"},
        name="recurrent",
    )
    targets = (Y[:, None] + dy) % SIDE * SIDE + (X[:, None] + dx) % SIDE
    synapses.connect(i=np.repeat(np.arange(NEURONS), len(weight)), j=targets.ravel())
    synapses.w0 = np.tile(weight, NEURONS)
    synapses.w = "w0"
    return synapses


def pulse(name: str, steps: list[int], sheet: b2.NeuronGroup, code: str, order: int) -> list[b2.BrianObject]:
    """Return a source that fires at these steps of each trial, and its unconnected synapses, which run `code`."""
    source = b2.SpikeGeneratorGroup(
        1, [0] * len(steps), steps * b2.ms, period=TRIAL_STEPS * b2.ms, when="before_start", name=name
    )
    synapses = b2.Synapses(source, sheet, "level : 1 (constant)", on_pre=code, name=f"{name}_synapses")
    synapses.pre.when = "start"
    synapses.pre.order = order
    return [source, synapses]


def make_restart(sheet: b2.NeuronGroup) -> list[b2.BrianObject]:
    """Return the objects that put the neurons at rest before each paired run and each probe."""
    code = "v_post = level; trace_post = 0; u_post = 0; r_post = 1"
    source, synapses = pulse("restart", [0, PAIRED_STEPS], sheet, code, order=0)
    synapses.connect()
    synapses.level = REST
    return [source, synapses]


def make_stimulus(
    name: str, steps: list[int], sheet: b2.NeuronGroup, along: Ints, across: Ints
) -> list[b2.BrianObject]:
    """Return the objects that launch a wave; `along` and `across` are each neuron's offsets from its origin."""
    patch = (along >= -8) & (along <= 3) & (np.abs(across) <= 10)
    cleared = patch & ((along < 0) | (np.abs(across) > 3))
    raised = (along >= 0) & (along <= 2) & (np.abs(across) <= 2)
    targets = np.flatnonzero(cleared | raised)
    source, synapses = pulse(name, steps, sheet, "v_post = level", order=1)
    synapses.connect(i=0, j=targets)
    synapses.level = raised[targets].astype(np.float64)
    return [source, synapses]


def make_absorber(sheet: b2.NeuronGroup) -> list[b2.BrianObject]:
    """Return one counting unit per side and its synapses, so that the absorber costs nothing away from the edges."""
    depth = np.stack([X, SIDE - 1 - X, Y, SIDE - 1 - Y])
    sides = b2.NeuronGroup(len(depth), "hits : integer", threshold="hits >= 4", reset="", name="sides")
    sides.set_event_schedule("spike", when="before_end")
    sides.run_regularly("hits = 0", when="after_end")

    sense = b2.Synapses(sheet, sides, on_pre="hits_post += 1", name="sense")
    side, neuron = np.nonzero(depth < 6)
    sense.connect(i=neuron, j=side)

    absorb = b2.Synapses(sides, sheet, on_pre="v_post = 0", name="absorb")
    absorb.pre.when = "end"
    side, neuron = np.nonzero(depth < 18)
    absorb.connect(i=side, j=neuron)
    return [sides, sense, absorb]


def main() -> None:
    task = given()
    standalone.start(dt_ms=1)
    # Brian2 warns that `v_post = level` may depend on synapse order. It cannot: a pulse reaches each neuron once.
    b2.BrianLogger.suppress_hierarchy("brian2.codegen.generators.base")

    sheet = make_sheet()
    monitor = b2.SpikeMonitor(sheet)
    network = b2.Network(
        sheet,
        monitor,
        make_recurrent(sheet),
        make_restart(sheet),
        make_stimulus("cs", [0, PAIRED_STEPS], sheet, Y - 12, X - 40),
        make_stimulus("us", [GAP_STEPS], sheet, X - 12, Y - 40),
        make_absorber(sheet),
    )
    network.schedule = SCHEDULE
    standalone.build("wave", network, task.steps, CONSTANTS)
    seconds = [standalone.run() for _ in range(task.repeats)]
    task.report(standalone.NAME, seconds, {"sheet": standalone.spikes(monitor)})


if __name__ == "__main__":
    main()
