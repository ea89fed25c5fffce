"""The CUBA benchmark in Brian2's C++ standalone mode."""

import math

import brian2 as b2
import cuba
import standalone
from task import given


def constants(dt: float) -> dict[str, object]:
    """Return the exact solution over one step."""
    decay = math.exp(-dt / cuba.TAU)
    values: dict[str, object] = {"decay": decay, "drive": cuba.REST * (1 - decay)}
    for name, tau in cuba.RECEPTOR_TAU.items():
        values[f"{name}_decay"] = math.exp(-dt / tau)
        values[f"{name}_gain"] = tau / (tau - cuba.TAU) * (math.exp(-dt / tau) - decay)
    return values | {"hold": (cuba.REFRACTORY + dt / 2) * b2.ms}


def main() -> None:
    task = given()
    standalone.start(task.image.dt_ms)
    initial = cuba.initial(task.image)
    cells = b2.NeuronGroup(
        len(initial),
        "v : 1\nge : 1\ngi : 1\nwake : second",
        threshold=f"v > {cuba.THRESHOLD}",
        reset=f"v = {cuba.RESET}; wake = t + hold",
        name="cells",
    )
    # Brian2's own `refractory` keeps this loop from vectorising, so the hold is arithmetic.
    cells.run_regularly(
        """
        v += int(t >= wake) * (decay * v + drive + ge_gain * ge + gi_gain * gi - v)
        ge *= ge_decay
        gi *= gi_decay
        """,
        when="groups",
    )
    cells.v = initial
    monitor = b2.SpikeMonitor(cells)
    network = b2.Network(cells, monitor)
    for name, weight in cuba.WEIGHT.items():
        # Without a delay, a spike is delivered at the end of its step, and so acts in the next.
        synapses = b2.Synapses(cells, cells, on_pre=f"{name}_post += {weight}", name=f"to_{name}")
        sender, target = cuba.wiring(task.image, name)
        synapses.connect(i=sender, j=target)
        network.add(synapses)
    standalone.build("cuba", network, task.steps, constants(task.image.dt_ms))
    seconds = [standalone.run() for _ in range(task.repeats)]
    task.report(standalone.NAME, seconds, cuba.split(task.image, standalone.spikes(monitor)))


if __name__ == "__main__":
    main()
